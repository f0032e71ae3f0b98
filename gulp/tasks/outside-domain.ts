// Gulp runs each task in a domain, which Node then has to enter and leave for every promise and callback. A large
// theme makes so many that this takes a twentieth of its build.
import type { Domain } from 'node:domain';

/** Does a task's work outside Gulp's domain. An exception from a timer or a callback still fails the task. */
export async function outsideDomain(work: () => Promise<void>): Promise<void> {
	// After this, the domains of the tasks around this one have been left.
	await Promise.resolve();
	const { domain } = process as { domain?: Domain | null };
	if (!domain) return work();
	let onException: (error: Error) => void = () => undefined;
	domain.exit();
	const done = new Promise<void>((resolve, reject) => {
		process.on('uncaughtException', (onException = reject));
		work().then(resolve, reject);
	});
	domain.enter();
	return done.finally(() => process.off('uncaughtException', onException));
}
