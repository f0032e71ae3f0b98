// Runs webpack, through webpack-stream, on the modules of one entry.
import { realpathSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type Vinyl from 'vinyl';
import type { Configuration, RuleSetRule, Stats } from 'webpack';
import { loadCommonJs, loadWithOwnCompilers } from '../../../disk/packages.ts';
import { isInNodeModules, statOf } from '../../../disk/paths.ts';
import type { SourceMap } from '../../plugins/source-map.ts';
import { providedNotes } from '../classic.ts';
import { undefinedVariables } from '../free-names.ts';
import { namePlugins } from '../import-settings.ts';
import { listSheets } from '../imported-sheets.ts';
import { type Compiled, type Dependency, type Script, SCRIPT_NAME, type ScriptJob } from '../job.ts';
import { ENTRY_FILE, escapeQuestionMarks, moduleRules, noStatistics, portableNames, webpackConfig } from './config.ts';
import { diagnosticsOfBuild, fileOf } from './diagnostics.ts';
import { findExceptions, jqueryForPlugins } from './libraries.ts';
import { type LoadedFiles, loadModules, markSvgComponents, reuseModules } from './load-modules.ts';
import { checkOutputs, type Customise, guardCustom } from './user-config.ts';
import { DEPENDENCIES_FILE, dependenciesOf, wordpressGlobals } from './wordpress-globals.ts';

/** Its published types are those of webpack 4. */
type WebpackStream = (
	config: Configuration,
	webpack: unknown,
	done: (error: null, stats: Stats) => void,
) => NodeJS.ReadableStream;

/** webpack-stream leaves the query of a chunk's address in its file name. */
const nameOf = (file: Vinyl): string => file.relative.replaceAll(path.sep, '/').replace(/\?.*/, '');

async function runWebpack(config: Configuration): Promise<{ stats: Stats; emitted: Map<string, Buffer> }> {
	const webpackStream = loadWithOwnCompilers('webpack-stream') as WebpackStream;
	const emitted = new Map<string, Buffer>();
	const stats = await new Promise<Stats>((resolve, reject) => {
		webpackStream(config, loadCommonJs('webpack'), (_, result) => resolve(result))
			.on('data', (file: Vinyl) => emitted.set(nameOf(file), file.contents as Buffer))
			.on('error', reject);
	});
	// webpack-stream never closes its compiler.
	await new Promise((resolve) => stats.compilation.compiler.close(resolve));
	return { stats, emitted };
}

const OWN_ADDRESS =
	'String(self.document && self.document.currentScript && self.document.currentScript.src || self.location)';

/** For `import.meta.url`, webpack writes the source's path on this machine, and has no setting for another value. */
function withoutBuildPaths(code: string, files: LoadedFiles): string {
	if (!code.includes('"file:')) return code;
	const literals = new Set([...files.keys()].map((resource) => JSON.stringify(pathToFileURL(resource).href)));
	return code.replace(/"file:[^"\n]+"/g, (literal) => (literals.has(literal) ? OWN_ADDRESS : literal));
}

interface Build extends Awaited<ReturnType<typeof runWebpack>> {
	files: LoadedFiles;
	sheets: string[];
}

/** Builds again for as long as a build shows that a library needs a rule of its own. */
async function build(
	job: ScriptJob,
	customise?: Customise,
	exceptions = new Map<string, RuleSetRule>(),
): Promise<Build> {
	const files: LoadedFiles = new Map();
	const sheets: string[] = [];
	const base = await webpackConfig(job);
	const config = customise ? await customise(base) : base;
	const rules = [...exceptions.values()];
	const result = await runWebpack({
		...config,
		module: { ...config.module, rules: [...rules, ...moduleRules(job, config.module?.rules)] },
		plugins: [
			portableNames(job),
			noStatistics,
			job.source.includes('?') && escapeQuestionMarks,
			loadModules(job, files),
			markSvgComponents((file) => files.get(file)?.text),
			findExceptions(files, exceptions),
			listSheets((resource) => Boolean(files.get(resource)?.isSheet), sheets),
			...wordpressGlobals(job),
			...namePlugins(job),
			// We cannot see what a user's loaders and plugins make a module from.
			!customise && rules.length === 0 && reuseModules(job, files),
			...(config.plugins ?? []),
		],
	});
	return exceptions.size > rules.length ? build(job, customise, exceptions) : { ...result, files, sheets };
}

/** Bundles an entry with all that it imports. Where that fails, the result has diagnostics and no scripts. */
export async function bundle(job: ScriptJob): Promise<Compiled> {
	const isCustom = Boolean(job.run.project.config.dev.scripts.webpack);
	const { stats, emitted, files, sheets } = await (isCustom
		? guardCustom(job, (customise) => build(job, customise))
		: build(job));
	const { compilation } = stats;

	// webpack also lists each folder on the way to a file.
	for (const file of compilation.fileDependencies) if (!statOf(file)?.isDirectory()) job.reads.add(file);
	for (const file of compilation.missingDependencies) job.reads.add(file);
	if (isCustom) checkOutputs(job, compilation, [...emitted.keys()]);

	const folder = path.dirname(job.output);
	const json = <Value>(name: string): Value | undefined =>
		emitted.has(name) ? (JSON.parse(String(emitted.get(name))) as Value) : undefined;
	const script = (name: string): Script => ({
		path: name === ENTRY_FILE ? job.output : path.join(folder, name),
		code: withoutBuildPaths(String(emitted.get(name)), files),
		map: json<SourceMap>(`${name}.map`),
	});
	const names = [...emitted.keys()].sort(
		(a, b) => Number(b === ENTRY_FILE) - Number(a === ENTRY_FILE) || (a < b ? -1 : 1),
	);
	const isScript = (name: string): boolean => /^[^/]+\.js$/.test(name);
	const isMedia = (name: string): boolean => !isScript(name.replace(/\.map$/, '')) && name !== DEPENDENCIES_FILE;
	const modules = [...compilation.modules].flatMap((module) => [
		module,
		...((module as { modules?: [] }).modules ?? []),
	]);
	// webpack names a module by its real path. The path that led there is among the dependencies.
	const bundled = new Set(modules.map(fileOf));
	for (const file of compilation.fileDependencies)
		if (!isInNodeModules(file) && statOf(file)?.isFile() && bundled.has(realpathSync(file))) job.inputs.add(file);
	const listed = json<{ dependencies: Dependency[] }>(DEPENDENCIES_FILE)?.dependencies ?? [];
	const jquery = jqueryForPlugins(job, files);
	return {
		scripts: names.filter(isScript).map(script),
		media: names.filter(isMedia).map((name) => ({
			path: path.join(folder, name),
			contents: emitted.get(name) ?? '',
			// Two entries may make one file only if its name comes from its contents.
			shared: Boolean(compilation.getAsset(name)?.info.immutable) || name.startsWith('media/'),
		})),
		sheets,
		dependencies: dependenciesOf(job, [...listed, ...jquery.handles]),
		modules: [...new Set(modules.flatMap((module) => fileOf(module) ?? []))].filter(
			(file) => SCRIPT_NAME.test(file) && !isInNodeModules(file),
		),
		folders: [...compilation.contextDependencies],
		diagnostics: [
			...(await diagnosticsOfBuild(job, compilation, files)),
			...(await providedNotes(job)),
			...jquery.diagnostics,
			...[...files].flatMap(([file, one]) =>
				one && SCRIPT_NAME.test(file) && !isCustom ? undefinedVariables(job, file, one.text) : [],
			),
		],
	};
}
