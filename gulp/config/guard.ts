// A project's own code can fail in ways that no `catch` sees: it can throw from a timer, or never answer.
import { UserError } from '../disk/diagnostic.ts';
import { showDiagnostics } from '../disk/show-diagnostics.ts';
import { startWait } from './endless-loop.ts';
import type { Project } from './project.ts';

export interface Guard {
	/** What to say of an error that is not a `UserError` yet. */
	blame: (error: unknown) => UserError;
	/** What to say when the work will never end. */
	stuck: () => UserError;
	/** How long it may go without a sign of life. With none, it is given up only when the process has nothing else to wait for. */
	seconds?: number;
	/** What to name if the work takes long, such as `the Gulp plugin "x"`. It is empty if the work will tell. */
	subject?: string;
}

/** How the work tells its guard of a sign of life, of an error that comes as an event, and of whose turn it is. */
export interface Signals {
	alive: () => void;
	fail: (error: unknown) => void;
	waitingFor: (subject: string) => void;
}

const waiting = new Set<() => void>();
const giveUp = (): void => waiting.forEach((stop) => stop());

/** For what the code throws after its work has succeeded. A task that is still at work hears of it as an uncaught exception. */
function reportLate({ paths, env }: Project, error: UserError): never {
	if (process.listenerCount('uncaughtException') > 0) throw error;
	showDiagnostics(error.diagnostics, paths.root, env);
	process.exit(1);
}

/** Does work that runs such code, and fails with a `UserError` however that goes wrong. */
export async function guarded<Value>(
	project: Project,
	work: (signals: Signals) => Promise<Value>,
	{ blame, stuck, seconds, subject }: Guard,
): Promise<Value> {
	const domain = (await import('node:domain')).create();
	const blamed = (error: unknown): UserError => (error instanceof UserError ? error : blame(error));
	let fail: (error: unknown) => void = () => undefined;
	const stop = (): void => fail(stuck());
	const timer = seconds === undefined ? undefined : setTimeout(stop, seconds * 1000).unref();
	const wait = subject === undefined ? undefined : startWait(subject);
	const signals: Signals = {
		alive: () => (timer?.refresh(), wait?.restart()),
		fail: (error) => fail(error),
		waitingFor: (next) => wait?.on(next),
	};
	if (waiting.add(stop).size === 1) process.on('beforeExit', giveUp);
	try {
		const value = await new Promise<Value>((resolve, reject) => {
			fail = reject;
			domain.on('error', signals.fail).run(() => void work(signals).then(resolve, reject));
		});
		fail = (error) => setImmediate(reportLate, project, blamed(error));
		return value;
	} catch (error) {
		throw blamed(error);
	} finally {
		clearTimeout(timer);
		wait?.end();
		if (waiting.delete(stop) && waiting.size === 0) process.off('beforeExit', giveUp);
	}
}
