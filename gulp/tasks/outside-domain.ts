// Gulp runs each task in a domain, which Node then has to enter and leave for every promise and callback. A large
// theme makes so many that this takes a twentieth of its build.
import type { Domain } from 'node:domain';

/**
 * Does a task's work outside Gulp's domain. `failureFor` is given an exception from a timer or a callback, and returns
 * what the task is to fail with, if anything.
 */
export async function outsideDomain(
	work: () => Promise<void>,
	failureFor: (exception: Error) => Error | undefined,
): Promise<void> {
	// After this, the domains of the tasks around this one have been left.
	await Promise.resolve();
	const { domain } = process as { domain?: Domain | null };
	if (!domain) return work();
	let onException: (error: Error) => void = () => undefined;
	domain.exit();
	const done = new Promise<void>((resolve, reject) => {
		onException = (exception) => {
			const failure = failureFor(exception);
			if (failure) reject(failure);
		};
		process.on('uncaughtException', onException);
		work().then(resolve, reject);
	});
	domain.enter();
	return done.finally(() => process.off('uncaughtException', onException));
}
