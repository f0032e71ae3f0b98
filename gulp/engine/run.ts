import { rmSync } from 'node:fs';
import path from 'node:path';
import type { BundledRelease } from '../config/extension-types.ts';
import { locateSettings } from '../config/layers.ts';
import type { Project } from '../config/project.ts';
import { isChosen } from '../config/projects.ts';
import { type Diagnostic, diagnosticsOf, UserError } from '../disk/diagnostic.ts';
import { ensureState } from '../disk/write.ts';
import { Cache } from './cache.ts';
import { Fingerprints } from './fingerprints.ts';
import { acquireLock } from './lock.ts';
import { createProgress, type Progress } from './progress.ts';
import { OutputRecord, updateIgnoreList } from './record.ts';
import type { Report } from './report.ts';

/** One stretch of work on a project, such as `gulp bundle` or one rebuild in `watch`. Only one is open at a time. */
export interface Run extends Report {
	readonly fingerprints: Fingerprints;
	readonly cache: Cache;
	readonly record: OutputRecord;
	readonly progress: Progress;
	/** All that the jobs depend on, cached or not: what `watch` has to watch. */
	readonly reads: Set<string>;
	readonly folderReads: Set<string>;
	/** What `perRun` functions have worked out. */
	readonly memory: Map<unknown, unknown>;
	/** Has the release, once that is in dist/. */
	readonly bundled: { release?: BundledRelease };
	/** Set for the bundle that `release()` starts. */
	readonly isForRelease?: boolean;
	/** The runs of its `projects`, which `runsOf` opens when a task first needs them. They close with this one. */
	readonly projects: Run[];
	/** The project that the command was given in, whose config the site is made by. */
	readonly lead: Project;
	readonly openProjects: () => Promise<unknown>;
	/** Set by `watch`, to hear of outputs that are written before their task has ended. */
	onEarlyOutputs?: () => Promise<void>;
	/** What `close` calls first, to end the processes that outlive a task. */
	readonly onClose: (() => void)[];
	/** Saves the cache and the record, and lets the next run in. */
	readonly close: () => void;
}

/** The variable that tells a `command` pipeline's process which projects wait for it, one to a line. */
export const COMMAND_CALLERS = 'THEMEWRIGHT_COMMAND_OF';

/** A project takes in more than any that it lists, so all processes lock in one order, and no two wait for each other. */
const inLockOrder = (projects: readonly Project[]): Project[] =>
	projects.toSorted((a, b) => b.projects.length - a.projects.length || (a.paths.root < b.paths.root ? -1 : 1));

export async function openRun(project: Project, lead = project): Promise<Run> {
	const { paths, flags, env } = project;
	if (env[COMMAND_CALLERS]?.split('\n').includes(paths.root))
		throw new UserError({
			message: 'A command pipeline has started Themewright on the project that is waiting for it.',
			hint: 'Let its "run" start the other tool alone.',
		});
	const progress = createProgress(env);
	ensureState(paths.state);
	const unlock = await acquireLock(paths.state, () =>
		progress.say('Waiting for another run on this project to finish.'),
	);
	const sweep = (): void => rmSync(path.join(paths.state, 'tmp'), { recursive: true, force: true });
	sweep();
	const stores = {
		record: new OutputRecord(paths),
		cache: new Cache(paths.state, flags.cache),
		fingerprints: new Fingerprints(paths.state, flags.cache),
	};
	stores.record.settle((file) => stores.fingerprints.hash(file));
	const diagnostics: Diagnostic[] = [];
	const onClose: Run['onClose'] = [];
	const others = project === lead ? project.projects.filter(isChosen) : [];
	const projects: Run[] = [];
	let opening: Promise<void> | undefined;
	const openOthers = async (): Promise<void> => {
		for (const other of inLockOrder(others)) {
			const run = await openRun(other, lead);
			run.diagnostics.push(...other.diagnostics);
			projects.push(run);
		}
		projects.sort((a, b) => others.indexOf(a.project) - others.indexOf(b.project));
	};
	const close = (): void => {
		for (const run of projects) run.close();
		for (const end of onClose) end();
		try {
			// First, since on a full disk it makes the room that the rest needs.
			sweep();
			for (const store of Object.values(stores)) store.save();
			updateIgnoreList(paths, stores.record.files());
		} catch (error) {
			// The work itself is done, and its report must still be shown.
			diagnostics.push(...diagnosticsOf(error).map((found): Diagnostic => ({ ...found, severity: 'warning' })));
		} finally {
			unlock();
		}
	};
	const lists = { diagnostics, outputs: [], written: [], removed: [], summary: [] };
	const reads = { reads: new Set<string>(), folderReads: new Set<string>() };
	const several = { lead, projects, openProjects: () => (opening ??= openOthers()) };
	return {
		project,
		...stores,
		progress,
		...lists,
		...reads,
		...several,
		memory: new Map(),
		bundled: {},
		onClose,
		close,
	};
}

/** A function of a run that computes its value on the first call, and gives that same value for the rest of the run. */
export function perRun<Value, More extends unknown[] = []>(
	compute: (run: Run, ...more: More) => Value,
): (run: Run, ...more: More) => Value {
	return (run, ...more) => {
		if (!run.memory.has(compute)) run.memory.set(compute, compute(run, ...more));
		return run.memory.get(compute) as Value;
	};
}

/** A run for `release()`. It remembers nothing for the steps after it, since the task that asks may go on to change the sources. */
export const forRelease = (run: Run): Run => ({ ...run, memory: new Map(), isForRelease: true, isAlone: false });

const othersOf = perRun(async (run) => {
	await run.openProjects();
	return run.isForRelease ? run.projects.map(forRelease) : run.projects;
});

/** A run for each project that a task is to work on, this one's last. */
export const runsOf = async (run: Run): Promise<Run[]> =>
	run.isAlone ? [run] : [...(await othersOf(run)), ...(isChosen(run.project) ? [run] : [])];

export type Work = (run: Run) => unknown;

/** Does some work, and adds the user's mistake that it throws to the run's diagnostics. */
export async function attempt(run: Run, work: Work): Promise<void> {
	try {
		await work(run);
	} catch (error) {
		run.diagnostics.push(...diagnosticsOf(error));
	}
	// Only here, so that the cache holds no position in a config file that has been edited since.
	const unlocated = run.diagnostics.filter(({ setting, line }) => setting && !line);
	const located = await locateSettings(run.project.configFiles, unlocated);
	unlocated.forEach((diagnostic, index) => Object.assign(diagnostic, located[index]));
}
