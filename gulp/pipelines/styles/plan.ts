import { availableParallelism } from 'node:os';
import { relativePath } from '../../project/paths.ts';
import type { Pipeline } from '../../project/pipelines.ts';
import type { Project } from '../../project/project.ts';
import { Child } from '../../run/child.ts';
import type { Run } from '../../run/run.ts';
import type { Result } from '../../run/unit.ts';
import { browserTargets } from '../browsers/targets.ts';
import { findEntries, unitOf } from '../entries/entries.ts';
import type { Plan, TypeOfPipeline } from '../entries/plan.ts';
import { madeAssets } from './assets.ts';
import { findCoreSheets } from './rtl/core-sheets.ts';
import { LANGUAGE, type SheetJob } from './sheet.ts';
import { buildSheet } from './styles.ts';

/** From this many sheets on, a process of their own repays its start: scripts are built here meanwhile. */
const SHEETS_FOR_A_CHILD = 5;

export type SheetContext = Pick<SheetJob, 'browsers' | 'made' | 'coreSheets'> & { settings: unknown };

/** What every sheet of a run is built with, and all of that as a unit's settings. */
export async function sheetContext(run: Run): Promise<SheetContext> {
	const { paths, config, flags, env, pipelines } = run.project;
	const [browsers, made] = await Promise.all([browserTargets(run), madeAssets(run)]);
	// Where a url() leads depends on every pipeline's folders.
	const layout = pipelines.map(({ type, src, dest, entries: globs }) => [
		type,
		relativePath(paths.root, src),
		relativePath(paths.root, dest),
		globs,
	]);
	const coreSheets = findCoreSheets(run);
	// Plugins such as Tailwind read NODE_ENV themselves.
	const settings = [flags.prod, browsers, made, coreSheets, layout, config.dev.styles, config.dev.images, env.NODE_ENV];
	return { browsers, made, coreSheets, settings };
}

async function plan(run: Run, pipelines: Pipeline[]): Promise<Plan> {
	const { project } = run;
	const { config, flags, env } = project;
	const entries = pipelines.flatMap((pipeline) => findEntries(run, pipeline, LANGUAGE.names));
	if (entries.length === 0) return { units: [] };
	const { settings, ...context } = await sheetContext(run);

	let child: Child<[Project, SheetJob], Result<undefined>> | undefined;
	const beforeWork = (count: number): number | undefined => {
		// Development builds stay here, where `watch` finds the compilers loaded. So do Gulp plugins, which may share state.
		const staysHere = !flags.prod || pipelines.some(({ plugins }) => plugins.length > 0);
		if (staysHere || count < SHEETS_FOR_A_CHILD || availableParallelism() < 2) return undefined;
		run.record.save();
		child = new Child('gulp/pipelines/styles/styles.child.ts');
		// All are sent at once, so that it never waits for this process.
		return Infinity;
	};
	const stems = new Set(entries.map(({ stem }) => stem));
	const units = entries.map((entry) => {
		// A twin that is written by hand is not made again.
		const job = { entry, hasTwin: config.dev.styles.rtl && !stems.has(`${entry.stem}-rtl`), ...context };
		const work = () => child?.ask([{ ...project, env: { ...env } }, job]) ?? buildSheet(run, job);
		return unitOf(run, entry, [settings, job.hasTwin], work);
	});
	return { units, beforeWork, close: () => child?.close() };
}

export const STYLES: TypeOfPipeline = {
	task: 'styles',
	plan,
	names: { source: LANGUAGE.names, usable: /\.css$/i, sealed: /\.css(\.map)?$/ },
};
