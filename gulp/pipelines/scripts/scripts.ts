// The scripts pipeline, for one entry: Gulp plugins on sources -> compile -> Gulp plugins on output -> minify or
// source map -> imported stylesheets -> .asset.php.
import path from 'node:path';
import { isError, UserError } from '../../disk/diagnostic.ts';
import { hashOf } from '../../disk/hash.ts';
import { isInNodeModules, relativePath } from '../../disk/paths.ts';
import type { BuildContext, Output } from '../../engine/job.ts';
import { sign } from '../../engine/signature.ts';
import { parseJavaScript } from '../../parsers/javascript.ts';
import { phpString, phpValue } from '../../parsers/php/literal.ts';
import { withoutExtension } from '../entries/entries.ts';
import { outputStage, pluginsOnSources, type Variant, variantsOf } from '../entries/steps.ts';
import { applyPlugins, type PluginFile, withSuffix } from '../plugins/apply.ts';
import type { SourceMap } from '../plugins/source-map.ts';
import { compileSources } from './compile.ts';
import { buildImportedSheets } from './imported-sheets.ts';
import {
	type Built,
	type Compiled,
	type Finished,
	LANGUAGE,
	type Script,
	type ScriptData,
	type ScriptJob,
} from './job.ts';
import { minify } from './minify.ts';
import { portablePath, VERSION_MARK } from './webpack/config.ts';

const isScript = (file: PluginFile): boolean => /\.js$/i.test(file.path);

/**
 * The scripts that the Gulp plugins make of a compiled one. Any other file that they make is an output as it is.
 * A chunk passes them too, but keeps its name and follows its entry, which loads it by that.
 */
export async function pluginsOnOutput(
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
	const through = async ({ path: file, code, map, packages }: Script): Promise<Script[]> => {
		const results = await applyPlugins(stage, [{ path: file, contents: Buffer.from(code), map }]);
		context.outputs.push(
			...results.filter((result) => !isScript(result)).map(({ path: other, contents }) => ({ path: other, contents })),
		);
		return results.filter(isScript).map((result) => {
			const after = result.contents.toString();
			isRewritten ||= !after.includes(code);
			if (after !== code && !parseJavaScript(after, { ecmaVersion: 'latest' }))
				refuse(`${path.basename(file)} is not valid JavaScript`);
			return { path: result.path, code: after, map: result.map, packages };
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

export const signed = (file: string, text: string): Output => ({ path: file, contents: sign(file, text) });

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

/** `withVersions` puts the versions in place of their marks. */
export function scriptOutputs(
	job: ScriptJob,
	{ path: file, code, map, packages }: Script,
	withVersions: (text: string) => string,
): Output[] {
	const script = (text: string): Output => ({ ...signed(file, text), packages });
	if (!map || !job.settings.maps) return [script(withVersions(code))];
	const comment = `//# sourceMappingURL=${encodeURIComponent(path.basename(file))}.map\n`;
	return [
		script(job.settings.prod ? withVersions(code) : `${withVersions(code).trimEnd()}\n${comment}`),
		signed(`${file}.map`, withVersions(mapText(job, file, map))),
	];
}

/** `files` are the built script, and then those that it loads. */
export function describeScript(job: ScriptJob, built: Built, stem: string, files: string[], version: string): Finished {
	const relative = (file: string): string => relativePath(job.run.project.paths.root, file);
	const isChanged = built.isRewritten || job.sources.some(({ map }) => map);
	return {
		output: relative(files[0] ?? ''),
		modules: (isChanged ? files : built.modules).map(relative).sort(),
		entry: relative(job.entry.stem),
		stem: relative(stem),
		sheets: built.sheets.map(relative),
		dependencies: built.dependencies,
		version,
	};
}

/** Adds a script to the outputs under one suffix, with its chunks and their source maps. */
async function finish(
	job: ScriptJob,
	context: BuildContext,
	built: Built,
	{ stem, suffix, mayMinify }: Variant,
): Promise<Finished> {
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
	const withVersion = (text: string): string => text.replaceAll(VERSION_MARK, version);
	context.outputs.push(...scripts.flatMap((script) => scriptOutputs(job, script, withVersion)), ...built.media);
	const files = scripts.map((script) => script.path);
	return describeScript(job, built, stem, files, version);
}

type Target = Pick<ScriptJob, 'run' | 'entry' | 'settings'>;

function assetFile({ run, settings }: Target, script: Finished, sheets: Output[]): Output {
	const { output, dependencies, registry } = script;
	// A theme enqueues the sheet with the script's version. The script itself stays as it is, so `dev` can swap the sheet.
	const styles = sheets.flatMap((sheet) => (sheet.path.endsWith('.css') && 'contents' in sheet ? sheet.contents : []));
	const version =
		styles.length > 0 ? hashOf([script.version, ...styles].join()).slice(0, VERSION_MARK.length) : script.version;
	const asset = { dependencies, version, ...(settings.isModule && { type: 'module' }) };
	// WordPress leaves out in silence a script whose dependency nobody has registered.
	const way = registry && path.posix.relative(path.posix.dirname(output), registry);
	const register = way ? `require __DIR__ . ${phpString(`/${way}`)}; ` : '';
	const file = path.resolve(run.project.paths.root, output.replace(/\.js$/, '.asset.php'));
	return signed(file, `<?php ${register}return ${phpValue(asset)};\n`);
}

/** Adds what goes with an entry's finished scripts: the sheets that they import, and each one's .asset.php. */
export async function addSheetsAndAssetFiles(
	target: Target,
	context: BuildContext,
	scripts: Finished[],
): Promise<void> {
	const absolute = (file: string): string => path.resolve(target.run.project.paths.root, file);
	const sheetsByStem = new Map<string, Output[]>();
	for (const script of scripts) {
		const { stem, sheets: files } = script;
		const sheets =
			sheetsByStem.get(stem) ?? (await buildImportedSheets(target, context, absolute(stem), files.map(absolute)));
		sheetsByStem.set(stem, sheets);
		context.outputs.push(assetFile(target, script, sheets));
	}
}

/** What an entry comes to after the Gulp plugins on sources, which may make several scripts of it. */
export async function scriptJobs(target: Target, context: BuildContext): Promise<(ScriptJob & { stem: string })[]> {
	const { run, entry } = target;
	const { reads, inputs } = context;
	return (await pluginsOnSources(run.project, context, entry, LANGUAGE)).map(({ stem, sources }) => {
		const output = `${stem}${entry.suffixes.at(-1)}.js`;
		return { ...target, stem, source: sources[0].file, sources, output, reads, inputs };
	});
}

export async function buildScript(target: Target, context: BuildContext): Promise<ScriptData[]> {
	const scripts: Finished[] = [];
	for (const job of await scriptJobs(target, context)) {
		const [compiled] = await compileSources(job, context);
		if (!compiled || context.diagnostics.some(isError)) break;
		for (const built of await pluginsOnOutput(job, context, job.stem, compiled))
			for (const variant of variantsOf(job.entry, job.stem, built.stem))
				scripts.push(await finish(job, context, built, variant));
	}
	await addSheetsAndAssetFiles(target, context, scripts);
	return scripts.map(({ output, modules }) => ({ output, modules }));
}
