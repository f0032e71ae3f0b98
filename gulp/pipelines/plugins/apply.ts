// A list of Gulp plugins as one step: files become Vinyls, pass each plugin that is for them, and come back.
import { statSync } from 'node:fs';
import path from 'node:path';
import type Vinyl from 'vinyl';
import type { GulpPlugin } from '../../config/pipelines.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { pluginFault } from './failure.ts';
import { mapOf } from './mend-map.ts';
import { type SourceMap, withSources } from './source-map.ts';
import { type Stage, turnOf } from './turn.ts';

export interface PluginFile {
	path: string;
	contents: Buffer;
	/** One with no mappings says that the file is its own source. */
	map?: SourceMap;
	/** In a result: the path that it came in with, unless a plugin made it anew. */
	origin?: string;
}

/** For a unit's settings: all of a plugin but its place in the config. */
export const pluginSettings = (plugins: readonly GulpPlugin[]): unknown =>
	plugins.map((plugin) => ({ ...plugin, setting: undefined }));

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
