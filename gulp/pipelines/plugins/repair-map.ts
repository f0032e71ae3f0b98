// Repairs the source map of a Gulp plugin's result. Many plugins, gulp-replace among them, edit a file and leave its map
// as it was, which a diff puts right. Others name their sources wrongly.
import path from 'node:path';
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type * as Diff from 'diff';
import type Vinyl from 'vinyl';
import { isFile, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { chainMaps, mapToItself, type SourceMap, WORD } from './source-map.ts';

/** A line or a word, and its offset. */
interface Span {
	text: string;
	at: number;
}

/** Text that an edit has kept, with its offsets before and after. */
type Kept = [before: Span, after: Span];

const LINE = /\S(.*\S)?/g;

/** A diff takes the square of this in time. */
const MOST_EDITS = { maxEditLength: 300 };

const spansOf = (pattern: RegExp, text: string, from = 0, to = text.length): Span[] =>
	[...text.slice(from, to).matchAll(pattern)].map((match) => ({ text: match[0], at: from + match.index }));

const endOf = (span: Span | undefined): number => (span ? span.at + span.text.length : 0);

/** The index of each text, or -1 for one that is there twice. */
function indexes(spans: Span[]): Map<string, number> {
	const found = new Map<string, number>();
	spans.forEach(({ text }, index) => found.set(text, found.has(text) ? -1 : index));
	return found;
}

/** What two lists share, in order. Where they differ too much, they are halved at something that each has once. */
function shared(diff: typeof Diff, before: Span[], after: Span[]): Kept[] {
	if (before.length === 0 || after.length === 0) return [];
	const textsOf = (spans: Span[]): string[] => spans.map(({ text }) => text);
	const changes = diff.diffArrays(textsOf(before), textsOf(after), MOST_EDITS);
	const pair = (old: number, fresh: number): Kept => [before[old], after[fresh]] as Kept;
	if (changes) {
		let [old, fresh] = [0, 0];
		return changes.flatMap(({ added, removed, value }) => {
			const kept = added || removed ? [] : value.map((_, index) => pair(old + index, fresh + index));
			[old, fresh] = [old + (added ? 0 : value.length), fresh + (removed ? 0 : value.length)];
			return kept;
		});
	}
	const inAfter = indexes(after);
	const anchors = [...indexes(before)]
		.map(([text, index]) => [index, inAfter.get(text) ?? -1] as const)
		.filter((anchor) => !anchor.includes(-1));
	const middle = anchors[anchors.length >> 1];
	if (!middle) return [];
	const [old, fresh] = middle;
	return [
		...shared(diff, before.slice(0, old), after.slice(0, fresh)),
		pair(old, fresh),
		...shared(diff, before.slice(old + 1), after.slice(fresh + 1)),
	];
}

/** The lines that are kept, and between them the words. It ends with the ends of the texts. */
function keptText(diff: typeof Diff, before: string, after: string): Kept[] {
	const ends = [before, after].map(({ length }) => ({ text: '', at: length })) as Kept;
	const lines = [...shared(diff, spansOf(LINE, before), spansOf(LINE, after)), ends];
	return lines.flatMap((line, index) => {
		const wordsBefore = (text: string, side: 0 | 1): Span[] =>
			spansOf(WORD, text, endOf(lines[index - 1]?.[side]), line[side].at);
		return [...shared(diff, wordsBefore(before, 0), wordsBefore(after, 1)), line];
	});
}

/** The first offset from this one on that the pattern does not skip. */
const skip = (blank: RegExp, text: string, from: number): number => {
	while (blank.test(text[from] ?? '')) from++;
	return from;
};

const lineStarts = (text: string): number[] => [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];

/** The map of `after`, from that of `before`. What replaced some words leads to the first of them. */
export async function realign(map: SourceMap, before: string, after: string): Promise<SourceMap> {
	if (before === after) return map;
	const [diff, { decode, encode }] = await Promise.all([import('diff'), import('@jridgewell/sourcemap-codec')]);
	const kept = keptText(diff, before, after);
	const [oldStarts, newStarts] = [lineStarts(before), lineStarts(after)];
	const moved = new Map<number, number[]>();
	let index = 0;
	for (const [number, segments] of decode(map.mappings).entries()) {
		for (const [column, ...origin] of segments) {
			const offset = skip(/[ \t]/, before, (oldStarts[number] ?? Infinity) + column);
			if (!before[offset]?.trim()) continue;
			while (endOf(kept[index]?.[0]) <= offset) index++;
			const [old, fresh] = kept[index] as Kept;
			const replacement = skip(/\s/, after, endOf(kept[index - 1]?.[1]));
			if (offset >= old.at) moved.set(fresh.at + offset - old.at, origin);
			else if (replacement < fresh.at && !moved.has(replacement)) moved.set(replacement, origin);
		}
	}
	const lines = newStarts.map((): SourceMapSegment[] => []);
	let line = 0;
	for (const [target, origin] of moved) {
		while ((newStarts[line + 1] ?? Infinity) <= target) line++;
		lines[line]?.push([target - (newStarts[line] ?? 0), ...origin] as SourceMapSegment);
	}
	return { ...map, mappings: encode(lines) };
}

/** A file as a plugin got it. */
interface Before {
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
export async function repairMap(file: Vinyl, before: Before | undefined): Promise<void> {
	const map = mapOf(file);
	const keep = (repaired: SourceMap): void => {
		file.sourceMap = { ...repaired, version: 3, file: relativePath(file.base, file.path) };
	};
	if (!before?.map) return map && keep(map);
	if (map && map.mappings !== before.map.mappings) return keep(await findSources(map, file.base, before));
	const text = textOf(file);
	const isFirst = !before.map.mappings && text !== before.text;
	const start = isFirst ? await mapToItself(before.map.sources[0] ?? '', before.text) : before.map;
	keep(await realign(start, before.text, text));
}
