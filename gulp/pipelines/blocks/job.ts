// All that one block is built from. It is worked out before the cache is asked, so a new file concerns only its block.
import path from 'node:path';
import type { PipelineType } from '../../config/pipelines.ts';
import { isFile, isWithin } from '../../disk/paths.ts';
import { hasOurSignature } from '../../engine/ownership.ts';
import type { Run } from '../../engine/run.ts';
import { resultsOf, type TypeOfPipeline } from '../entries/entries.ts';
import { destinationOf } from '../entries/sources.ts';
import { FILES } from '../files/files.ts';
import { SCRIPTS } from '../scripts/plan.ts';
import { STYLES } from '../styles/plan.ts';
import { type Asset, assetsOf, sourcesFor } from './assets.ts';
import { type Block, isInPlace } from './find.ts';

export interface BlockJob {
	block: Block;
	assets: Asset[];
	/** The hash of each named file that has no source here, and is in the theme all the same. */
	ready: Map<string, string>;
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
		const outcomes = await resultsOf({ ...run, diagnostics: [] }, row, pipelines);
		const made = outcomes.flatMap(({ outputs }) => outputs).find((output) => output.path === file);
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
	if (!isFile(output) || run.record.has(output) || hasOurSignature(output)) return undefined;
	run.reads.add(output);
	return run.fingerprints.hash(output);
}

/** A right-to-left twin that is written by hand is built in place of the mirrored one. */
function ownTwins(block: Block, files: string[], { kind, output, sources, keys, written }: Asset): Asset[] {
	if (kind !== 'sheet' || sources.length === 0 || block.pipeline.convention) return [];
	const twin = output.replace(/\.css$/, '-rtl.css');
	const name = path.relative(path.dirname(destinationOf(block.pipeline, block.file)), twin).replaceAll('\\', '/');
	const found = sourcesFor(block, files, name, kind);
	return found.length > 0 ? [{ kind, keys, written, output: twin, sources: found }] : [];
}

export async function jobOf(run: Run, block: Block, files: string[]): Promise<BlockJob> {
	const assets = assetsOf(block, files).flatMap((asset) => [asset, ...ownTwins(block, files, asset)]);
	const ready = new Map<string, string>();
	for (const { output } of assets.filter(({ sources }) => sources.length === 0)) {
		const hash = await readyHash(run, block, output);
		if (hash) ready.set(output, hash);
	}
	return { block, assets, ready };
}
