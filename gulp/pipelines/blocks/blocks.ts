import { isError } from '../../disk/diagnostic.ts';
import { hashOf } from '../../disk/hash.ts';
import type { BuildContext } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import { sign } from '../../engine/signature.ts';
import { type Entry, withoutExtension } from '../entries/entries.ts';
import { destinationOf } from '../entries/sources.ts';
import { addSheet } from '../scripts/imported-sheets.ts';
import type { Settings } from '../scripts/job.ts';
import type { ScriptData } from '../scripts/modules.ts';
import { buildScript } from '../scripts/scripts.ts';
import { type Asset, withBuiltNames } from './assets.ts';
import { checkResult, checkSources } from './check.ts';
import { type Block, isInPlace, type Metadata } from './find.ts';
import type { BlockJob } from './job.ts';

export interface BlockData {
	scripts: ScriptData[];
	/** As WordPress is to see it. */
	metadata?: Metadata;
}

function entryOf({ project }: Run, { pipeline }: Block, { kind, output }: Asset, source: string): Entry {
	// A convention's files are built as the theme's other styles and scripts are.
	const name = kind === 'sheet' ? 'styles' : 'scripts';
	const builtIn = pipeline.convention && project.pipelines.find((one) => one.name === name);
	return {
		pipeline: builtIn ?? pipeline,
		sources: [source],
		stem: withoutExtension(output),
		suffixes: [''],
		isNamed: true,
	};
}

async function buildAsset(
	run: Run,
	context: BuildContext,
	job: BlockJob,
	asset: Asset,
	settings: Settings,
): Promise<ScriptData[]> {
	const [source] = asset.sources;
	if (!source) return [];
	const entry = entryOf(run, job.block, asset, source);
	if (asset.kind !== 'sheet')
		return buildScript(run, context, entry, { ...settings, isModule: asset.kind === 'module' });
	const hasOwnTwin = job.assets.some(({ output }) => output === `${entry.stem}-rtl.css`);
	await addSheet(settings, context, {
		...settings.sheets,
		entry,
		hasTwin: run.project.config.dev.styles.rtl && !hasOwnTwin,
	});
	return [];
}

/** WordPress gives a block's stylesheets no version but that of its block.json. */
function withVersion(metadata: Metadata, { outputs }: BuildContext, { ready, assets }: BlockJob): Metadata {
	const styles = [
		...outputs.flatMap((one) => (one.path.endsWith('.css') && 'contents' in one ? one.contents : [])),
		...assets.flatMap(({ kind, output }) => (kind === 'sheet' && ready.get(output)) || []),
	];
	if (styles.length === 0) return metadata;
	const hash = hashOf(styles.join()).slice(0, 10);
	return { ...metadata, version: typeof metadata.version === 'string' ? `${metadata.version}-${hash}` : hash };
}

/** The blocks pipeline, for one block. */
export async function buildBlock(
	run: Run,
	context: BuildContext,
	job: BlockJob,
	settings: Settings,
): Promise<BlockData> {
	const { block, assets } = job;
	const scripts: ScriptData[] = [];
	context.diagnostics.push(...(await checkSources(context, job)));
	if (context.diagnostics.some(isError)) return { scripts };

	const done = (asset: Asset): boolean => context.outputs.some((one) => one.path === asset.output);
	// Scripts come first, since `index.js` makes `index.css` of what it imports.
	for (const asset of assets.toSorted((a, b) => Number(a.kind === 'sheet') - Number(b.kind === 'sheet'))) {
		if (!done(asset)) scripts.push(...(await buildAsset(run, context, job, asset, settings)));
	}
	if (!context.diagnostics.some(isError)) context.diagnostics.push(...(await checkResult(context, job)));
	// Blocks may name one file.
	for (const output of context.outputs) output.shared = true;

	const metadata = withVersion(withBuiltNames(block.metadata), context, job);
	const file = destinationOf(block.pipeline, block.file);
	const text = `${JSON.stringify(metadata, null, '\t')}\n`;
	if (!isInPlace(block.pipeline)) context.outputs.push({ path: file, contents: sign(file, text) });
	return { scripts, metadata };
}
