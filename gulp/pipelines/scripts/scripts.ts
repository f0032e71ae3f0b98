// The scripts pipeline, for one entry: Gulp plugins on sources -> compile -> Gulp plugins on output -> imported
// stylesheets -> minify or source map -> .asset.php.
import path from 'node:path';
import { isError, UserError } from '../../disk/diagnostic.ts';
import { hashOf } from '../../disk/hash.ts';
import { isInNodeModules, relativePath } from '../../disk/paths.ts';
import type { BuildContext, Output } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import { sign } from '../../engine/signature.ts';
import { parseJavaScript } from '../../parsers/javascript.ts';
import { phpValue } from '../../parsers/php/literal.ts';
import { type Entry, withoutExtension } from '../entries/entries.ts';
import { outputStage, pluginsOnSources, type Variant, variantsOf } from '../entries/steps.ts';
import { applyPlugins, type PluginFile, withSuffix } from '../plugins/apply.ts';
import type { SourceMap } from '../plugins/source-map.ts';
import { compileSources } from './compile.ts';
import { buildImportedSheets } from './imported-sheets.ts';
import {
	type Built,
	type Compiled,
	type Dependency,
	LANGUAGE,
	type Script,
	type ScriptJob,
	type Settings,
} from './job.ts';
import { minify } from './minify.ts';
import { portablePath, VERSION_MARK } from './webpack/config.ts';

const isScript = (file: PluginFile): boolean => /\.js$/i.test(file.path);

/**
 * The scripts that the Gulp plugins make of a compiled one. Any other file that they make is an output as it is.
 * A chunk passes them too, but keeps its name and follows its entry, which loads it by that.
 */
async function pluginsOnOutput(
	job: ScriptJob,
	context: BuildContext,
	stem: string,
	compiled: Compiled,
): Promise<Built[]> {
	const { entry } = job;
	const stage = outputStage(job.run.project, context, entry);
	if (stage.plugins.length === 0) return [{ ...compiled, stem, isRewritten: false }];
	const refuse = (reason: string): never => {
		const names = stage.plugins.map(({ use }) => `"${use}"`).join(', ');
		throw new UserError({
			setting: entry.pipeline.settings.plugins,
			message: `After the Gulp plugins (${names}), ${reason}.`,
		});
	};

	let isRewritten = false;
	const through = async ({ path: file, code, map }: Script): Promise<Script[]> => {
		const results = await applyPlugins(stage, [{ path: file, contents: Buffer.from(code), map }]);
		context.outputs.push(
			...results.filter((result) => !isScript(result)).map(({ path: other, contents }) => ({ path: other, contents })),
		);
		return results.filter(isScript).map((result) => {
			const after = result.contents.toString();
			isRewritten ||= !after.includes(code);
			if (after !== code && !parseJavaScript(after, { ecmaVersion: 'latest' }))
				refuse(`${path.basename(file)} is not valid JavaScript`);
			return { path: result.path, code: after, map: result.map };
		});
	};

	const [head, ...chunks] = compiled.scripts as [Script, ...Script[]];
	const heads = await through({ ...head, path: `${stem}.js` });
	const passed: Script[] = [];
	for (const chunk of heads.length > 0 ? chunks : []) {
		const [result = refuse(`the chunk ${path.basename(chunk.path)} is gone`)] = await through(chunk);
		passed.push({ ...result, path: chunk.path });
	}
	return heads.map((script) => {
		const beside = <File extends { path: string }>(file: File): File => ({
			...file,
			path: path.join(path.dirname(script.path), relativePath(path.dirname(stem), file.path)),
		});
		return {
			...compiled,
			stem: withoutExtension(script.path),
			isRewritten,
			scripts: [script, ...passed.map(beside)],
			media: compiled.media.map(beside),
		};
	});
}

const signed = (file: string, text: string): Output => ({ path: file, contents: sign(file, text) });

function mapText(job: ScriptJob, file: string, { sources, sourcesContent, names, mappings }: SourceMap): string {
	const address = (source: string): string =>
		job.reads.has(source) && !isInNodeModules(source)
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
	const withVersion = (text: string): string => text.replaceAll(VERSION_MARK, version);
	if (!map || !job.settings.maps) return [signed(file, withVersion(code))];
	const comment = `//# sourceMappingURL=${encodeURIComponent(path.basename(file))}.map\n`;
	return [
		signed(file, job.settings.prod ? withVersion(code) : `${withVersion(code).trimEnd()}\n${comment}`),
		signed(`${file}.map`, withVersion(mapText(job, file, map))),
	];
}

function assetFile({ settings }: ScriptJob, script: string, dependencies: Dependency[], version: string): Output {
	const asset = { dependencies, version, ...(settings.isModule && { type: 'module' }) };
	return signed(script.replace(/\.js$/, '.asset.php'), `<?php return ${phpValue(asset)};\n`);
}

/**
 * Adds a script to the outputs under one suffix, with its chunks, their source maps and the .asset.php. Returns its
 * scripts' paths.
 */
async function finish(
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
			const named = { ...script, path: file, code };
			return settings.minify && mayMinify ? minify(job, named) : named;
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

/** What a built script is made of, for the POT. Paths start at the project. */
export interface ScriptData {
	/** The file that WordPress enqueues. */
	output: string;
	/**
	 * The sources and all the scripts that they import, lazy chunks included and npm packages left out. Where a plugin has
	 * changed the code, the sources no longer say what it asks for, and these are the built script and its chunks.
	 */
	modules: string[];
}

function scriptData({ run, sources }: ScriptJob, { modules, isRewritten }: Built, files: string[]): ScriptData {
	const relative = (file: string): string => relativePath(run.project.paths.root, file);
	const isChanged = isRewritten || sources.some(({ map }) => map);
	return { output: relative(files[0] ?? ''), modules: (isChanged ? files : modules).map(relative).sort() };
}

export async function buildScript(
	run: Run,
	context: BuildContext,
	entry: Entry,
	settings: Settings,
): Promise<ScriptData[]> {
	const data: ScriptData[] = [];
	for (const { stem, sources } of await pluginsOnSources(run.project, context, entry, LANGUAGE)) {
		const output = `${stem}${entry.suffixes.at(-1)}.js`;
		const job: ScriptJob = {
			run,
			entry,
			source: sources[0].file,
			sources,
			output,
			settings,
			reads: context.reads,
			inputs: context.inputs,
		};
		const compiled = await compileSources(job, context);
		if (context.diagnostics.some(isError)) break;
		for (const built of await pluginsOnOutput(job, context, stem, compiled)) {
			const variants = variantsOf(entry, stem, built.stem);
			const sheets = await buildImportedSheets(job, context, variants[0]?.stem ?? stem, built.sheets);
			for (const variant of variants) {
				const files = await finish(job, context, built, variant, sheets);
				data.push(scriptData(job, built, files));
			}
		}
	}
	return data;
}
