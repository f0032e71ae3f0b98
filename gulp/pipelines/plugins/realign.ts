// Many plugins, gulp-replace among them, edit a file and leave its source map as it was. The map is mended from a diff.
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type * as Diff from 'diff';
import type { SourceMap } from './source-map.ts';

/** A stretch of the old text, and what it has become. */
type Piece = [before: string, after: string];

/** A diff takes the square of this in time. Past it, the text was rewritten, not edited. */
const MOST_EDITS = { maxEditLength: 2000 };

function piecesOf(changes: Diff.Change[]): Piece[] {
	const pieces: Piece[] = [];
	for (const [index, { added, removed, value }] of changes.entries()) {
		const last = pieces.at(-1);
		if (added && last && changes[index - 1]?.removed) last[1] = value;
		else pieces.push([added ? '' : value, removed ? '' : value]);
	}
	return pieces;
}

function compare({ diffLines, diffWordsWithSpace }: typeof Diff, before: string, after: string): Piece[] {
	const byWord = (piece: Piece): Piece[] => {
		const changes = piece[0] !== piece[1] && diffWordsWithSpace(...piece, MOST_EDITS);
		return changes ? piecesOf(changes) : [piece];
	};
	const changes = diffLines(before, after, MOST_EDITS);
	return (changes ? piecesOf(changes) : [[before, after] as Piece]).flatMap((piece) => {
		const [old = [], fresh = []] = piece.map((text) => text.split(/(?<=\n)/));
		return old.length === fresh.length
			? old.flatMap((line, index) => byWord([line, fresh[index] ?? '']))
			: byWord(piece);
	});
}

const lineStarts = (text: string): number[] => [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];

/** The map of `after`, from that of `before`. What replaced some words leads to the first of them. */
export async function realign(map: SourceMap, before: string, after: string): Promise<SourceMap> {
	if (before === after) return map;
	const [diff, { decode, encode }] = await Promise.all([import('diff'), import('@jridgewell/sourcemap-codec')]);
	const pieces = compare(diff, before, after);
	const [oldStarts, newStarts] = [lineStarts(before), lineStarts(after)];
	const lines = newStarts.map((): SourceMapSegment[] => []);
	let [index, oldAt, newAt, line, taken] = [0, 0, 0, 0, -1];
	for (const [number, segments] of decode(map.mappings).entries()) {
		for (const [column, ...origin] of segments) {
			const offset = (oldStarts[number] ?? Infinity) + column;
			let piece = pieces[index];
			for (; piece && oldAt + piece[0].length <= offset; piece = pieces[++index]) {
				[oldAt, newAt] = [oldAt + piece[0].length, newAt + piece[1].length];
			}
			const target = piece?.[0] === piece?.[1] ? newAt + offset - oldAt : newAt;
			if (!piece?.[1] || target === taken) continue;
			taken = target;
			while ((newStarts[line + 1] ?? Infinity) <= target) line++;
			lines[line]?.push([target - (newStarts[line] ?? 0), ...origin] as SourceMapSegment);
		}
	}
	return { ...map, mappings: encode(lines) };
}
