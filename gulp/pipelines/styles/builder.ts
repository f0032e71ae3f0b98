import { availableParallelism } from 'node:os';
import { statOf } from '../../disk/stat.ts';
import type { Pipeline } from '../../project/pipelines.ts';
import type { Project } from '../../project/project.ts';
import { Child } from '../../run/child.ts';
import { shareCores } from '../../run/engine.ts';
import type { Run } from '../../run/run.ts';
import type { Result } from '../../run/unit.ts';
import { LARGE_SHEET } from './memory.ts';
import type { SheetJob } from './sheet.ts';

/** From this many sheets on, a process of their own repays its start: scripts are built here meanwhile. */
const SHEETS_FOR_A_CHILD = 5;

export interface SheetBuilder {
	/** Told how many sheets are coming, it says whether they go to another process. */
	prepare: (count: number) => boolean;
	build: (job: SheetJob) => Promise<Result<undefined>>;
	close: () => void;
}

export function sheetBuilder(run: Run, pipelines: readonly Pipeline[], sources: string[] = []): SheetBuilder {
	const { project } = run;
	let child: Child<[Project, SheetJob], Result<undefined>> | undefined;
	return {
		prepare(count) {
			if (child) return true;
			// Development builds stay here, where `watch` finds the compilers loaded. So do Gulp plugins, which may share state.
			const staysHere = !project.flags.prod || pipelines.some(({ plugins }) => plugins.length > 0);
			if (staysHere || count < SHEETS_FOR_A_CHILD || availableParallelism() < 2) return false;
			// One large sheet takes all the time wherever it is built, and a second process only adds to its memory.
			if (sources.some((file) => (statOf(file)?.size ?? 0) > LARGE_SHEET)) return false;
			run.record.save();
			shareCores(true);
			child = new Child('gulp/pipelines/styles/styles.child.ts');
			return true;
		},
		build: async (job) =>
			child?.ask([{ ...project, env: { ...project.env } }, job]) ?? (await import('./styles.ts')).buildSheet(run, job),
		close() {
			if (child) shareCores(false);
			child?.close();
			child = undefined;
		},
	};
}
