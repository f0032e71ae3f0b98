import type { Pipeline } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { statOf } from '../../disk/paths.ts';
import type { WorkResult } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import { hasSecondCore, type SecondProcess, secondProcess } from '../../engine/second-process.ts';
import { LARGE_SHEET } from './memory.ts';
import type { SheetJob } from './sheet.ts';

/** From this many sheets on, a process of their own repays its start: scripts are built here meanwhile. */
const SHEETS_FOR_A_CHILD = 5;

export interface SheetBuilder {
	/** Told how many sheets are coming, it says whether they go to another process. */
	prepare: (count: number) => boolean;
	build: (job: SheetJob) => Promise<WorkResult<undefined>>;
	close: () => void;
}

export function sheetBuilder(run: Run, pipelines: readonly Pipeline[], sources: string[] = []): SheetBuilder {
	const { project } = run;
	let child: SecondProcess<[Project, SheetJob], WorkResult<undefined>> | undefined;
	return {
		prepare(count) {
			if (child) return true;
			// Development builds stay here, where `watch` finds the compilers loaded. So do Gulp plugins, which may share state.
			const staysHere = !project.flags.prod || pipelines.some(({ plugins }) => plugins.length > 0);
			if (staysHere || count < SHEETS_FOR_A_CHILD || !hasSecondCore()) return false;
			// One large sheet takes all the time wherever it is built, and a second process only adds to its memory.
			if (sources.some((file) => (statOf(file)?.size ?? 0) > LARGE_SHEET)) return false;
			run.record.save();
			child = secondProcess(run, 'sheet');
			return true;
		},
		build: async (job) =>
			child?.ask([{ ...project, env: { ...project.env } }, job]) ?? (await import('./styles.ts')).buildSheet(run, job),
		close() {
			child?.release();
			child = undefined;
		},
	};
}
