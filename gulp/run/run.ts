import { rmSync } from 'node:fs';
import path from 'node:path';
import { type Diagnostic, diagnosticsOf } from '../project/diagnostic.ts';
import { placeSettings } from '../project/place-settings.ts';
import type { Project } from '../project/project.ts';
import { Cache } from './cache/cache.ts';
import { Fingerprints } from './cache/fingerprints.ts';
import { acquireLock } from './lock.ts';
import { createProgress, type Progress } from './report/progress.ts';
import { OutputRecord } from './outputs/record.ts';
import { ensureState } from '../disk/write.ts';

export interface ReportedFile {
	file: string;
	size: number;
	gzipSize?: number;
	fromCache: boolean;
}

/** One stretch of work on a project, such as `gulp bundle` or one rebuild in `watch`. Only one is open at a time. */
export interface Run {
	readonly project: Project;
	readonly fingerprints: Fingerprints;
	readonly cache: Cache;
	readonly record: OutputRecord;
	readonly progress: Progress;
	readonly diagnostics: Diagnostic[];
	/** Every output that is now up to date. */
	readonly outputs: ReportedFile[];
	/** The files whose bytes changed, and those that were deleted. */
	readonly written: string[];
	readonly removed: string[];
	/** All that the units depend on, cached or not: what `watch` has to watch. */
	readonly reads: Set<string>;
	readonly folderReads: Set<string>;
	/** The closing lines of the report, such as the path of the zip. */
	readonly summary: string[];
	readonly memory: Map<unknown, unknown>;
	/** Saves the cache and the record, and lets the next run in. */
	readonly close: () => void;
}

export async function openRun(project: Project): Promise<Run> {
	const { paths, flags, env } = project;
	const progress = createProgress(env);
	ensureState(paths.state);
	const unlock = await acquireLock(paths.state, () =>
		progress.say('Waiting for another run on this project to finish.'),
	);
	rmSync(path.join(paths.state, 'tmp'), { recursive: true, force: true });
	const stores = {
		record: new OutputRecord(paths),
		cache: new Cache(paths.state, flags.cache),
		fingerprints: new Fingerprints(paths.state, flags.cache),
	};
	const close = (): void => {
		try {
			for (const store of Object.values(stores)) store.save();
		} finally {
			unlock();
		}
	};
	const lists = { diagnostics: [], outputs: [], written: [], removed: [], summary: [] };
	return { project, ...stores, progress, ...lists, reads: new Set(), folderReads: new Set(), memory: new Map(), close };
}

/** Computes a value once in a run. The key is usually the function that asks. */
export function once<Value>(run: Run, key: unknown, compute: () => Value): Value {
	if (!run.memory.has(key)) run.memory.set(key, compute());
	return run.memory.get(key) as Value;
}

export type Work = (run: Run) => unknown;

/** Does some work, and adds the user's mistake that it throws to the run's diagnostics. */
export async function attempt(run: Run, work: Work): Promise<void> {
	try {
		await work(run);
	} catch (error) {
		run.diagnostics.push(...(await placeSettings(run.project.configFiles, diagnosticsOf(error))));
	}
}

export const hasFailed = ({ diagnostics, project }: Run): boolean =>
	diagnostics.some(({ severity }) => severity === 'error' || (severity === 'warning' && project.flags.strict));
