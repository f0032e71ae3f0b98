import path from 'node:path';
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { relativePath } from '../../disk/paths.ts';

export interface SourceMap {
	/** Absolute, for those that are files. */
	sources: string[];
	sourcesContent?: (string | null)[];
	names: string[];
	mappings: string;
}

export const withSources = <Map extends SourceMap>(map: Map, change: (source: string) => string): Map => ({
	...map,
	sources: map.sources.map(change),
});

/** A map in the form that PostCSS reads: with addresses that start at a file. */
export const mapFrom = (file: string, map: SourceMap): object => ({
	...withSources(map, (source) =>
		path.isAbsolute(source)
			? encodeURI(relativePath(path.dirname(file), source)).replace(/[#?]/g, encodeURIComponent)
			: source,
	),
	version: 3,
});

export const WORD = /[\w-]+|\S/g;

/** The map of a text that is its own source, word by word. */
export async function mapToItself(file: string, text: string): Promise<SourceMap> {
	const { encode } = await import('@jridgewell/sourcemap-codec');
	const lines = text
		.split('\n')
		.map((line, number) => [...line.matchAll(WORD)].map(({ index }): SourceMapSegment => [index, 0, number, index]));
	return { sources: [file], sourcesContent: [text], names: [], mappings: encode(lines) };
}

/** A map that leads on through the maps of those of its sources that have one. */
export async function chainMaps(map: SourceMap, mapOf: (source: string) => SourceMap | undefined): Promise<SourceMap> {
	if (!map.sources.some(mapOf)) return map;
	const { default: remapping } = await import('@jridgewell/remapping');
	// It takes sources for addresses, which a path with "#" or a drive letter is not, so it gets numbers.
	const files: string[] = [];
	const numberOf = (file: string): string => String(files.includes(file) ? files.indexOf(file) : files.push(file) - 1);
	const numbered = (one: SourceMap) => ({ ...withSources(one, numberOf), version: 3 as const });
	const { sources, sourcesContent, names, mappings } = remapping(numbered(map), (number, { depth }) => {
		const earlier = depth === 1 && mapOf(files[Number(number)] ?? '');
		return earlier ? numbered(earlier) : null;
	});
	return {
		sources: sources.map((number) => files[Number(number)] ?? ''),
		sourcesContent,
		names,
		mappings: mappings as string,
	};
}

/** The map of texts that follow each other, each from a new line. */
export async function joinMaps(parts: { code: string; map?: SourceMap }[]): Promise<SourceMap> {
	const { decode, encode } = await import('@jridgewell/sourcemap-codec');
	const joined = { sources: [] as string[], sourcesContent: [] as (string | null)[], names: [] as string[] };
	const lines = parts.flatMap(({ code, map }) => {
		const shifts = [0, joined.sources.length, 0, 0, joined.names.length];
		const decoded = decode(map?.mappings ?? '');
		joined.sources.push(...(map?.sources ?? []));
		joined.sourcesContent.push(...(map?.sources ?? []).map((_, index) => map?.sourcesContent?.[index] ?? null));
		joined.names = joined.names.concat(map?.names ?? []);
		const shifted = (segment: SourceMapSegment) =>
			segment.map((value, at) => value + (shifts[at] ?? 0)) as SourceMapSegment;
		return code.split('\n').map((_, line) => decoded[line]?.map(shifted) ?? []);
	});
	return { ...joined, mappings: encode(lines) };
}

/** Moves a diagnostic from a text that a plugin made to what was written. */
export async function traceBack<Found extends Partial<Diagnostic>>(
	found: Found,
	map: SourceMap | undefined,
): Promise<Found> {
	if (!map || !found.line) return found;
	const { decode } = await import('@jridgewell/sourcemap-codec');
	const segments = decode(map.mappings)[found.line - 1] ?? [];
	const [, source, line, column = 0] = segments.findLast(([at]) => at < (found.column ?? 1)) ?? segments[0] ?? [];
	if (source === undefined || line === undefined) return { ...found, line: undefined, column: undefined };
	return { ...found, file: map.sources[source], line: line + 1, column: column + 1 };
}

export type Edit = [start: number, end: number, text: string];

/** A text, its edits in order, and their result. */
type Edited = [before: string, edits: Edit[], after: string];

/** A function from a line and column in one text to those in another, both counted from 0. */
function mover(from: string, edits: Edit[], to: string): (line: number, column: number) => [number, number] {
	const [starts = [], targets = []] = [from, to].map((text) => [
		0,
		...[...text.matchAll(/\n/g)].map(({ index }) => index + 1),
	]);
	return (line, column) => {
		const offset = (starts[line] ?? 0) + column;
		const moved = edits.reduce(
			(at, [start, end, { length }]) => (end <= offset ? at + length - (end - start) : at),
			offset,
		);
		let [low, high] = [0, targets.length];
		while (high - low > 1) {
			const middle = (low + high) >> 1;
			if ((targets[middle] ?? 0) <= moved) low = middle;
			else high = middle;
		}
		return [low, moved - (targets[low] ?? 0)];
	};
}

/** The map of a tool whose input and output were both edited, as it would be from the last text to the first. */
export async function mapAroundEdits(
	mappings: string,
	[first, edits, input]: Edited,
	output: Edited,
): Promise<SourceMap> {
	const { decode, encode } = await import('@jridgewell/sourcemap-codec');
	let shift = 0;
	const undoing = edits.map(([start, end, { length }]): Edit => {
		const at = start + shift;
		shift += length - (end - start);
		return [at, at + length, first.slice(start, end)];
	});
	const [back, forward] = [mover(input, undoing, first), mover(...output)];
	const lines = output[2].split('\n').map((): SourceMapSegment[] => []);
	for (const [number, segments] of decode(mappings).entries()) {
		for (const [at, , line, column = 0] of segments) {
			const [to, moved] = forward(number, at);
			if (line !== undefined) lines[to]?.push([moved, 0, ...back(line, column)]);
		}
	}
	return { sources: [''], names: [], mappings: encode(lines.map((line) => line.sort(([a], [b]) => a - b))) };
}
