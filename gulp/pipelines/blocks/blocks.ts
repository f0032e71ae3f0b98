// Builds one block: checks what its block.json names, then builds its scripts, its stylesheets and the block.json itself.
// WordPress says nothing of a named file that is not there, so that is an error here.
import path from 'node:path';
import { type Diagnostic, isError } from '../../disk/diagnostic.ts';
import { hashOf } from '../../disk/hash.ts';
import { isFile, isWithin } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import type { BuildContext } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import { sign } from '../../engine/signature.ts';
import { withoutExtension } from '../entries/entries.ts';
import { destinationOf } from '../entries/sources.ts';
import { addSheet } from '../scripts/imported-sheets.ts';
import type { ScriptData, Settings } from '../scripts/job.ts';
import { addSheetsAndAssetFiles, buildScript } from '../scripts/scripts.ts';
import { type Asset, entryOf, errorAt, isInPlace, type Metadata, withBuiltNames } from './find.ts';
import type { BlockJob } from './plan.ts';

const BESIDE_SOURCES = 'Name it as "file:./build/…" in block.json, or give the pipeline another "dest".';

function sourceError(
	{ block, assets, ready }: BlockJob,
	{ kind, written, output, sources }: Asset,
): Omit<Diagnostic, 'severity'> | undefined {
	if (sources.length > 1) {
		const names = sources.map((source) => path.basename(source)).join(' or ');
		return { message: `"${written}" could be built from ${names}.`, hint: 'Rename or delete all but one.' };
	}
	if (kind === 'module' && assets.some((other) => other.output === output && other.kind === 'script')) {
		return { message: `"${written}" is named both as a classic script and as a script module.` };
	}
	if (!isInPlace(block.pipeline)) return undefined;
	// Here block.json stays as it is written, and a file that is its own source is served as it is.
	if (written && path.extname(written) !== path.extname(output)) {
		return { message: `"${written}" is a source, which a browser cannot load.`, hint: BESIDE_SOURCES };
	}
	const isUnbuilt = kind === 'script' && ready.has(output) && isFile(output) && /^import\s/m.test(readText(output));
	return isUnbuilt
		? { message: `"${written}" has imports, and cannot be built onto itself.`, hint: BESIDE_SOURCES }
		: undefined;
}

/** `render` and `variations` name PHP, which is carried over if it lies among the sources. */
function phpError(
	{ reads }: BuildContext,
	{ block: { pipeline, file } }: BlockJob,
	written: unknown,
): Omit<Diagnostic, 'severity'> | undefined {
	if (typeof written !== 'string') return undefined;
	const [source = '', built = ''] = [file, destinationOf(pipeline, file)].map((json) =>
		path.join(path.dirname(json), written.replace(/^file:/, '')),
	);
	const wanted = isWithin(pipeline.src, source) ? source : built;
	reads.add(wanted);
	return isFile(wanted) ? undefined : { message: `Cannot find "${written}".` };
}

async function checkSources(context: BuildContext, job: BlockJob): Promise<Diagnostic[]> {
	const errors = [
		...job.assets.map((asset) => ({ keys: asset.keys, error: sourceError(job, asset) })),
		...['render', 'variations'].map((key) => ({ keys: [key], error: phpError(context, job, job.block.metadata[key]) })),
	];
	return Promise.all(errors.flatMap(({ keys, error }) => (error ? errorAt(job.block, keys, error) : [])));
}

function resultError(
	{ outputs, reads }: BuildContext,
	{ ready, shared }: BlockJob,
	{ kind, written, output, sources }: Asset,
): Omit<Diagnostic, 'severity'> | undefined {
	const stem = path.basename(withoutExtension(output));
	const [source] = sources;
	if (source && !reads.has(source)) {
		const message = `"${written}" is made of what a script imports, which leaves out ${path.basename(source)}.`;
		return { message, hint: 'Import that too, or give it another name.' };
	}
	const isShared = shared.get(output)?.some((script) => path.basename(script.output) === path.basename(output));
	if (ready.has(output) || isShared || outputs.some((one) => one.path === output)) return undefined;
	if (source) return { message: `The Gulp plugins have renamed or dropped "${written}".` };
	const imported = stem.startsWith('style-')
		? `style.css or style.scss in ${stem.slice('style-'.length)}.js`
		: `a stylesheet in ${stem}.js`;
	const hint =
		kind === 'sheet' ? `Add ${stem}.css or ${stem}.scss, or import ${imported}.` : `Add ${stem}.js, .jsx, .ts or .tsx.`;
	return { message: `"${written}" has no source.`, hint };
}

const checkResult = (context: BuildContext, job: BlockJob): Promise<Diagnostic[]> =>
	Promise.all(
		job.assets.flatMap((asset) => {
			const error = asset.written && resultError(context, job, asset);
			return error ? errorAt(job.block, asset.keys, error) : [];
		}),
	);

export interface BlockData {
	scripts: ScriptData[];
	/** As WordPress is to see it. */
	metadata?: Metadata;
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
	if (asset.kind !== 'sheet') {
		const target = { run, entry, settings: { ...settings, isModule: asset.kind === 'module' } };
		const built = job.shared.get(asset.output);
		if (!built) return buildScript(target, context);
		context.reads.add(source);
		await addSheetsAndAssetFiles(target, context, built);
		return [];
	}
	const hasOwnRtl = job.assets.some(({ output }) => output === `${entry.stem}-rtl.css`);
	await addSheet(run, context, {
		...settings.sheets,
		entry,
		needsRtl: run.project.config.dev.styles.rtl && !hasOwnRtl,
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

	// A script that is built with others is not among this job's outputs, but its .asset.php is.
	const done = ({ output }: Asset): boolean =>
		context.outputs.some((one) => [output, output.replace(/\.js$/, '.asset.php')].includes(one.path));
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
