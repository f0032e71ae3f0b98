import type { Project } from '../config/project.ts';
import type { Session } from '../dev/watch/session.ts';
import { currentProject, shown, workOf } from './task.ts';
import type { BuildTasks } from './types.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A build in progress is not waited for: it writes whole or not at all, and our servers end with this process. */
const PATIENCE_MS = 1500;

/** Runs work that lasts until Ctrl-C, lets it clean up, and then ends the process by that signal, as a shell expects. */
export async function untilInterrupted(
	{ assets, languages, checks }: BuildTasks,
	work: (project: Project, session: Session) => Promise<void>,
): Promise<void> {
	const controller = new AbortController();
	const { signal } = controller;

	function end(): void {
		for (const name of SIGNALS) process.off(name, interrupt);
		if (signal.aborted) process.kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : (signal.reason as string));
	}

	function interrupt(name: NodeJS.Signals): void {
		controller.abort(name);
		setTimeout(end, PATIENCE_MS);
	}

	for (const name of SIGNALS) process.on(name, interrupt);
	try {
		const { onceMended } = await import('../dev/watch/mended-config.ts');
		const steps = { assets: workOf(assets), languages: workOf(languages), checks: workOf(checks) };
		const session = { steps, reopen: currentProject, signal };
		await work(await onceMended(session, shown), session);
	} catch (error) {
		if (!signal.aborted) throw error;
	} finally {
		end();
	}
}
