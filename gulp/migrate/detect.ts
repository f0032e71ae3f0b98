// Detects how a theme is built, by tracing its stylesheets and scripts to the sources that make them. The old build is
// read, and never run.
import { posix } from 'node:path';
import { type ProjectKind, THEME_HEADER_FILE } from '../config/header.ts';
import { loadsOf } from '../parsers/php/loads/loads.ts';
import { outlineOf } from '../parsers/php/loads/statements.ts';
import { parse } from '../parsers/php/parse.ts';
import { type BuiltBlocks, findBlocks } from './blocks.ts';
import { type Candidate, findCandidates, hasOld, likenessIn, nearness } from './candidates.ts';
import {
	type FileIndex,
	inBuiltFolder,
	indexFiles,
	inSourceFolder,
	isLibrary,
	looksBuilt,
	isBrowserReady,
	isInPackage,
	isInside,
	languageOf,
	leftToRight,
	pluginHeaderOf,
	stemOf,
	suffixOf,
} from './file-index.ts';
import { withImports } from './imports.ts';
import { findKeptTool, type KeptTool } from './kept-tool.ts';
import { endsIn, findLoadedFiles, type LoadedFile, mentionsIn, type PhpReferences } from './loaded-files.ts';
import type { OldEntry } from './old-build/entries.ts';
import { type OldBuild, readOldBuild } from './old-build/old-build.ts';

/** An output, with the first sources of the chain of builds that leads to it. A sheet that is only mirrored is its own source. */
export type TracedFile = LoadedFile & Candidate;

export interface SourceTrace {
	fileIndex: FileIndex;
	old: OldBuild;
	loadedFiles: LoadedFile[];
	candidates: Map<string, Candidate[]>;
	/** For a missing file, the sources that are equally likely. */
	ties: Map<string, string[]>;
	blocks: BuiltBlocks[];
	kept?: KeptTool;
}

/** Which of its candidates each output is built from. */
export type Choice = ReadonlyMap<string, Candidate>;

/** Whether an RTL stylesheet is a tool's copy of its whole sheet, as against some corrections that were written by hand. */
export function isMirror({ fileIndex, old }: SourceTrace, file: string): boolean {
	const sheet = leftToRight(file);
	if (sheet === file || old.mirrored.includes(sheet)) return sheet !== file;
	const isAlike = (): boolean => Math.min(...likenessIn(fileIndex)([sheet], file)) > 0.8;
	return old.hasRtlTool && (!hasOld(fileIndex, sheet) || !hasOld(fileIndex, file) || isAlike());
}

/** The choice that can be made with no build. Of two missing files with one namesake, the nearer gets it. */
export function firstChoice({ fileIndex, candidates }: SourceTrace): Choice {
	const firsts = [...candidates].flatMap(([file, all]) =>
		all
			.filter(({ isUnlikely }) => !isUnlikely)
			.slice(0, 1)
			.map((first) => [file, first] as const),
	);
	const claim = (file: string, { guess, sources: [source = ''] }: Candidate): number =>
		(!guess || hasOld(fileIndex, file) ? 1e6 : 0) + nearness(source, file);
	const isOutbid = (file: string, one: Candidate): boolean =>
		claim(file, one) < 1e5 &&
		firsts.some(([rival, other]) => areRivals(file, one, rival, other) && claim(rival, other) > claim(file, one));
	return new Map(firsts.filter(([file, one]) => !isOutbid(file, one)));
}

/** Whether two outputs want one source. A readable file and its minified copy may share it. */
export const areRivals = (file: string, one: Candidate, rival: string, other: Candidate): boolean =>
	one.sources[0] === other.sources[0] &&
	languageOf(file) === languageOf(rival) &&
	stemOf(file) !== stemOf(rival) &&
	!(suffixOf(file) !== suffixOf(rival) && posix.basename(stemOf(file)) === posix.basename(stemOf(rival)));

/** Follows each chain of builds back to its start, as from x.min.css through x.css to x.scss. So no output is a source. */
export function follow(trace: SourceTrace, choice: Choice): TracedFile[] {
	const { fileIndex, loadedFiles, old } = trace;
	const isKnown = (file: string): boolean => fileIndex.files.has(file) || choice.has(file);
	const isMirrored = (file: string): boolean => isKnown(leftToRight(file)) && isMirror(trace, file);

	/** An RTL stylesheet that goes back to a mirrored sheet has no sources: it is built along with its own sheet. */
	function resolve(output: string, seen: string[]): Candidate | 'mirror' | undefined {
		const first = seen.includes(output) ? undefined : choice.get(output);
		if (!first) return isMirrored(output) ? 'mirror' : undefined;
		if (first.script) return first;
		const steps = first.sources.map((source) => resolve(source, [...seen, output]) ?? { sources: [source] });
		if (steps.includes('mirror')) return 'mirror';
		// A bundle that nothing makes any more is no source of its minified copy.
		const isOldBundle = (file: string): boolean =>
			!choice.has(file) && /webpackBootstrap|# sourceMappingURL=/.test(fileIndex.read(file));
		if (first.guess && first.sources.some((file) => inBuiltFolder(file) && isOldBundle(file))) return undefined;
		const resolved = steps as Candidate[];
		const sources = [...new Set(resolved.flatMap((step) => step.sources))];
		const isThere = (file: string): boolean => fileIndex.files.has(file) || isInPackage(file);
		const only = resolved.length === 1 ? resolved[0] : undefined;
		return sources.every(isThere) && !sources.includes(output)
			? { ...only, ...first, global: first.global ?? only?.global, sources }
			: undefined;
	}

	const loaded = new Map(loadedFiles.map((one) => [one.file, one]));
	const all = [...choice.keys()].flatMap((file): TracedFile[] => {
		const found = resolve(file, []);
		return typeof found === 'object' ? [{ file, ...loaded.get(file), ...found }] : [];
	});
	// A script's sheets go to one folder, which is the one that the theme loads them from.
	const folderFor = (script: string): string => {
		const sheets = all.filter((one) => one.script && stemOf(one.script) === stemOf(script));
		return posix.dirname((sheets.find(({ at }) => at) ?? sheets[0])?.file ?? '');
	};
	const traced = all.filter(({ file, script }) => !script || posix.dirname(file) === folderFor(script));
	const isMade = (file: string): boolean => traced.some((one) => one.file === file);
	const rtlSheets = [...fileIndex.files].filter((file) => !isMade(file) && isMirrored(file));
	const inPlace = [...new Set([...old.mirrored, ...rtlSheets.map(leftToRight)])]
		.filter((file) => fileIndex.files.has(file) && !isMade(file) && !suffixOf(file) && isMirroredInPlace(trace, file))
		.map((file) => ({ file, ...loaded.get(file), sources: [file] }));
	return [...traced, ...inPlace].sort((a, b) => (a.file < b.file ? -1 : 1));
}

const isMirroredInPlace = ({ fileIndex, old, blocks, kept }: SourceTrace, file: string): boolean =>
	old.mirrored.includes(file) ||
	!(
		kept ??
		(file.startsWith('../') ||
			looksBuilt(fileIndex, file) ||
			isLibrary(fileIndex, file) ||
			blocks.some(({ dest }) => isInside(dest, file)))
	);

/** Entries whose folder the old config computes go where the theme loads the others of their list from. */
function placedLikeOthers({ entries }: OldBuild, known: string[]): string[] {
	const unplaced = entries.filter(({ isWhole }) => !isWhole);
	const placesOf = ({ stem, language }: OldEntry): string[] =>
		known.filter((file) => languageOf(file) === language && endsIn(stemOf(file), stem));
	return unplaced
		.filter((entry) => placesOf(entry).length === 0)
		.flatMap(({ stem, language, by }) => {
			const siblings = unplaced.filter((other) => other.by === by && other.language === language);
			const places = siblings.flatMap((other) =>
				placesOf(other).map((file) => [stemOf(file).slice(0, -other.stem.length), file.slice(stemOf(file).length)]),
			);
			const isAgreed = new Set(places.map(([folder]) => folder)).size === 1;
			return isAgreed ? places.map(([folder, ending]) => folder + stem + ending) : [];
		});
}

export function traceSources(fileIndex: FileIndex, php: PhpReferences): SourceTrace {
	const old = readOldBuild(fileIndex);
	const kept = findKeptTool(fileIndex, php, old);
	const { built: blocks, inPlace } = findBlocks(fileIndex, php, old);
	const blockFolders = blocks.flatMap(({ src, dest }) =>
		[...fileIndex.files]
			.filter((file) => file.endsWith('/block.json') && isInside(src, file))
			.flatMap((file) => [posix.dirname(file), posix.dirname(dest + file.slice(src.length))]),
	);
	const isOfBlock = (file: string): boolean => blockFolders.some((folder) => isInside(folder, file));
	const loadedFiles = findLoadedFiles(fileIndex, php, old.entries, inPlace).filter(({ file }) => !isOfBlock(file));
	if (kept) return { fileIndex, old, loadedFiles, candidates: new Map(), ties: new Map(), blocks: [], kept };

	const code = [...fileIndex.files].filter(
		(file) => languageOf(file) && !old.tooling.includes(file) && !isOfBlock(file),
	);
	// An old entry does not tell whether its output had ".min", so a pattern in the PHP may match both names.
	const isOnlyMinified = (file: string): boolean =>
		!fileIndex.files.has(file) && fileIndex.files.has(file.replace(/\.\w+$/, '.min$&'));
	const named = loadedFiles
		.filter(({ file, optional }) => isBrowserReady(file) && !(optional && isOnlyMinified(file)))
		.map(({ file }) => file);
	const ofOldBuild = old.entries.flatMap(({ stem, language, isWhole }) =>
		isWhole ? `${stem}.${language === 'styles' ? 'css' : 'js'}` : [],
	);
	const isNeeded = (file: string): boolean =>
		old.entries.some(({ sources }) => sources.includes(file)) ||
		(languageOf(file) === 'scripts' &&
			!isOnlyMinified(file) &&
			named.some((one) => endsIn(stemOf(one), posix.basename(stemOf(file))) && languageOf(one) === 'styles'));
	const present = code.filter((file) => isBrowserReady(file) && !file.startsWith('../') && !inSourceFolder(file));
	const outputs = [...new Set([...named, ...present, ...ofOldBuild.filter(isNeeded), ...placedLikeOthers(old, named)])];
	const loaded = loadedFiles.flatMap(({ file, at }) => (at ? file : []));
	// A package's own build has dependencies and settings that ours lacks.
	const isOurs = (file: string): boolean => !old.packages.some((folder) => isInside(folder, file));
	const search = findCandidates(fileIndex, old.entries, {
		outputs: outputs.filter(isOurs),
		code: code.filter(isOurs),
		loaded,
	});
	if (pluginHeaderOf(fileIndex)) search.candidates.delete(THEME_HEADER_FILE);
	return { fileIndex, old, loadedFiles, ...search, blocks };
}

/** Everything that was detected about a theme. */
export interface DetectedTheme extends SourceTrace {
	kind: ProjectKind;
	root: string;
	php: PhpReferences;
	/** What is to be built. */
	traced: TracedFile[];
	/** The text of each of its PHP files. */
	code: string[];
	/** The text of the file that holds the theme's header, which may be a Sass source. */
	header: string;
	/** Files that the theme's PHP compiles on the live site. These are not in `traced`. */
	onSite: TracedFile[];
	/** Set once the theme's Babel config has been seen to fail. */
	ignoresBabel?: boolean;
	/** The decimals that the old build rounded to, where ours would keep more. */
	precision?: number;
}

const PHP_COMPILER = /\b(ScssPhp|scssc|lessc|Less_Parser|Leafo|wp[-_]scss)\b/i;

export function detectTheme(root: string, theme: string): DetectedTheme {
	const fileIndex = indexFiles(root, theme);
	const files = [...fileIndex.files].filter((file) => file.endsWith('.php') && !file.startsWith('../'));
	const outlines = new Map(
		files.flatMap((file) => {
			// `check` reports PHP that does not parse.
			const tree = parse(fileIndex.read(file));
			return tree instanceof Error ? [] : [[file, outlineOf(tree, fileIndex.read(file))] as const];
		}),
	);
	const main = pluginHeaderOf(fileIndex)?.name;
	const php = { loads: loadsOf(outlines, main).loads, mentions: mentionsIn(outlines) };
	const trace = traceSources(fileIndex, php);
	const code = files.map(fileIndex.read);
	const hasCompiler = code.some((text) => PHP_COMPILER.test(text));
	const isNamedInPhp = (source: string): boolean =>
		/\.(s[ac]ss|less)$/.test(source) && php.mentions.some(([name]) => endsIn(source, name));
	const traced = follow(trace, firstChoice(trace));
	const onSite = traced.filter(({ sources }) => hasCompiler && sources.some(isNamedInPhp));
	for (const { file } of onSite) trace.candidates.delete(file);
	const sheets = withImports(fileIndex, traced.find(({ file }) => file === THEME_HEADER_FILE)?.sources ?? []);
	const header = [...sheets, THEME_HEADER_FILE].map(fileIndex.read).find((text) => /Theme Name:/i.test(text)) ?? '';
	return {
		...trace,
		traced: traced.filter((one) => !onSite.includes(one)),
		root,
		php,
		code,
		kind: main ? 'plugin' : 'theme',
		header: main ? fileIndex.read(main) : header,
		onSite,
	};
}
