// The source map of a plugin's result, where the plugin has left it stale or has named its sources wrongly.
import path from 'node:path';
import type Vinyl from 'vinyl';
import { isFile, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { realign } from './realign.ts';
import { chainMaps, mapToItself, type SourceMap } from './source-map.ts';

/** A file as a plugin got it. */
export interface Before {
	path: string;
	text: string;
	map?: SourceMap;
}

export const mapOf = (file: Vinyl): SourceMap | undefined => file.sourceMap as SourceMap | undefined;

export const textOf = (file: Vinyl): string => (file.contents as Buffer).toString();

/**
 * Less names its sources from the entry's folder, and gulp-less takes them to start at the working directory. It then
 * finds neither their text nor the map that the entry came with.
 */
async function findSources(map: SourceMap, base: string, before: Before): Promise<SourceMap> {
	const moved = new Set<string>();
	const sourcesContent = map.sources.map((_, index) => map.sourcesContent?.[index] ?? null);
	const sources = map.sources.map((source, index) => {
		const named = path.resolve(base, source);
		const meant = path.resolve(path.dirname(before.path), path.relative('', named));
		if (before.map?.sources.includes(source) || isFile(named) || !isFile(meant)) return source;
		moved.add(relativePath(base, meant));
		sourcesContent[index] = readText(meant);
		return relativePath(base, meant);
	});
	const entry = relativePath(base, before.path);
	const earlier = moved.has(entry) && before.map?.mappings ? before.map : undefined;
	return chainMaps({ ...map, sources, sourcesContent }, (source) => (source === entry ? earlier : undefined));
}

/** Gives a result the map that the plugin did not: that of what it was made from, moved with the text. */
export async function mendMap(file: Vinyl, before: Before | undefined): Promise<void> {
	const map = mapOf(file);
	const keep = (mended: SourceMap): void => {
		file.sourceMap = { ...mended, version: 3, file: relativePath(file.base, file.path) };
	};
	if (!before?.map) return map && keep(map);
	if (map && map.mappings !== before.map.mappings) return keep(await findSources(map, file.base, before));
	const text = textOf(file);
	const isFirst = !before.map.mappings && text !== before.text;
	const start = isFirst ? await mapToItself(before.map.sources[0] ?? '', before.text) : before.map;
	keep(await realign(start, before.text, text));
}
