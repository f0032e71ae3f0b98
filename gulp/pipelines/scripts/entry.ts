import path from 'node:path';
import { hashOf } from '../../disk/hash.ts';
import { diagnosticsOf, isError } from '../../project/diagnostic.ts';
import { relativePath } from '../../project/paths.ts';
import type { Output } from '../../run/outputs/output.ts';
import { seal } from '../../run/outputs/seal.ts';
import type { Result } from '../../run/unit.ts';
import type { SourceMap } from '../plugins/source-map.ts';
import { bundle } from './bundle.ts';
import { compileClassic } from './classic.ts';
import type { Compiled, Job, Script } from './job.ts';
import { minify } from './minify.ts';
import { VERSION_MARK } from './names.ts';
import { isFromPackage, readScript } from './source.ts';

/** Paths from the project. */
export interface ScriptData {
	output: string;
	modules: string[];
}

const sealed = (file: string, text: string): Output => ({ path: file, contents: seal(file, text) });

function mapText(job: Job, file: string, { sources, sourcesContent, names, mappings }: SourceMap): string {
	const address = (source: string): string => {
		const original = path.resolve(job.run.project.paths.theme, source);
		if (!job.reads.has(original) || isFromPackage(original)) return `webpack:///${source}`;
		return relativePath(path.dirname(file), original).replace(/[%#?]/g, encodeURIComponent);
	};
	return JSON.stringify({
		version: 3,
		file: path.basename(file),
		sources: sources.map(address),
		sourcesContent,
		names,
		mappings,
	});
}

function scriptOutputs(job: Job, { path: file, code, map }: Script, version: string): Output[] {
	const stamp = (text: string): string => text.replaceAll(VERSION_MARK, version);
	if (!map || job.settings.prod) return [sealed(file, stamp(code))];
	const comment = `//# sourceMappingURL=${encodeURIComponent(path.basename(file))}.map\n`;
	return [sealed(file, `${stamp(code).trimEnd()}\n${comment}`), sealed(`${file}.map`, stamp(mapText(job, file, map)))];
}

function assetFile({ output }: Job, dependencies: string[], version: string): Output {
	const handles = dependencies.map((handle) => `'${handle.replace(/['\\]/g, '\\$&')}'`).join(', ');
	const php = `<?php return array('dependencies' => array(${handles}), 'version' => '${version}');\n`;
	return sealed(output.replace(/\.js$/, '.asset.php'), php);
}

async function outputsOf(job: Job, compiled: Compiled): Promise<Output[]> {
	const { settings, run, output } = job;
	const scripts = await Promise.all(
		compiled.scripts.map(async (script) =>
			settings.minify ? { ...script, code: await minify(job, script.code) } : script,
		),
	);
	// One version for the entry and its chunks: it is in their addresses, and in the global through which they meet.
	const owner = scripts.length > 1 ? [settings.theme, relativePath(run.project.paths.theme, output)] : [];
	const version = hashOf(JSON.stringify([owner, scripts.map(({ code }) => code)])).slice(0, VERSION_MARK.length);
	return [
		...scripts.flatMap((script) => scriptOutputs(job, script, version)),
		assetFile(job, compiled.dependencies, version),
		...compiled.media,
	];
}

/** Builds one entry: the script, its chunks, their source maps and the .asset.php. */
export async function buildEntry(job: Job): Promise<Result<ScriptData>> {
	const { reads, source, output } = job;
	const relative = (file: string): string => relativePath(job.run.project.paths.root, file);
	try {
		const given = { file: source, name: source, text: readScript(source) };
		job.sources = [given];
		const compiled = (await compileClassic(job, given)) ?? (await bundle(job));
		const { suffix } = job.run.project.paths.scripts;
		for (const chunk of compiled.scripts.slice(1)) {
			const stem = path.basename(chunk.path, '.js');
			chunk.path = path.join(path.dirname(chunk.path), `${stem}${suffix}.js`);
			for (const one of compiled.scripts) one.code = one.code.replaceAll(`${stem}.js?ver=`, `${stem}${suffix}.js?ver=`);
		}
		const { diagnostics, modules } = compiled;
		const folders = compiled.folders.map((folder) => ({ folder }));
		if (diagnostics.some(isError)) return { reads, folders, diagnostics };
		const data = { output: relative(output), modules: modules.map(relative) };
		return { outputs: await outputsOf(job, compiled), reads, folders, diagnostics, data };
	} catch (error) {
		// With the reads, so that `watch` sees a broken Babel config being mended.
		return { reads, diagnostics: diagnosticsOf(error) };
	}
}
