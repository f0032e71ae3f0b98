// A project's own code can fail in ways that no `catch` sees: it can throw from a timer, or never answer.
import type { UserError } from '../project/diagnostic.ts';

export interface Guard {
	/** What to say of an error. */
	blame: (error: unknown) => UserError;
	/** What to say when the work will never end. */
	stuck: () => UserError;
	/** How long it may go without a sign of life. With none, it is given up only when the process has nothing else to wait for. */
	seconds?: number;
}

const waiting = new Set<() => void>();
const giveUp = (): void => waiting.forEach((stop) => stop());

/**
 * Does work that runs such code, and fails with a `UserError` however that goes wrong. What the code throws after it
 * has succeeded is an uncaught `UserError`, for the task to report.
 */
export async function guarded<Value>(
	work: (signOfLife: () => void) => Promise<Value>,
	{ blame, stuck, seconds }: Guard,
): Promise<Value> {
	const domain = (await import('node:domain')).create();
	let fail: (error: unknown) => void = () => undefined;
	const stop = (): void => fail(stuck());
	const timer = seconds === undefined ? undefined : setTimeout(stop, seconds * 1000).unref();
	if (waiting.add(stop).size === 1) process.on('beforeExit', giveUp);
	try {
		const value = await new Promise<Value>((resolve, reject) => {
			fail = reject;
			domain.on('error', (error) => fail(error)).run(() => void work(() => timer?.refresh()).then(resolve, reject));
		});
		fail = (error) =>
			setImmediate(() => {
				throw blame(error);
			});
		return value;
	} catch (error) {
		throw blame(error);
	} finally {
		clearTimeout(timer);
		if (waiting.delete(stop) && waiting.size === 0) process.off('beforeExit', giveUp);
	}
}
