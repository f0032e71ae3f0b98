// WordPress says nothing of a file that a block.json names and that is not there.
import path from 'node:path';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { isFile, isWithin } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import type { BuildContext } from '../../engine/job.ts';
import { withoutExtension } from '../entries/entries.ts';
import { destinationOf } from '../entries/sources.ts';
import type { Asset } from './assets.ts';
import { errorAt, isInPlace } from './find.ts';
import type { BlockJob } from './job.ts';

const BESIDE_SOURCES = 'Name it as "file:./build/…" in block.json, or give the pipeline another "dest".';

function sourceFault(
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
function phpFault(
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

export async function checkSources(context: BuildContext, job: BlockJob): Promise<Diagnostic[]> {
	const faults = [
		...job.assets.map((asset) => ({ keys: asset.keys, fault: sourceFault(job, asset) })),
		...['render', 'variations'].map((key) => ({ keys: [key], fault: phpFault(context, job, job.block.metadata[key]) })),
	];
	return Promise.all(faults.flatMap(({ keys, fault }) => (fault ? errorAt(job.block, keys, fault) : [])));
}

function resultFault(
	{ outputs, reads }: BuildContext,
	{ ready }: BlockJob,
	{ kind, written, output, sources }: Asset,
): Omit<Diagnostic, 'severity'> | undefined {
	const stem = path.basename(withoutExtension(output));
	const [source] = sources;
	if (source && !reads.has(source)) {
		const message = `"${written}" is made of what a script imports, which leaves out ${path.basename(source)}.`;
		return { message, hint: 'Import that too, or give it another name.' };
	}
	if (ready.has(output) || outputs.some((one) => one.path === output)) return undefined;
	if (source) return { message: `The Gulp plugins have renamed or dropped "${written}".` };
	const imported = stem.startsWith('style-')
		? `style.css or style.scss in ${stem.slice('style-'.length)}.js`
		: `a stylesheet in ${stem}.js`;
	const hint =
		kind === 'sheet' ? `Add ${stem}.css or ${stem}.scss, or import ${imported}.` : `Add ${stem}.js, .jsx, .ts or .tsx.`;
	return { message: `"${written}" has no source.`, hint };
}

export const checkResult = (context: BuildContext, job: BlockJob): Promise<Diagnostic[]> =>
	Promise.all(
		job.assets.flatMap((asset) => {
			const fault = asset.written && resultFault(context, job, asset);
			return fault ? errorAt(job.block, asset.keys, fault) : [];
		}),
	);
