// The way back from a position in a shipped file to the source that the user wrote: first through the release's
// renaming and cuts, then through the build. The second step looks for the finding's quote in the sources, or
// else follows the built file's source map.
import path from 'node:path';
import type { Finding } from '../config/extension-types.ts';
import { type Location, positionAt, splitLines } from '../disk/diagnostic.ts';
import { isCompressed, LIMITS } from '../disk/limits.ts';
import { loadCommonJs } from '../disk/packages.ts';
import { isFile, isInNodeModules, isWithin, statOf } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { isComposerPackage } from '../disk/third-party.ts';
import type { Locate } from '../engine/findings.ts';
import type { Run } from '../engine/run.ts';
import { mapOfBuilt } from '../pipelines/built-maps.ts';
import { findSources } from '../pipelines/entries/sources.ts';
import { traceBack } from '../pipelines/plugins/source-map.ts';
import type { ReleaseFile } from '../release/release-file.ts';

type Position = Pick<Location, 'line' | 'column'>;
type Read = (file: string) => string;

const STYLESHEET = /\.(p?css|s[ac]ss|less|styl)$/i;
const SOURCE_TEXT = /\.(p?css|s[ac]ss|less|styl|[cm]?[jt]sx?|es6?|json|svg|html|txt|md|php)$/i;

/** A minifier's own names are shorter. */
const WORD = /[\w$-]{3,}/g;
/** How many words on each side of a position tell it from another. */
const NEIGHBOURS = 6;
const MOST_COMPARED = 500;

function memoized<Value>(compute: (key: string) => Value): (key: string) => Value {
	const values = new Map<string, Value>();
	return (key) => (values.has(key) ? values : values.set(key, compute(key))).get(key) as Value;
}

const textOf: Read = (file) => ((statOf(file)?.size ?? Infinity) > LIMITS.textBytes ? '' : readText(file));

function offsetAt(text: string, line: number, column = 1): number {
	const breaks = /\r\n|\r|\n/g;
	for (let passed = 1; passed < line; passed++) if (!breaks.test(text)) return text.length;
	return breaks.lastIndex + column - 1;
}

/** A minified line may hold many names that the release has changed, so the two lines are compared. */
function columnBeforeRenaming(shipped: string, source: string, column: number): number | undefined {
	const [before, after] = [shipped.slice(0, column - 1), shipped.slice(column - 1)];
	if (source.startsWith(before)) return column;
	if (source.endsWith(after)) return source.length - after.length + 1;
	const [then = [], now = []] = [source, shipped].map((line) => line.match(/[\w-]+|./gsu) ?? []);
	let [inShipped, inSource, lastSame] = [0, 0, 0];
	for (const { value, added, removed } of loadCommonJs('diff').diffArrays(then, now, { maxEditLength: 2000 }) ?? []) {
		const { length } = value.join('');
		if (!removed && before.length < inShipped + length) return added ? lastSame + 1 : inSource + column - inShipped;
		inShipped += removed ? 0 : length;
		inSource += added ? 0 : length;
		if (!added && !removed) lastSame = inSource;
	}
	return undefined;
}

/** Undoes what the release did to a position: cut lines, added header fields, and names of another length. */
function beforeRelease(file: ReleaseFile, { line, column }: Position, read: Read): Position {
	if (!line) return {};
	if (file.stored === file.source) return { line, column };
	const [shipped = [], source = []] = [file.stored, file.source].map((name) => splitLines(read(name)));
	const uncut = (file.cuts ?? []).reduce((found, [start, count]) => (found >= start ? found + count : found), line);
	const fromEnd = line + source.length - shipped.length;
	const same = [uncut, fromEnd].find((candidate) => source[candidate - 1] === shipped[line - 1]);
	if (same) return { line: same, column };
	return {
		line: uncut,
		column: column && columnBeforeRenaming(shipped[line - 1] ?? '', source[uncut - 1] ?? '', column),
	};
}

/** Where a text has some words. `whole` leaves out those that only begin or end a longer name. */
function offsetsOf(text: string, words: string, whole: boolean): number[] {
	const joins = (left = '', right = ''): boolean => /^[\w-]{2}$/.test(left + right);
	const offsets: number[] = [];
	for (let at = text.indexOf(words); at >= 0 && offsets.length < MOST_COMPARED; at = text.indexOf(words, at + 1)) {
		if (!whole || !(joins(text[at - 1], words[0]) || joins(words.at(-1), text[at + words.length]))) offsets.push(at);
	}
	return offsets;
}

/** The words on each side of an offset, nearest first. */
const wordsAround = (text: string, offset: number): string[][] => [
	[...(text.slice(Math.max(0, offset - 400), offset).match(WORD) ?? [])].reverse().slice(0, NEIGHBOURS),
	(text.slice(offset, offset + 400).match(WORD) ?? []).slice(1, NEIGHBOURS + 1),
];

/** Each occurrence of some words in the sources, with the most alike in its surroundings first. */
function occurrences(sources: string[], words: string, whole: boolean, around: string[][], read: Read) {
	const likeness = (theirs: string[][]): number =>
		around
			.flatMap((side, index) => side.map((word, far) => (theirs[index]?.includes(word) ? NEIGHBOURS - far : 0)))
			.reduce((sum, points) => sum + points, 0);
	return sources
		.flatMap((file) => offsetsOf(read(file), words, whole).map((offset) => ({ file, offset })))
		.map(({ file, offset }) => ({ file, offset, score: likeness(wordsAround(read(file), offset)) }))
		.sort((a, b) => b.score - a.score);
}

function byQuote(built: string, offset: number, quote: string, sources: string[], read: Read): Location | undefined {
	const at = built.indexOf(quote, offset);
	const around = at < 0 ? [] : wordsAround(built, at);
	const isWhole = offsetsOf(built, quote, true).length > 0;
	const [found] = (isWhole ? [true] : [true, false]).flatMap((whole) =>
		occurrences(sources, quote, whole, around, read),
	);
	return found && { file: found.file, ...positionAt(read(found.file), found.offset) };
}

/** Whether Sass or Less may have put the words together, as in `--color--#{$name}`. */
const mayBeInterpolated = (text: string, words: string): boolean =>
	[...text.matchAll(/([\w-]{3,100})[#@]\{/g)].some(([, start = '']) => words.startsWith(start));

/** Locates findings about these files. It reads nothing until one needs it. */
export function createLocator(run: Run, files: readonly ReleaseFile[]): Locate {
	const { paths, pipelines } = run.project;
	// A check may name a file by its `source`.
	const byName = new Map(files.flatMap((file) => [file.source, file.path].map((name) => [name, file])));
	const read = memoized(textOf);
	const mapOf = memoized((built) => mapOfBuilt(run, built));
	const sourcesOfPipeline = memoized((index) =>
		pipelines.slice(+index, +index + 1).flatMap((pipeline) => findSources({ ...run, diagnostics: [] }, pipeline)),
	);
	const entryOf = (built: string): string | undefined => {
		const entry = path.resolve(paths.root, run.record.get(built)?.source ?? '');
		return isFile(entry) ? entry : undefined;
	};
	/** Its entry first. A stylesheet may import a partial from the folder of any pipeline. */
	const sourcesOf = memoized((built) => {
		const isSheet = STYLESHEET.test(built);
		const [own, others] = [true, false].map((isOwn) =>
			pipelines.flatMap(({ type, dest }, index) =>
				isWithin(dest, built) === isOwn && (isOwn || (isSheet && type !== 'images'))
					? sourcesOfPipeline(`${index}`)
					: [],
			),
		);
		const all = new Set([entryOf(built) ?? [], own ?? [], others ?? []].flat());
		return [...all].filter((source) => (isSheet ? STYLESHEET : SOURCE_TEXT).test(source));
	});

	return async ({ file: name, line, column, quote }, { ownCodeOnly }) => {
		if (!name) return {};
		const file = byName.get(name) ?? byName.get(path.posix.normalize(name.replaceAll('\\', '/')));
		if (!file) {
			// It is about a file that is missing or left out.
			const source = path.resolve(paths.theme, name);
			return { file: source, ...(line && isFile(source) && { line, column }) };
		}
		const { source, stored } = file;
		const at = !line && quote && !isCompressed(stored) ? read(stored).indexOf(quote) : -1;
		const position = beforeRelease(file, at < 0 ? { line, column } : positionAt(read(stored), at), read);
		if (!run.record.has(source)) return { file: source, ...position };

		const entry = entryOf(source);
		const isCopy = entry && run.record.get(source)?.from === run.record.get(source)?.hash;
		if (isCopy || (!position.line && !quote)) return { file: entry ?? source, ...position };
		const [built, sources] = [read(source), sourcesOf(source)];
		const offset = offsetAt(built, position.line ?? 1, position.column);
		const quoted = quote && byQuote(built, offset, quote, sources, read);
		if (quoted) return quoted;
		if (quote && ownCodeOnly && !sources.some((one) => mayBeInterpolated(read(one), quote))) return undefined;
		if (!position.line) return { file: entry ?? source };

		const { file: written, ...mapped } = await traceBack({ file: source, ...position }, await mapOf(source));
		const isOwn = written !== source && mapped.line && isFile(written) && !isInNodeModules(written);
		// A line of a minified file says nothing without a column, and some maps lead only to the start of a line.
		if (!isOwn || (!position.column && run.project.flags.prod && splitLines(built).length < 4))
			return { file: source, ...position };
		return {
			file: written,
			line: mapped.line,
			column: position.column && mapped.column !== 1 ? mapped.column : undefined,
		};
	};
}

/** The first line of the shipped PHP and templates that has one of these texts, trying each text in turn. */
export function findQuote(files: readonly ReleaseFile[], texts: string[]): Omit<Finding, 'message'> | undefined {
	const read = memoized(textOf);
	const searched = files
		.filter((file) => /\.(php|html|json|twig)$/.test(file.path))
		.sort((a, b) => Number(isComposerPackage(a.path)) - Number(isComposerPackage(b.path)));
	for (const quote of texts) {
		const file = searched.find(({ stored }) => read(stored).includes(quote));
		if (file)
			return { file: file.path, line: positionAt(read(file.stored), read(file.stored).indexOf(quote)).line, quote };
	}
	return undefined;
}
