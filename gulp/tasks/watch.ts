// `watch`, and what `dev` shares with it: running the graph of `build` after each change, until Ctrl-C.
import { endOnInterrupt } from '../config/endless-loop.ts';
import { extensionTasks } from '../config/extensions.ts';
import type { Project } from '../config/project.ts';
import type { Build } from '../dev/watch/rebuilder.ts';
import type { Session } from '../dev/watch/session.ts';
import { hostsOf } from './extension-tasks.ts';
import { bodies, checkHooks, perform, performExtensionTask, tasksIn } from './graph.ts';
import { runBuildChecks } from './run-checks.ts';
import { currentProject, shown } from './session.ts';
import { gulpTask, replacementFor, runAlone, runHooks } from './task.ts';
import type { Task } from './types.ts';
import { inFolderOf } from './working-folder.ts';

/** A build in progress is not waited for: it writes whole or not at all, and our servers end with this process. */
const PATIENCE_MS = 1500;

/** What a closed terminal and `kill` send. */
const OTHER_SIGNALS = ['SIGTERM', 'SIGHUP'] as const;

/** Does a build, during which those signals end the process at once. An endless loop would let no listener run. */
type Unheard = (build: () => Promise<void>) => Promise<void>;

/** Runs work that lasts until Ctrl-C, lets it clean up, and then ends the process by that signal, as a shell expects. */
async function untilInterrupted(work: (signal: AbortSignal, unheard: Unheard) => Promise<void>): Promise<void> {
	const controller = new AbortController();
	const { signal } = controller;
	let hasEnded = false;

	function end(): void {
		hasEnded = true;
		for (const name of ['SIGINT', ...OTHER_SIGNALS]) process.off(name, interrupt);
		if (signal.aborted) process.kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : (signal.reason as string));
		else stopListening();
	}
	function interrupt(name: NodeJS.Signals): void {
		controller.abort(name);
		setTimeout(end, PATIENCE_MS);
	}
	const unheard: Unheard = async (build) => {
		for (const name of OTHER_SIGNALS) process.off(name, interrupt);
		await build().finally(() => hasEnded || OTHER_SIGNALS.forEach((name) => process.on(name, interrupt)));
	};

	for (const name of ['SIGINT', ...OTHER_SIGNALS]) process.on(name, interrupt);
	const stopListening = endOnInterrupt(PATIENCE_MS + 500);
	try {
		await work(signal, unheard);
	} catch (error) {
		if (!signal.aborted) throw error;
	} finally {
		end();
	}
}

/** The extensions' tasks that have no place in the graph come first, if a file that they watch has changed. */
export const rebuildOf = (build: Task): Build => ({
	async perform(run, control) {
		const inGraph = tasksIn(build, run.project.flags);
		for (const named of extensionTasks(run.project)) {
			const hosts = [...hostsOf(named, 'before'), ...hostsOf(named, 'after')];
			if (hosts.some((host) => inGraph.includes(host))) continue;
			await control.extensionTask(named, 'alone', () => performExtensionTask(run, named));
		}
		await perform({ ...run, isAlone: true }, build, control);
	},
	quickChecks: runBuildChecks,
});

/** A task that keeps a build up to date, by way of `work`. `widen` may take in more projects. */
export function lastingTask(
	name: string,
	description: string,
	build: Task,
	work: (project: Project, session: Session) => Promise<void>,
	widen = (project: Project): Promise<Project> => Promise.resolve(project),
): Task {
	async function reopen(): Promise<Project> {
		const project = await widen(await currentProject());
		await checkHooks(project);
		return project;
	}
	bodies.set(name, undefined);
	const start = async (signal: AbortSignal, unheard: Unheard): Promise<void> => {
		const rebuild = rebuildOf(build);
		const perform: Build['perform'] = (run, control) =>
			unheard(() => inFolderOf(run.project, () => rebuild.perform(run, control)));
		const session = { build: { ...rebuild, perform }, reopen, signal };
		const project = await (await import('../dev/watch/session.ts')).whenConfigIsValid(session, shown);
		const replacement = replacementFor(project, name);
		if (replacement) return runAlone(project, replacement);
		await runHooks(project, 'before', name);
		await work(project, session);
	};
	return gulpTask(name, description, () => untilInterrupted(start), true);
}

export const watching = (build: Task): Task =>
	lastingTask('watch', 'Rebuild on every change.', build, async (project, session) =>
		(await import('../dev/watch/session.ts')).watchTheme(project, session),
	);
