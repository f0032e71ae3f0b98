import type { Pipeline } from '../../config/pipelines.ts';
import { relativePath } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';
import { browserTargets } from '../entries/browsers.ts';
import { entryJob, findEntries, type Plan, type TypeOfPipeline } from '../entries/entries.ts';
import { madeAssets } from './assets.ts';
import { sheetBuilder } from './builder.ts';
import { findCoreSheets } from './rtl/core-sheets.ts';
import { LANGUAGE, type SheetJob } from './sheet.ts';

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
	const coreSheets = await findCoreSheets(run);
	// Plugins such as Tailwind read NODE_ENV themselves.
	const settings = [flags.prod, browsers, made, coreSheets, layout, config.dev.styles, config.dev.images, env.NODE_ENV];
	return { browsers, made, coreSheets, settings };
}

async function plan(run: Run, pipelines: Pipeline[]): Promise<Plan> {
	const { config } = run.project;
	const entries = pipelines.flatMap((pipeline) => findEntries(run, pipeline, LANGUAGE.names));
	if (entries.length === 0) return { jobs: [] };
	const sources = entries.flatMap((entry) => entry.sources);
	const builder = sheetBuilder(run, pipelines, sources);
	// With nothing in the cache it is known now what is coming, and another process takes a while to start.
	if (run.cache.isEmpty(STYLES.task)) builder.prepare(entries.length);
	const { settings, ...context } = await sheetContext(run).catch((error: unknown) => {
		builder.close();
		throw error;
	});

	// A process of their own is sent all at once, so that it never waits for this one.
	const beforeWork = (count: number): number | undefined => (builder.prepare(count) ? Infinity : undefined);
	const stems = new Set(entries.map(({ stem }) => stem));
	const jobs = entries.map((entry) => {
		// A twin that is written by hand is not made again.
		const job = { entry, hasTwin: config.dev.styles.rtl && !stems.has(`${entry.stem}-rtl`), ...context };
		return entryJob(run, entry, [settings, job.hasTwin], () => builder.build(job));
	});
	return { jobs, beforeWork, close: builder.close };
}

export const STYLES: TypeOfPipeline = {
	task: 'styles',
	plan,
	names: { source: LANGUAGE.names, usable: /\.css$/i, signed: /\.css(\.map)?$/ },
};
