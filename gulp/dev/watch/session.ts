// What `watch` and `dev` do from their start until Ctrl-C.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Project } from '../../config/project.ts';
import { allProjects, isChosen } from '../../config/projects.ts';
import { type Diagnostic, diagnosticsOf } from '../../disk/diagnostic.ts';
import { statOf } from '../../disk/paths.ts';
import type { Build, Update, WatchOptions } from './rebuilder.ts';
import { ThemeWatch } from './watch.ts';

export interface Session {
	build: Build;
	/** Reads the project again, after its config has changed. */
	reopen: () => Promise<Project>;
	/** Ends the session, and all that it started. */
	signal: AbortSignal;
}

/** Watches each project that `--only` leaves in. They build one at a time, and pages are told the errors of them all. */
export function watchProjects(
	lead: Project,
	{ build, reopen, onUpdate }: WatchOptions,
): Pick<ThemeWatch, 'start' | 'stop'> {
	const errors = new Map<string, Diagnostic[]>();
	const tell = (update: Update): Promise<string | undefined> => {
		errors.set(update.project.paths.root, update.errors);
		return onUpdate?.({ ...update, errors: [...errors.values()].flat() }) ?? Promise.resolve(undefined);
	};
	let last: Promise<unknown> = Promise.resolve();
	const inTurn: WatchOptions['inTurn'] = (work) => (last = last.then(work, work));
	const rootsOf = (one: Project): string =>
		allProjects(one)
			.map(({ paths }) => paths.root)
			.join();

	const watches = allProjects(lead)
		.filter(isChosen)
		.map((project) => {
			async function reopenOwn(): Promise<Project> {
				const fresh = await reopen();
				const own = allProjects(fresh).find(({ paths }) => paths.root === project.paths.root) ?? project;
				if (rootsOf(fresh) === rootsOf(lead)) return own;
				const message = 'The change to "projects" applies when this task is started again.';
				return { ...own, diagnostics: [...own.diagnostics, { severity: 'note', message }] };
			}
			return new ThemeWatch(project, { build, reopen: reopenOwn, onUpdate: tell, inTurn });
		});
	return {
		start: async () => void (await Promise.all(watches.map((watch) => watch.start()))),
		stop: () => watches.forEach((watch) => watch.stop()),
	};
}

export async function untilStopped(signal: AbortSignal): Promise<void> {
	signal.throwIfAborted();
	console.log('\nWatching for changes. Ctrl-C stops.');
	await once(signal, 'abort');
}

/** Builds, and rebuilds on every change. */
export async function watchTheme(project: Project, { build, reopen, signal }: Session): Promise<void> {
	const watch = watchProjects(project, { build, reopen });
	try {
		await watch.start();
		await untilStopped(signal);
	} finally {
		watch.stop();
	}
}

/** The project, once its config can be read. A mistake that is at no line of a file, such as a wrong flag, is thrown. */
export async function whenConfigIsValid(
	{ reopen, signal }: Session,
	show: (error: unknown) => unknown,
): Promise<Project> {
	for (;;) {
		const started = Date.now();
		try {
			return await reopen();
		} catch (error) {
			const files = diagnosticsOf(error).flatMap(({ file, line }) => (file && line ? file : []));
			if (files.length === 0) throw error;
			const times = (): (number | undefined)[] => files.map((file) => statOf(file)?.ctimeMs);
			const before = times();
			// It may have been fixed while it was being read.
			if (before.some((time = 0) => time >= started && time <= Date.now())) continue;
			show(error);
			console.log('\nWaiting for the config to be fixed. Ctrl-C stops.');
			while (times().join() === before.join()) await sleep(200, undefined, { signal });
		}
	}
}
