// A list of Gulp plugins as one step: files become Vinyls, pass each plugin that is for them, and come back.
import { statSync } from 'node:fs';
import path from 'node:path';
import type Vinyl from 'vinyl';
import { globMatcher, splitGlob } from '../../disk/globs.ts';
import { isFile, isFolder, isWithin, relativePath } from '../../project/paths.ts';
import type { GulpPlugin } from '../../project/pipelines.ts';
import type { Project } from '../../project/project.ts';
import type { Trail } from '../../run/trail.ts';
import { mapOf, mendMap, textOf } from './mend-map.ts';
import { type SourceMap, withSources } from './source-map.ts';
import { pluginFault, throughPlugin } from './stream.ts';

export interface PluginFile {
	path: string;
	contents: Buffer;
	/** One with no mappings says that the file is its own source. */
	map?: SourceMap;
	/** In a result: the path that it came in with, unless a plugin made it anew. */
	origin?: string;
}

export interface Stage {
	project: Project;
	trail: Trail;
	plugins: readonly GulpPlugin[];
	/** The Vinyl `base`. */
	base: string;
	/** The suffixes that the files are yet to get, with which `files` may name them too. */
	suffixes?: readonly string[];
}

export const withSuffix = (file: string, suffix: string): string =>
	file.slice(0, file.length - path.extname(file).length) + suffix + path.extname(file);

/** The test for whether a plugin is for a file, by its path from the base. */
export function filterOf({ files }: GulpPlugin, suffixes: readonly string[] = []): (relative: string) => boolean {
	const matches = globMatcher(files.length > 0 ? files : ['**/*']);
	return (relative) => matches(relative, ...suffixes.map((suffix) => withSuffix(relative, suffix)));
}

/** For a unit's settings: all of a plugin but its place in the config. */
export const pluginSettings = (plugins: readonly GulpPlugin[]): unknown =>
	plugins.map((plugin) => ({ ...plugin, setting: undefined }));

function noteReads({ project, trail }: Stage, { reads }: GulpPlugin): void {
	for (const { base, glob } of reads.filter((pattern) => !pattern.startsWith('!')).map(splitGlob)) {
		const place = path.resolve(project.paths.theme, base);
		if (glob || isFolder(place)) trail.folders.push({ folder: place, glob: glob || undefined });
		else trail.reads.add(place);
	}
}

/** A result as a file under the stage's base, or nothing for a folder. */
async function accept({ project, base }: Stage, plugin: GulpPlugin, result: unknown): Promise<Vinyl | undefined> {
	const { default: File } = await import('vinyl');
	if (!File.isVinyl(result) || !result.path)
		throw pluginFault(plugin, 'gave something that is not a Vinyl file with a path.');
	const file: Vinyl = result;
	if (!file.contents) return undefined;
	const place = path.resolve(base, file.relative);
	if (
		place === base ||
		!isWithin(base, place) ||
		file.relative.split(path.sep).includes(path.basename(project.paths.state))
	) {
		throw pluginFault(plugin, `writes "${relativePath(base, place) || '.'}", which is outside its folder.`);
	}
	return Object.assign(file, { base, path: place });
}

/** One plugin's turn. Its results take the places of the files that they came from, since order may matter. */
async function turnOf(stage: Stage, plugin: GulpPlugin, files: Vinyl[]): Promise<Vinyl[]> {
	const isFor = filterOf(plugin, stage.suffixes);
	const given = files.filter((file) => isFor(relativePath(stage.base, file.path)));
	if (given.length === 0) return files;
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
	const placed = files.flatMap((file, place) => (given.includes(file) ? [] : { file, place }));
	for (const result of await throughPlugin(stage.project, plugin, given, stage.trail.reads)) {
		const file = await accept(stage, plugin, result);
		if (!file) continue;
		const from = before[given.indexOf(file)] ?? before.find(({ origin }) => origin === file.history[0]);
		await mendMap(file, from ?? (before.length === 1 ? before[0] : undefined));
		placed.push({ file, place: (from ?? before[0])?.place ?? 0 });
	}
	return placed.sort((a, b) => a.place - b.place).map(({ file }) => file);
}

/** The paths that an earlier file has too. */
function repeated(files: Vinyl[]): string[] {
	const seen = new Set<string>();
	return files.map((file) => file.path).filter((file) => seen.has(file) || !seen.add(file));
}

/** Every plugin's turn. Two files may share a name on the way, as before a plugin that joins them, but not at the end. */
async function turns(stage: Stage, files: Vinyl[]): Promise<Vinyl[]> {
	const culprits = new Map<string, GulpPlugin | undefined>(repeated(files).map((file) => [file, undefined]));
	for (const plugin of stage.plugins) {
		files = await turnOf(stage, plugin, files);
		for (const file of repeated(files)) if (!culprits.has(file)) culprits.set(file, plugin);
	}
	for (const file of repeated(files)) {
		const culprit = culprits.get(file);
		if (culprit) throw pluginFault(culprit, `gives "${relativePath(stage.base, file)}" twice.`);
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
	const origins = new Set(given.map((file) => file.path));
	return (await turns(stage, files)).map((file) => {
		const map = mapOf(file);
		return {
			path: file.path,
			contents: file.contents as Buffer,
			map: map?.mappings ? withSources(map, (source) => path.resolve(base, source)) : undefined,
			origin: file.history.find((name) => origins.has(name)),
		};
	});
}
