import { availableParallelism } from 'node:os';
import type { Pipeline } from '../../config/pipelines.ts';
import { cloneable, type Project } from '../../config/project.ts';
import { statOf } from '../../disk/paths.ts';
import { Child } from '../../engine/child.ts';
import type { WorkResult } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import type { SheetJob } from './sheet.ts';

/** From this many sheets on, a process of their own repays its start: scripts are built here meanwhile. */
const SHEETS_FOR_A_CHILD = 5;

const LARGE_SHEET_BYTES = 1_000_000;

/** What the second process is sent for each sheet. */
export interface SheetRequest {
	project: Project;
	job: SheetJob;
}

export interface SheetBuilder {
	/** Told how many sheets are coming, it says whether they go to another process. */
	prepare: (count: number) => boolean;
	build: (job: SheetJob) => Promise<WorkResult<undefined>>;
	close: () => void;
}

export function sheetBuilder(run: Run, pipelines: readonly Pipeline[], sources: string[] = []): SheetBuilder {
	const { project } = run;
	let child: Child<SheetRequest, WorkResult<undefined>> | undefined;
	return {
		prepare(count) {
			if (child) return true;
			// Development builds stay here, where `watch` finds the compilers loaded. So do Gulp plugins, which may share state.
			const staysHere = !project.flags.prod || pipelines.some(({ plugins }) => plugins.length > 0);
			if (staysHere || count < SHEETS_FOR_A_CHILD || availableParallelism() < 2) return false;
			// One large sheet takes all the time wherever it is built, and a second process only adds to its memory.
			if (sources.some((file) => (statOf(file)?.size ?? 0) > LARGE_SHEET_BYTES)) return false;
			run.record.save();
			child = new Child('gulp/pipelines/styles/styles.child.ts');
			return true;
		},
		build: async (job) =>
			child?.ask({ project: cloneable(project), job }) ?? (await import('./styles.ts')).buildSheet(run, job),
		close() {
			child?.close();
			child = undefined;
		},
	};
}
