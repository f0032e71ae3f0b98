// Runs webpack, through webpack-stream, on the modules of one entry, or of all the entries that share code.
import { realpathSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type Vinyl from 'vinyl';
import type { Compilation, Configuration, Module, NormalModule, RuleSetRule, Stats } from 'webpack';
import { loadCommonJs, loadWithOwnCompilers } from '../../../disk/packages.ts';
import { isInNodeModules, packageOf, statOf } from '../../../disk/paths.ts';
import type { SourceMap } from '../../plugins/source-map.ts';
import { providedNotes } from '../classic.ts';
import { undefinedVariables } from '../free-names.ts';
import { namePlugins } from '../import-settings.ts';
import { listSheets } from '../imported-sheets.ts';
import {
	bytesByPackage,
	type Compiled,
	type Dependency,
	type Script,
	SCRIPT_NAME,
	type ScriptJob,
	STYLESHEET_NAME,
} from '../job.ts';
import { ENTRY_FILE, escapeQuestionMarks, moduleRules, noStatistics, portableNames, webpackConfig } from './config.ts';
import { diagnosticsOfBuild, fileOf } from './diagnostics.ts';
import { findExceptions, jqueryForPlugins } from './libraries.ts';
import { type LoadedFiles, loadModules, markSvgComponents } from './load-modules.ts';
import { reuseModules } from './reuse.ts';
import { entryFile, entryName, listModules, type ModulesByEntry, shareCode, withSharing } from './split.ts';
import { checkOutputs, type Customise, guardCustom } from './user-config.ts';
import { DEPENDENCIES_ENDING, dependenciesOf, wordpressGlobals } from './wordpress-globals.ts';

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
	modules: ModulesByEntry;
	/** By the name of the entry. */
	sheets: Map<string, string[]>;
}

/** Builds again for as long as a build shows that a library needs a rule of its own. */
async function build(
	job: ScriptJob,
	customise?: Customise,
	exceptions = new Map<string, RuleSetRule>(),
): Promise<Build> {
	const files: LoadedFiles = new Map();
	const sheets = new Map<string, string[]>();
	const modules: ModulesByEntry = new Map();
	const { sharing } = job;
	const base = sharing ? await withSharing(job, sharing, await webpackConfig(job)) : await webpackConfig(job);
	const config = customise ? await customise(base) : base;
	const rules = [...exceptions.values()];
	const result = await runWebpack({
		...config,
		module: { ...config.module, rules: [...rules, ...moduleRules(job, config.module?.rules)] },
		plugins: [
			portableNames(job),
			noStatistics,
			(sharing?.members ?? [job]).some(({ source }) => source.includes('?')) && escapeQuestionMarks,
			listModules(modules),
			sharing && shareCode(job, sharing, modules),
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
	return exceptions.size > rules.length ? build(job, customise, exceptions) : { ...result, files, sheets, modules };
}

/** A module that webpack has joined from several, and those. */
const withInner = (modules: Iterable<Module>): Module[] =>
	[...modules].flatMap((module) => (module as { modules?: Module[] }).modules ?? module);

function noteReads(job: ScriptJob, compilation: Compilation): void {
	// webpack names a module by its real path. The path that led there is among the dependencies.
	const bundled = new Set(withInner(compilation.modules).map(fileOf));
	for (const file of compilation.fileDependencies) {
		const stats = statOf(file);
		// webpack also lists each folder on the way to a file.
		if (!stats?.isDirectory()) job.reads.add(file);
		if (!isInNodeModules(file) && stats?.isFile() && bundled.has(realpathSync(file))) job.inputs.add(file);
	}
	for (const file of compilation.missingDependencies) job.reads.add(file);
}

const jsonIn = <Value>({ emitted }: Build, name: string): Value | undefined =>
	emitted.has(name) ? (JSON.parse(String(emitted.get(name))) as Value) : undefined;

function scriptOf(result: Build, name: string, file: string): Script {
	const { chunks, chunkGraph } = result.stats.compilation;
	const chunk = [...chunks].find(({ files }) => [...files].some((one) => one.replace(/\?.*/, '') === name));
	const sizes = withInner(chunk ? chunkGraph.getChunkModulesIterable(chunk) : []).flatMap((module) => {
		const source = fileOf(module);
		return source && !STYLESHEET_NAME.test(source) ? [[packageOf(source), module.size('javascript')] as const] : [];
	});
	return {
		path: file,
		code: withoutBuildPaths(String(result.emitted.get(name)), result.files),
		map: jsonIn<SourceMap>(result, `${name}.map`),
		packages: bytesByPackage(sizes),
	};
}

/** What one entry has to itself. `name` and `file` are what webpack calls it. */
function ownPart(job: ScriptJob, result: Build, name: string, file: string): Compiled {
	const { compilation } = result.stats;
	const modules = [...(result.modules.get(name) ?? [])];
	const resources = new Set(modules.map((module) => (module as Partial<NormalModule>).resource));
	const jquery = jqueryForPlugins(job, new Map([...result.files].filter(([resource]) => resources.has(resource))));
	const initial = (compilation.entrypoints.get(name)?.getFiles() ?? []).filter((one) => one.endsWith('.js'));
	const listed = initial.flatMap(
		(one) => jsonIn<{ dependencies: Dependency[] }>(result, one + DEPENDENCIES_ENDING)?.dependencies ?? [],
	);
	return {
		scripts: result.emitted.has(file) ? [scriptOf(result, file, job.output)] : [],
		media: [],
		sheets: result.sheets.get(name) ?? [],
		dependencies: dependenciesOf(job, [...listed, ...jquery.handles]),
		modules: [...new Set(modules.flatMap((module) => fileOf(module) ?? []))].filter(
			(one) => SCRIPT_NAME.test(one) && !isInNodeModules(one),
		),
		startsAfter: initial.filter((one) => one !== file).map((one) => path.join(job.entry.pipeline.dest, one)),
		folders: [],
		diagnostics: jquery.diagnostics,
	};
}

/**
 * Bundles an entry with all that it imports. Where that fails, the result has diagnostics and no scripts. Entries that
 * share code each get a result, and a last one holds all the other files.
 */
export async function bundle(job: ScriptJob): Promise<Compiled[]> {
	const isCustom = Boolean(job.run.project.config.dev.scripts.webpack);
	const result = await (isCustom ? guardCustom(job, (customise) => build(job, customise)) : build(job));
	const { stats, emitted, files } = result;
	const { compilation } = stats;
	const entries = job.sharing?.members.map((member) => ({
		member,
		name: entryName(member),
		file: entryFile(member),
	})) ?? [{ member: job, name: 'main', file: ENTRY_FILE }];
	const entryFiles = entries.map(({ file }) => file);
	noteReads(job, compilation);
	if (isCustom) checkOutputs(job, compilation, [...emitted.keys()], entryFiles);

	const folder = path.dirname(job.output);
	const isOfEntry = (name: string): boolean => entryFiles.includes(name.replace(/\.map$/, ''));
	const names = [...emitted.keys()].filter((name) => !isOfEntry(name) && !name.endsWith(DEPENDENCIES_ENDING)).sort();
	const isScript = (name: string): boolean => /^[^/]+\.js$/.test(name);
	const rest = {
		scripts: names.filter(isScript).map((name) => scriptOf(result, name, path.join(folder, name))),
		media: names
			.filter((name) => !isScript(name.replace(/\.map$/, '')))
			.map((name) => ({
				path: path.join(folder, name),
				contents: emitted.get(name) ?? '',
				// Two entries may make one file only if its name comes from its contents.
				shared: Boolean(compilation.getAsset(name)?.info.immutable) || name.startsWith('media/'),
			})),
		folders: [...compilation.contextDependencies],
		diagnostics: [
			...(await diagnosticsOfBuild(job, compilation, files)),
			...(await providedNotes(job)),
			...[...files].flatMap(([file, one]) =>
				one && SCRIPT_NAME.test(file) && !isCustom ? undefinedVariables(job, file, one.text) : [],
			),
		],
	};
	const parts = entries.map(({ member, name, file }) => ownPart(member, result, name, file));
	if (job.sharing) return [...parts, { ...rest, sheets: [], dependencies: [], modules: [] }];
	return parts.map((own) => ({
		...own,
		...rest,
		scripts: [...own.scripts, ...rest.scripts],
		diagnostics: [...rest.diagnostics, ...own.diagnostics],
	}));
}
