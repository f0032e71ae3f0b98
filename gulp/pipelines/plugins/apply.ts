// A list of Gulp plugins as one step: files become Vinyls, pass each plugin that is for them, and come back.
import { statSync } from 'node:fs';
import path from 'node:path';
import type Vinyl from 'vinyl';
import type { GulpPlugin } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { type Diagnostic, messageOf } from '../../disk/diagnostic.ts';
import { globMatcher, isNegated, splitGlob } from '../../disk/globs.ts';
import { isFile, isFolder, isWithin, relativePath } from '../../disk/paths.ts';
import type { BuildContext } from '../../engine/job.ts';
import { noteImportedFiles } from './imported-files.ts';
import { mapOf, repairMap, textOf } from './repair-map.ts';
import { type SourceMap, withSources } from './source-map.ts';
import { pluginError, throughPlugin } from './stream.ts';

export interface Stage {
	project: Project;
	context: BuildContext;
	plugins: readonly GulpPlugin[];
	/** The Vinyl `base`. */
	base: string;
	/** The suffixes that the files are yet to get, with which `files` may name them too. */
	suffixes?: readonly string[];
	/** Whether the config gives the files their order, as for a joined entry. Otherwise a plugin may change it. */
	keepsOrder?: boolean;
}

export const withSuffix = (file: string, suffix: string): string =>
	file.slice(0, file.length - path.extname(file).length) + suffix + path.extname(file);

/** The test for whether a plugin is for a file, by its path from the base. */
export function filterOf({ files }: GulpPlugin, suffixes: readonly string[] = []): (relative: string) => boolean {
	const matches = globMatcher(files.length > 0 ? files : ['**/*']);
	return (relative) => matches(relative, ...suffixes.map((suffix) => withSuffix(relative, suffix)));
}

function noteReads({ project, context }: Stage, { reads }: GulpPlugin): void {
	for (const { base, glob } of reads.filter((pattern) => !isNegated(pattern)).map(splitGlob)) {
		const place = path.resolve(project.paths.theme, base);
		if (glob || isFolder(place)) context.folders.push({ folder: place, glob: glob || undefined });
		else context.reads.add(place);
	}
}

/** A result as a file under the stage's base, or nothing for a folder. */
async function accept({ project, base }: Stage, plugin: GulpPlugin, result: unknown): Promise<Vinyl | undefined> {
	const { default: File } = await import('vinyl');
	if (!File.isVinyl(result) || !result.path)
		throw pluginError(plugin, 'gave something that is not a Vinyl file with a path.');
	const file: Vinyl = result;
	if (!file.contents) return undefined;
	const place = path.resolve(base, file.relative);
	if (
		place === base ||
		!isWithin(base, place) ||
		file.relative.split(path.sep).includes(path.basename(project.paths.state))
	) {
		throw pluginError(plugin, `writes "${relativePath(base, place) || '.'}", which is outside its folder.`);
	}
	return Object.assign(file, { base, path: place });
}

/** How a plugin fails that cannot carry a source map on, as gulp-purgecss cannot. */
const TRIPPED_ON_MAP = /source ?map|Cannot read properties of undefined \(reading 'hasOwnProperty'\)/i;

/** Such a plugin gets the files again without their maps, which are then repaired as for one that ignores them. */
async function resultsOf({ project, context }: Stage, plugin: GulpPlugin, given: Vinyl[]): Promise<unknown[]> {
	const spare = given.some(mapOf) && given.map((file) => Object.assign(file.clone(), { sourceMap: undefined }));
	try {
		return await throughPlugin(project, plugin, given, context.reads);
	} catch (error) {
		if (!spare || !TRIPPED_ON_MAP.test(messageOf(error).replace(plugin.use, ''))) throw error;
		return throughPlugin(project, plugin, spare, context.reads);
	}
}

/** These hold back a file that they have seen before. Its output would be removed, as for any file that a plugin drops. */
const INCREMENTAL = /^gulp-(cached|changed|changed-in-place|newer)$/;

function refuseSkipping({ plugins }: Stage, plugin: GulpPlugin): void {
	if (!INCREMENTAL.test(plugin.use) || plugins.some(({ use }) => use === 'gulp-remember')) return;
	const hint = 'Take it out. Themewright has a cache of its own.';
	throw pluginError(plugin, 'holds back unchanged files, which would then be missing from the theme.', hint);
}

/**
 * gulp-sass-glob takes the file's own folder for part of the glob, so in `x [client]` it matches nothing and drops the
 * import. It is passed by there, which leaves the globs to us.
 */
function losesImports({ base }: Stage, plugin: GulpPlugin): boolean {
	if (plugin.use !== 'gulp-sass-glob' || !/\[.+\]|\{.*,.*\}|[+@!*?]\(.*\)/.test(base)) return false;
	if (plugin.with.length === 0) return true;
	const hint = 'Take it out, since Sass imports may be globs without it, or rename the folder.';
	throw pluginError(plugin, 'finds no file in a folder whose path has brackets.', hint);
}

/** A filter may mean it. A transform that calls its callback without the file, or too soon, does not. */
function gaveNothing({ use, setting }: GulpPlugin, base: string, [first, ...more]: { path: string }[]): Diagnostic {
	const subject = relativePath(base, first?.path ?? base) + (more.length > 0 ? ` and ${more.length} more` : '');
	return { severity: 'note', once: true, setting, message: `The Gulp plugin "${use}" gave no file for ${subject}.` };
}

/** All the files after a plugin. Its results take the places of the files that it was given, since order may matter. */
async function applyPlugin(stage: Stage, plugin: GulpPlugin, files: Vinyl[]): Promise<Vinyl[]> {
	const isFor = filterOf(plugin, stage.suffixes);
	const given = files.filter((file) => isFor(relativePath(stage.base, file.path)));
	if (given.length === 0 || losesImports(stage, plugin)) return files;
	const before = given.map((file) => {
		const map = structuredClone(mapOf(file));
		return {
			path: file.path,
			origin: file.history[0],
			place: files.indexOf(file),
			map,
			text: map ? textOf(file) : '',
		};
	});
	noteReads(stage, plugin);
	noteImportedFiles(stage.context, stage.project.paths.root, plugin, given);
	const results: Vinyl[] = [];
	const places: number[] = [];
	for (const result of await resultsOf(stage, plugin, given)) {
		const file = await accept(stage, plugin, result);
		if (!file) continue;
		const from = before[given.indexOf(file)] ?? before.find(({ origin }) => origin === file.history[0]);
		await repairMap(file, from ?? (before.length === 1 ? before[0] : undefined));
		results.push(file);
		places.push(from?.place ?? places.at(-1) ?? before[0]?.place ?? 0);
	}
	if (results.length < given.length) refuseSkipping(stage, plugin);
	if (results.length === 0) stage.context.diagnostics.push(gaveNothing(plugin, stage.base, before));
	if (!stage.keepsOrder) places.sort((a, b) => a - b);
	const placed = [
		...files.flatMap((file, place) => (given.includes(file) ? [] : { file, place })),
		...results.map((file, index) => ({ file, place: places[index] ?? 0 })),
	];
	return placed.sort((a, b) => a.place - b.place).map(({ file }) => file);
}

export interface PluginFile {
	path: string;
	contents: Buffer;
	/** One with no mappings says that the file is its own source. */
	map?: SourceMap;
	/** In a result: the path that it came in with, unless a plugin made it anew. */
	origin?: string;
}

/** For a job's settings: all of a plugin but its place in the config. */
export const pluginSettings = (plugins: readonly GulpPlugin[]): unknown =>
	plugins.map((plugin) => ({ ...plugin, setting: undefined }));

/** The paths that an earlier file has too. */
function repeated(files: Vinyl[]): string[] {
	const seen = new Set<string>();
	return files.map((file) => file.path).filter((file) => seen.has(file) || !seen.add(file));
}

/** Applies every plugin. Two files may share a name on the way, as before a plugin that joins them, but not at the end. */
async function applyInOrder(stage: Stage, files: Vinyl[]): Promise<Vinyl[]> {
	const culprits = new Map<string, GulpPlugin | undefined>(repeated(files).map((file) => [file, undefined]));
	for (const plugin of stage.plugins) {
		files = await applyPlugin(stage, plugin, files);
		for (const file of repeated(files)) if (!culprits.has(file)) culprits.set(file, plugin);
	}
	for (const file of repeated(files)) {
		const culprit = culprits.get(file);
		if (culprit) throw pluginError(culprit, `gives "${relativePath(stage.base, file)}" twice.`);
	}
	return files;
}

export async function applyPlugins(stage: Stage, given: PluginFile[]): Promise<PluginFile[]> {
	const { project, plugins, base } = stage;
	if (plugins.length === 0) return given.map((file) => ({ ...file, origin: file.path }));
	const { default: File } = await import('vinyl');
	const files = given.map(({ path: file, contents, map }): Vinyl => {
		// The form that gulp-sourcemaps gives a map, and so that plugins know.
		const sourceMap = map && {
			...withSources(map, (source) => relativePath(base, source)),
			version: 3,
			file: relativePath(base, file),
		};
		const stat = isFile(file) ? statSync(file) : undefined;
		return new File({
			cwd: project.paths.root,
			base,
			path: file,
			contents: Buffer.from(contents),
			stat,
			...(sourceMap && { sourceMap }),
		});
	});
	const givenPaths = new Set(given.map((file) => file.path));
	return (await applyInOrder(stage, files)).map((file) => {
		const map = mapOf(file);
		return {
			path: file.path,
			contents: file.contents as Buffer,
			map: map?.mappings ? withSources(map, (source) => path.resolve(base, source)) : undefined,
			origin: file.history.find((name) => givenPaths.has(name)),
		};
	});
}
