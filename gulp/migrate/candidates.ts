// Lists what a built file may have been made from, the likeliest first. Anything but the word of the old build's config
// or source map is a guess, which prove.ts tries against the old file.
import { posix } from 'node:path';
import { THEME_HEADER_FILE } from '../config/header.ts';
import { namesIn, RESEMBLES, shareOf } from '../engine/resemblance.ts';
import {
	bareNameOf,
	commonFolder,
	type FileIndex,
	inBuiltFolder,
	inLibraryFolder,
	inSourceFolder,
	isBrowserReady,
	isInPackage,
	isLibrary,
	isPartial,
	languageOf,
	lettersOf,
	looksBuilt,
	readObject,
	stemOf,
	suffixOf,
	textsOf,
	toThemePath,
} from './file-index.ts';
import { importsOf, withImports } from './imports.ts';
import { endsIn } from './loaded-files.ts';
import type { OldEntry } from './old-build/entries.ts';

export interface Candidate extends Pick<OldEntry, 'sources' | 'global' | 'hasOwnPostcss' | 'by'> {
	/** What a guess rests on. */
	guess?: 'name' | 'content';
	/** The old file has too few of the names in these sources. Only a build can still speak for them. */
	isUnlikely?: boolean;
	/** For a stylesheet that a script imports: the path of the built script. */
	script?: string;
}

/** `app/index.ts` is "app" too. */
const namesOf = (file: string): string[] =>
	/^(index|main)$/.test(bareNameOf(file))
		? [bareNameOf(file), posix.basename(posix.dirname(file))]
		: [bareNameOf(file)];

/** A score for how alike two paths are. Shared folder names count most, then the file's name, then a short path. */
export function nearness(source: string, output: string): number {
	const [own, other] = [source, output].map((file) => posix.dirname(file).split('/')) as [string[], string[]];
	const shared = new Set(own.filter((name) => other.includes(name))).size;
	return (
		shared * 100 + (bareNameOf(source) === bareNameOf(output) ? 50 : 0) + (isBrowserReady(source) ? 0 : 20) - own.length
	);
}

/** Whether `output` is the minified copy of `source` in the same folder, as x.min.js is of x.js. */
const isBeside = (source: string, output: string): boolean =>
	source === output.replace(/[.-]min(\.\w+)$/, '$1') && source !== output;

/** Two files with the same content do not show which was made from which, nor whether they are a library's. */
function mayMake(fileIndex: FileIndex, source: string, output: string): boolean {
	const around = commonFolder([source, output]);
	const isOfLibrary = inLibraryFolder(`${around}/`) || lettersOf(around).includes(lettersOf(bareNameOf(output)));
	if (isBeside(source, output))
		return !fileIndex.files.has(output) || ![source, output].some((one) => isLibrary(fileIndex, one));
	if (isLibrary(fileIndex, output) && (isOfLibrary || !inSourceFolder(source))) return false;
	if (!isBrowserReady(source) || /\.(src|dev)\.\w+$/.test(source)) return true;
	if (inSourceFolder(source)) return !inSourceFolder(output) && (!suffixOf(source) || suffixOf(output) !== '');
	return !inBuiltFolder(source) && !suffixOf(source) && (inBuiltFolder(output) || suffixOf(output) !== '');
}

/** The entry that imports every file in the old source map, or else the scripts that were concatenated. */
function sourcesByMap(fileIndex: FileIndex, files: string[], output: string): string[] {
	if (!fileIndex.files.has(`${output}.map`) || isLibrary(fileIndex, output)) return [];
	const { sources, sourceRoot } = readObject(fileIndex, `${output}.map`);
	const mapped = textsOf(sources).flatMap((given) => {
		const name = given.replace(/^webpack:\/\/[^/]*\/|\?.*/g, '');
		const tries = [
			posix.join(posix.dirname(output), ...textsOf(sourceRoot), name),
			toThemePath(fileIndex, name.replace(/^\//, '')),
		];
		return tries.find((file) => files.includes(file) && !isBeside(file, output)) ?? [];
	});
	const own = [...new Set(mapped)];
	if (own.length === 0) return [];
	const reaches = files
		.filter((file) => !isPartial(file) && !suffixOf(file))
		.map((file) => ({ file, all: withImports(fileIndex, [file]) }))
		.filter(({ all }) => own.every((file) => all.includes(file)));
	const isNamesake = ({ file }: { file: string }): number => Number(namesOf(file).includes(bareNameOf(output)));
	const [entry] = reaches.sort((a, b) => isNamesake(b) - isNamesake(a) || a.all.length - b.all.length);
	if (entry) return [entry.file];
	const tops = own.filter(
		(file) => !own.some((other) => other !== file && withImports(fileIndex, [other]).includes(file)),
	);
	return tops.some(isPartial) && languageOf(output) === 'styles' ? [] : tops;
}

/** Whether the old build left something in a file that a new one can be compared with. */
export const hasOld = (fileIndex: FileIndex, output: string): boolean =>
	fileIndex.files.has(output) && namesIn(fileIndex.read(output), languageOf(output) === 'styles').size > 0;

/** The share of a built file's names that are in some sources, and the share of theirs that are in it. */
export function likenessIn(fileIndex: FileIndex): (sources: string[], output: string) => [number, number] {
	const known = new Map<string, Set<string>>();
	const namesAt = (key: string, files: () => string[], isSheet: boolean): Set<string> =>
		known.get(key) ??
		(known.set(key, namesIn(files().map(fileIndex.read).join('\n'), isSheet)).get(key) as Set<string>);
	return (sources, output) => {
		const language = languageOf(output);
		const parts = (): string[] => withImports(fileIndex, sources).filter((file) => languageOf(file) === language);
		const old = namesAt(output, () => [output], language === 'styles');
		const now = namesAt([language, ...sources].join(), parts, language === 'styles');
		return [shareOf(old, now), shareOf(now, old)];
	};
}

const MOST_GUESSES = 3;

interface Search {
	candidates: Map<string, Candidate[]>;
	/** For a file that is not there, the sources that are equally likely. */
	ties: Map<string, string[]>;
}

/** `code` are the files that may be sources. `loaded` are those that the theme loads as they are. */
export function findCandidates(
	fileIndex: FileIndex,
	entries: OldEntry[],
	{ outputs, code, loaded }: Record<'outputs' | 'code' | 'loaded', string[]>,
): Search {
	const { candidates, ties }: Search = { candidates: new Map(), ties: new Map() };
	const likeness = likenessIn(fileIndex);
	const imported = new Set(code.flatMap((file) => (suffixOf(file) ? [] : importsOf(fileIndex, file).files)));
	const hasHeader = (file: string): boolean => /Theme Name:/i.test(fileIndex.read(file));
	const guessed = (output: string, candidate: Candidate): Candidate => ({
		guess: 'name',
		...candidate,
		isUnlikely: hasOld(fileIndex, output) && Math.max(...likeness(candidate.sources, output)) < RESEMBLES,
	});

	const stated = (output: string): Candidate[] =>
		entries.flatMap(({ stem, isWhole, language, ...entry }) => {
			if (language !== languageOf(output) || entry.sources.includes(output)) return [];
			// An entry does not tell whether its output has ".min", and a step may minify x.min.js in place.
			if (entry.sources.some((source) => isBeside(output, source))) return [];
			if (isWhole) return stem === stemOf(output) ? entry : [];
			return endsIn(stemOf(output), stem) && output !== THEME_HEADER_FILE ? guessed(output, entry) : [];
		});

	/** wp-scripts writes the style.scss that panel.js imports to style-panel.css. */
	const extracted = (output: string): Candidate[] =>
		[...candidates].flatMap(([script, [first]]) => {
			const [name, own] = [output, script].map((file) => posix.basename(stemOf(file)));
			if (!first || languageOf(script) !== 'scripts' || (name !== own && name !== `style-${own}`)) return [];
			const sheets = withImports(fileIndex, first.sources).filter((file) => languageOf(file) === 'styles');
			const isFitting = !sheets.includes(output) && sheets.some((file) => name === own || bareNameOf(file) === 'style');
			return isFitting && output !== THEME_HEADER_FILE ? guessed(output, { ...first, guess: 'name', script }) : [];
		});

	function namesakes(output: string, files: string[]): Candidate[] {
		const named = files.filter((file) => {
			if (!namesOf(file).includes(bareNameOf(output)) || isPartial(file) || !mayMake(fileIndex, file, output))
				return false;
			// A file that the theme loads can only be the source of its own minified copy.
			if (isBrowserReady(file) && loaded.includes(file) && !suffixOf(output)) return false;
			const all = withImports(fileIndex, [file]);
			return !all.includes(output) && (output !== THEME_HEADER_FILE || all.some(hasHeader));
		});
		// A file that another source imports is seldom an entry. x.css beside x.min.css may itself be built from Sass.
		const rank = (file: string): number =>
			isBeside(file, output) ? -1e6 : nearness(file, output) - (imported.has(file) ? 1e3 : 0);
		const [best = '', ...others] = named.sort((a, b) => rank(b) - rank(a));
		if (hasOld(fileIndex, output)) return named.map((file) => guessed(output, { sources: [file] }));
		const equals = others.filter((file) => rank(file) === rank(best));
		if (equals.length > 0) ties.set(output, [best, ...equals]);
		const isByHand =
			fileIndex.files.has(output) && !looksBuilt(fileIndex, output) && (imported.has(best) || isBrowserReady(best));
		return best && equals.length === 0 && !isByHand ? [guessed(output, { sources: [best] })] : [];
	}

	const isThere = (file: string): boolean => fileIndex.files.has(file) || isInPackage(file) || outputs.includes(file);
	// Scripts first, since a sheet may come from one.
	for (const output of outputs.toSorted(
		(a, b) => Number(languageOf(a) === 'styles') - Number(languageOf(b) === 'styles'),
	)) {
		const files = code.filter((file) => languageOf(file) === languageOf(output) && file !== output);
		const declared = stated(output).filter(({ sources }) => sources.every(isThere));
		const mapped = sourcesByMap(fileIndex, files, output);
		const sure = declared.filter(({ guess }) => !guess);
		const guesses = [
			...declared.filter(({ guess }) => guess),
			...(languageOf(output) === 'styles' ? extracted(output) : []),
			...(mapped.length > 0 ? [{ sources: mapped }] : []),
			...namesakes(output, files),
		].sort((a, b) => Number(a.isUnlikely ?? 0) - Number(b.isUnlikely ?? 0));
		// What a source imports, and the theme does not load, is a source itself.
		const isPart = imported.has(output) && !loaded.includes(output) && !looksBuilt(fileIndex, output);
		const all = sure.length > 0 || isPart ? sure : guesses.slice(0, MOST_GUESSES);
		const keys = all.map(({ sources, script }) => [script, sources].join());
		if (all.length > 0)
			candidates.set(
				output,
				all.filter((_, index) => keys.indexOf(keys[index] ?? '') === index),
			);
	}

	// What is left on both sides may still belong together, under names that the old config computed.
	const likely = (output: string): Candidate[] =>
		(candidates.get(output) ?? []).filter(({ isUnlikely }) => !isUnlikely);
	const taken = new Set(outputs.flatMap((output) => likely(output)[0]?.sources ?? []));
	const spare = code.filter(
		(file) =>
			!taken.has(file) && !imported.has(file) && !isPartial(file) && (!isBrowserReady(file) || inSourceFolder(file)),
	);
	for (const output of outputs.filter(
		(one) => likely(one).length === 0 && !inSourceFolder(one) && !imported.has(one) && hasOld(fileIndex, one),
	)) {
		const [best] = spare
			.filter((file) => languageOf(file) === languageOf(output) && mayMake(fileIndex, file, output))
			.map((file) => ({ file, score: Math.min(...likeness([file], output)) }))
			.sort((a, b) => b.score - a.score);
		if (best && best.score > 0.5 && !/-rtl\b/.test(output))
			candidates.set(output, [{ sources: [best.file], guess: 'content' }, ...(candidates.get(output) ?? [])]);
	}
	return { candidates, ties };
}
