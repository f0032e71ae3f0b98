import path from 'node:path';
import { hashOf } from '../../disk/hash.ts';
import { relativePath } from '../../disk/paths.ts';
import type { BuildContext, Output } from '../../engine/job.ts';
import { sign } from '../../engine/signature.ts';
import { phpValue } from '../../parsers/php/literal.ts';
import type { Variant } from '../entries/variants.ts';
import { withSuffix } from '../plugins/apply.ts';
import type { SourceMap } from '../plugins/source-map.ts';
import type { Built, Dependency, Script, ScriptJob } from './job.ts';
import { minify } from './minify.ts';
import { portablePath, VERSION_MARK } from './names.ts';
import { isFromPackage } from './source.ts';

const signed = (file: string, text: string): Output => ({ path: file, contents: sign(file, text) });

function mapText(job: ScriptJob, file: string, { sources, sourcesContent, names, mappings }: SourceMap): string {
	const address = (source: string): string =>
		job.reads.has(source) && !isFromPackage(source)
			? relativePath(path.dirname(file), source).replace(/[%#?]/g, encodeURIComponent)
			: `webpack:///${portablePath(job, source)}`;
	return JSON.stringify({
		version: 3,
		file: path.basename(file),
		sources: sources.map(address),
		sourcesContent,
		names,
		mappings,
	});
}

function scriptOutputs(job: ScriptJob, { path: file, code, map }: Script, version: string): Output[] {
	const stamp = (text: string): string => text.replaceAll(VERSION_MARK, version);
	if (!map || job.settings.prod) return [signed(file, stamp(code))];
	const comment = `//# sourceMappingURL=${encodeURIComponent(path.basename(file))}.map\n`;
	return [signed(file, `${stamp(code).trimEnd()}\n${comment}`), signed(`${file}.map`, stamp(mapText(job, file, map)))];
}

function assetFile({ settings }: ScriptJob, script: string, dependencies: Dependency[], version: string): Output {
	const asset = { dependencies, version, ...(settings.isModule && { type: 'module' }) };
	return signed(script.replace(/\.js$/, '.asset.php'), `<?php return ${phpValue(asset)};\n`);
}

/** Adds a script to the outputs under one suffix, with its chunks, their source maps and the .asset.php. Returns its scripts' paths. */
export async function finish(
	job: ScriptJob,
	context: BuildContext,
	built: Built,
	{ stem, suffix, mayMinify }: Variant,
	sheets: Output[],
): Promise<string[]> {
	const { settings, run } = job;
	const output = `${stem}${suffix}.js`;
	const chunks = built.scripts.slice(1).map((chunk) => path.basename(chunk.path));
	const askForSuffix = (code: string, chunk: string): string =>
		code.replaceAll(`${chunk}?ver=`, () => `${withSuffix(chunk, suffix)}?ver=`);
	const scripts = await Promise.all(
		built.scripts.map(async (script, index) => {
			const code = chunks.reduce(askForSuffix, script.code);
			const file = index === 0 ? output : withSuffix(script.path, suffix);
			return { ...script, path: file, code: settings.minify && mayMinify ? await minify(job, code) : code };
		}),
	);
	// One version for the entry and its chunks: it is in their addresses, and in the global through which they meet.
	const owner = scripts.length > 1 ? [settings.theme, relativePath(run.project.paths.theme, output)] : [];
	const version = hashOf(JSON.stringify([owner, scripts.map(({ code }) => code)])).slice(0, VERSION_MARK.length);
	// A theme enqueues the sheet with the script's version. The script itself stays as it is, so `dev` can swap the sheet.
	const styles = sheets.flatMap((sheet) => (sheet.path.endsWith('.css') && 'contents' in sheet ? sheet.contents : []));
	const assetVersion = styles.length > 0 ? hashOf([version, ...styles].join()).slice(0, version.length) : version;
	context.outputs.push(
		...scripts.flatMap((script) => scriptOutputs(job, script, version)),
		assetFile(job, output, built.dependencies, assetVersion),
		...built.media,
	);
	return scripts.map((script) => script.path);
}
