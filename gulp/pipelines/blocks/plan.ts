// The jobs of a blocks pipeline: one for each block, one for each file that is copied, and the manifest.
import path from 'node:path';
import type { Pipeline, PipelineType } from '../../config/pipelines.ts';
import { isError } from '../../disk/diagnostic.ts';
import { isFile, isWithin, relativePath } from '../../disk/paths.ts';
import { copyOf, type Job, withBuildContext } from '../../engine/job.ts';
import { runJobs } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';
import { type Plan, resultsOf, type TypeOfPipeline } from '../entries/entries.ts';
import { destinationOf } from '../entries/sources.ts';
import { FILES } from '../files/files.ts';
import { pluginSettings } from '../plugins/apply.ts';
import { type Finished, SCRIPT_NAME, type Settings, STYLESHEET_NAME } from '../scripts/job.ts';
import { buildTogether, SCRIPTS, scriptSettings } from '../scripts/plan.ts';
import { prepareSheets, STYLES } from '../styles/plan.ts';
import { sharingSass } from '../styles/sass.ts';
import type { BlockData } from './blocks.ts';
import {
	type Asset,
	assetsOf,
	type Block,
	checkNames,
	entryOf,
	findBlocks,
	isBlockJson,
	isInPlace,
	sourcesFor,
} from './find.ts';
import { MANIFEST, manifestJob } from './manifest.ts';

/** All that one block is built from. It is worked out before the cache is asked, so a new file concerns only its block. */
export interface BlockJob {
	block: Block;
	assets: Asset[];
	/** The hash of each named file that has no source here, and is in the theme all the same. */
	ready: Map<string, string>;
	/** The scripts that were built together with those of other blocks, by the file that block.json names. */
	shared: Map<string, Finished[]>;
}

/** The hash of what another pipeline makes at a path, which may not be written yet. */
async function madeElsewhere(run: Run, file: string): Promise<string | undefined> {
	const rows: Partial<Record<PipelineType, TypeOfPipeline>> = {
		styles: STYLES,
		scripts: SCRIPTS,
		modules: SCRIPTS,
		files: FILES,
	};
	for (const [type, row] of Object.entries(rows)) {
		const pipelines = run.project.pipelines.filter(
			(one) => one.type === type && [one.dest, one.stylesDest].some((folder) => folder && isWithin(folder, file)),
		);
		// Their own task reports on them.
		const results = await resultsOf({ ...run, diagnostics: [] }, row, pipelines);
		const made = results.flatMap(({ outputs }) => outputs).find((output) => output.path === file);
		if (made) return made.hash;
	}
	return undefined;
}

async function readyHash(run: Run, { pipeline, file }: Block, output: string): Promise<string | undefined> {
	const isInside = isWithin(path.dirname(destinationOf(pipeline, file)), output);
	if (isInside && !isInPlace(pipeline)) return undefined;
	const made = isInside ? undefined : await madeElsewhere(run, output);
	if (made) return made;
	// An output that has lost its source is about to be removed.
	if (!isFile(output) || run.record.has(output)) return undefined;
	run.reads.add(output);
	return run.fingerprints.hash(output);
}

/** A RTL stylesheet that is written by hand is built in place of the mirrored one. */
function ownRtlSheets(block: Block, files: string[], { kind, output, sources, keys, written }: Asset): Asset[] {
	if (kind !== 'sheet' || sources.length === 0 || block.pipeline.convention) return [];
	const rtl = output.replace(/\.css$/, '-rtl.css');
	const name = path.relative(path.dirname(destinationOf(block.pipeline, block.file)), rtl).replaceAll('\\', '/');
	const found = sourcesFor(block, files, name, kind);
	return found.length > 0 ? [{ kind, keys, written, output: rtl, sources: found }] : [];
}

async function jobOf(run: Run, block: Block, files: string[]): Promise<BlockJob> {
	const assets = assetsOf(block, files).flatMap((asset) => [asset, ...ownRtlSheets(block, files, asset)]);
	const ready = new Map<string, string>();
	for (const { output } of assets.filter(({ sources }) => sources.length === 0)) {
		const hash = await readyHash(run, block, output);
		if (hash) ready.set(output, hash);
	}
	return { block, assets, ready, shared: new Map() };
}

const FOR_DEVELOPERS = /\.(md|map|snap|d\.[cm]?ts)$|[\\/](package(-lock)?|[jt]sconfig)\.json$|[\\/]__\w+__[\\/]/i;

/** Enough blocks that some are bundled here while others wait for their sheets from a second process. */
const AT_ONCE = 5;

function blockJob(run: Run, job: BlockJob, settings: Settings): Job<BlockData> {
	const { paths, config, pipelines } = run.project;
	const { pipeline, file } = job.block;
	const relative = (one: string): string => relativePath(paths.root, one);
	const assets = job.assets.map(({ output, sources }) => [
		[output, ...sources].map(relative),
		job.ready.get(output),
		job.shared.get(output),
	]);
	const plugins = (pipeline.convention ? pipelines : [pipeline]).map((one) => pluginSettings(one.plugins));
	return {
		source: file,
		variant: pipeline.name,
		setting: pipeline.setting,
		settings: [settings, config.dev.scripts, [pipeline.src, pipeline.dest].map(relative), assets, plugins],
		work: () =>
			withBuildContext(async (context) => (await import('./blocks.ts')).buildBlock(run, context, job, settings)),
	};
}

/** PHP, images and whatever else is no source of a compiler keep their place beside the built block.json. */
function copyJobs({ project }: Run, pipeline: Pipeline, files: string[]): Job<BlockData>[] {
	const isCarried = (file: string): boolean =>
		!isBlockJson(file) &&
		![SCRIPT_NAME, STYLESHEET_NAME, FOR_DEVELOPERS].some((name) => name.test(`/${relativePath(pipeline.src, file)}`));
	return (isInPlace(pipeline) ? [] : files.filter(isCarried)).map((source) => ({
		source,
		variant: pipeline.name,
		setting: pipeline.setting,
		settings: relativePath(project.paths.root, destinationOf(pipeline, source)),
		// A stylesheet that uses an image puts it there too.
		work: () => ({ outputs: [{ ...copyOf(source, destinationOf(pipeline, source)), shared: true }] }),
	}));
}

/** Builds the scripts of a pipeline with `shared`, and then its modules. There is no result where that fails. */
async function sharedJobs(run: Run, blockJobs: BlockJob[], common: Settings): Promise<Job<BlockData>[] | undefined> {
	const jobs: Job<BlockData>[] = [];
	for (const kind of ['script', 'module']) {
		const named = blockJobs.flatMap((job) =>
			job.assets.flatMap((asset) => {
				const [source, rival] = asset.sources;
				const isWanted = source && !rival && asset.kind === kind && isWithin(job.block.pipeline.dest, asset.output);
				return isWanted ? { job, output: asset.output, entry: entryOf(run, job.block, asset, source) } : [];
			}),
		);
		// Blocks may name one file.
		const [first, ...rest] = new Map(named.map(({ output, entry }) => [output, entry])).values();
		if (!first) continue;
		const shared = await buildTogether(run, 'blocks', [first, ...rest], { ...common, isModule: kind === 'module' });
		if (!shared) return undefined;
		for (const { job, output, entry } of named) job.shared.set(output, shared.scriptsOf(entry));
		jobs.push(shared.job);
	}
	return jobs;
}

async function plan(run: Run, pipelines: Pipeline[]): Promise<Plan<BlockData>> {
	const blockJobs: BlockJob[] = [];
	const copies: Job<BlockData>[] = [];
	for (const pipeline of pipelines) {
		const { blocks, files } = await findBlocks(run, pipeline);
		for (const block of blocks) blockJobs.push(await jobOf(run, block, files));
		copies.push(...copyJobs(run, pipeline, files));
	}
	if (blockJobs.length === 0) return { jobs: [] };
	await checkNames(
		run,
		blockJobs.map(({ block }) => block),
	);
	const settings = await scriptSettings(run);
	const others = [...copies];
	for (const pipeline of pipelines.filter(({ shared }) => shared)) {
		const own = blockJobs.filter(({ block }) => block.pipeline === pipeline);
		const shared = await sharedJobs(run, own, settings);
		if (!shared) return { jobs: copies };
		others.push(...shared);
	}
	const jobs = blockJobs.map((job) => blockJob(run, job, settings));

	// A manifest holds the blocks' versions, so they are built here. The task then finds them in the cache.
	const hasSheets = blockJobs.some(({ assets }) => assets.some(({ kind }) => kind === 'sheet'));
	const involved = pipelines.some(({ convention }) => convention) ? run.project.pipelines : pipelines;
	const beforeWork = (count: number): number | undefined =>
		hasSheets && prepareSheets(run, count, involved) ? AT_ONCE : undefined;
	const quiet: Run = { ...run, diagnostics: [] };
	const results = await sharingSass(() => runJobs(quiet, { name: 'blocks', measure: true, beforeWork }, jobs));
	run.diagnostics.push(...quiet.diagnostics.filter(isError));
	const good = jobs.filter((_, index) => !results[index]?.failed);
	// The last manifest stays while a block is broken, as that block's files do.
	if (run.diagnostics.some(isError)) return { jobs: [...good, ...others] };

	const built = blockJobs
		.map(({ block }, index) => ({ ...block, metadata: results[index]?.data?.metadata ?? {} }))
		.filter(({ pipeline }) => !pipeline.convention);
	const manifests = [...new Set(built.map(({ pipeline }) => pipeline.dest))].map((dest) =>
		manifestJob<BlockData>(
			dest,
			built.filter(({ pipeline }) => pipeline.dest === dest),
		),
	);
	return { jobs: [...good, ...others, ...manifests] };
}

export const BLOCKS: TypeOfPipeline<BlockData> = {
	task: 'blocks',
	plan,
	names: {
		source: /\.([cm]?[jt]sx?|p?css|postcss|s[ac]ss)$/i,
		usable: /\.([cm]?js|css)$/i,
		signed: new RegExp(`\\.((js|css)(\\.map)?|asset\\.php)$|block\\.json$|shared\\.php$|${MANIFEST}$`),
	},
};
