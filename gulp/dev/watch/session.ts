import { once } from 'node:events';
import type { Project } from '../../config/project.ts';
import type { BuildSteps } from './dependencies.ts';
import { ThemeWatch } from './theme-watch.ts';

export interface Session {
	steps: BuildSteps;
	/** Reads the project again, after its config has changed. */
	reopen: () => Promise<Project>;
	/** Ends the session, and all that it started. */
	signal: AbortSignal;
}

export async function untilStopped(signal: AbortSignal): Promise<void> {
	signal.throwIfAborted();
	console.log('\nWatching for changes. Ctrl-C stops.');
	await once(signal, 'abort');
}

/** Builds, and rebuilds on every change. */
export async function watchTheme(project: Project, { steps, reopen, signal }: Session): Promise<void> {
	const watch = new ThemeWatch(project, { steps, reopen });
	try {
		await watch.start();
		await untilStopped(signal);
	} finally {
		watch.stop();
	}
}
