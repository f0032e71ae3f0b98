// The jobs of a styles pipeline, one for each entry, and the choice of the process that builds them.
import { availableParallelism } from 'node:os';
import { compiles, type Pipeline, type PipelineType } from '../../config/pipelines.ts';
import { cloneable, type Project } from '../../config/project.ts';
import { isFolder, relativePath, statOf } from '../../disk/paths.ts';
import { Child } from '../../engine/child.ts';
import type { Publish, WorkResult } from '../../engine/job.ts';
import { perRun, type Run } from '../../engine/run.ts';
import { browserTargets } from '../entries/browsers.ts';
import { type Entry, entryJob, findEntries, type Plan, resultsOf, type TypeOfPipeline } from '../entries/entries.ts';
import { keepsNames } from '../entries/sources.ts';
import { FILES } from '../files/files.ts';
import { IMAGES } from '../images/images.ts';
import { findCoreSheets } from './rtl/core-sheets.ts';
import { LANGUAGE, type SheetJob } from './sheet.ts';

/** From this many sheets on, a process of their own repays its start: scripts are built here meanwhile. */
const SHEETS_FOR_A_CHILD = 5;

const LARGE_SHEET_BYTES = 1_000_000;

/** What the second process is sent for each sheet. */
export interface SheetRequest {
	project: Project;
	job: SheetJob;
}

/** Once there is a second process, it builds the sheets of scripts and blocks too, so that this one need not load PostCSS. */
const secondProcess = perRun((): { child?: Child<SheetRequest, WorkResult<undefined>> } => ({}));

/** Gulp plugins may share state, and so stay in this process. */
const hasPlugins = ({ plugins }: Pipeline): boolean => plugins.length > 0;

/** Told how many sheets are coming, it starts the second process if that is worth it, and says whether there is one. */
export function prepareSheets(
	run: Run,
	count: number,
	pipelines: readonly Pipeline[],
	sources: string[] = [],
): boolean {
	const second = secondProcess(run);
	// Development builds stay here, where `watch` finds the compilers loaded.
	if (!run.project.flags.prod || pipelines.some(hasPlugins) || availableParallelism() < 2) return false;
	if (second.child) return true;
	// One large sheet takes all the time wherever it is built, and a second process only adds to its memory.
	if (count < SHEETS_FOR_A_CHILD || sources.some((file) => (statOf(file)?.size ?? 0) > LARGE_SHEET_BYTES)) return false;
	run.record.save();
	const child = (second.child = new Child('gulp/pipelines/styles/styles.child.ts'));
	run.onClose.push(() => child.close());
	return true;
}

export async function buildSheet(run: Run, job: SheetJob, publish?: Publish): Promise<WorkResult<undefined>> {
	const { child } = secondProcess(run);
	if (child && !hasPlugins(job.entry.pipeline)) return child.ask({ project: cloneable(run.project), job });
	return (await import('./styles.ts')).compileSheet(run, job, publish);
}

/** Sass, or a plugin such as Tailwind, makes one sheet as much work as many. That counts where scripts have to be built too. */
function costInSheets({ project: { pipelines, config }, cache }: Run, entries: Entry[]): number {
	const hasScripts =
		cache.isEmpty('scripts') && pipelines.some(({ type, src }) => compiles(type, 'scripts') && isFolder(src));
	const hasPostcssPlugins = Object.values(config.dev.styles.plugins).some(Boolean);
	const isHeavy = hasPostcssPlugins || entries.some(({ sources }) => sources.some((file) => /\.s[ac]ss$/i.test(file)));
	return hasScripts && isHeavy ? SHEETS_FOR_A_CHILD : entries.length;
}

/** What the other pipelines of images and files make, such as a sprite. */
async function madeAssets(run: Run): Promise<SheetJob['made']> {
	const { pipelines, paths } = run.project;
	const of = (wanted: PipelineType): Pipeline[] => pipelines.filter((one) => one.type === wanted && !keepsNames(one));
	const results = [...(await resultsOf(run, FILES, of('files'))), ...(await resultsOf(run, IMAGES, of('images')))];
	return results.flatMap(({ outputs, data }) => {
		const sources = new Map(data);
		const names = new Set([...sources.keys(), ...outputs.map((output) => relativePath(paths.root, output.path))]);
		return [...names].map((name): [string, string] => [name, sources.get(name) ?? '']);
	});
}

export type SheetContext = Pick<SheetJob, 'browsers' | 'made' | 'coreSheets'> & { settings: unknown };

/** What every sheet of a run is built with, and all of that as a job's settings. */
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
	const settings = [
		flags.prod,
		browsers,
		made,
		coreSheets,
		layout,
		config.dev.styles,
		config.dev.scripts.alias,
		config.dev.images,
		env.NODE_ENV,
	];
	return { browsers, made, coreSheets, settings };
}

async function plan(run: Run, pipelines: Pipeline[]): Promise<Plan> {
	const { config } = run.project;
	const entries = pipelines.flatMap((pipeline) => findEntries(run, pipeline, LANGUAGE.names));
	if (entries.length === 0) return { jobs: [] };
	const sources = entries.flatMap((entry) => entry.sources);
	// With nothing in the cache it is known now what is coming, and another process takes a while to start.
	if (run.cache.isEmpty(STYLES.task)) prepareSheets(run, costInSheets(run, entries), pipelines, sources);
	const { settings, ...context } = await sheetContext(run);

	// A process of their own is sent all at once, so that it never waits for this one.
	const beforeWork = (count: number): number | undefined =>
		prepareSheets(run, count, pipelines, sources) ? Infinity : undefined;
	const stems = new Set(entries.map(({ stem }) => stem));
	const jobs = entries.map((entry) => {
		// An RTL stylesheet that is written by hand is not made again.
		const job = { entry, needsRtl: config.dev.styles.rtl && !stems.has(`${entry.stem}-rtl`), ...context };
		return entryJob(run, entry, [settings, job.needsRtl], (publish) => buildSheet(run, job, publish));
	});
	return { jobs, beforeWork };
}

export const STYLES: TypeOfPipeline = {
	task: 'styles',
	plan,
	names: { source: LANGUAGE.names, usable: /\.css$/i, signed: /\.css(\.map)?$/ },
};
