// Detects how a theme is built, by tracing each file that it loads to the sources that make it. The old build is read,
// and never run.
import { posix } from 'node:path';
import { type ProjectKind, THEME_HEADER_FILE } from '../config/header.ts';
import { loadsOf } from '../parsers/php/loads/loads.ts';
import { outlineOf } from '../parsers/php/loads/statements.ts';
import { parse } from '../parsers/php/parse.ts';
import { type BuiltBlocks, findBlocks } from './blocks.ts';
import {
	type FileIndex,
	inBuiltFolder,
	indexFiles,
	isBrowserReady,
	isInNodeModules,
	isInPackage,
	isInside,
	languageOf,
	pluginHeaderOf,
	stemOf,
	suffixOf,
} from './file-index.ts';
import { withImports } from './imports.ts';
import { findKeptTool, type KeptTool } from './kept-tool.ts';
import { endsIn, findLoadedFiles, type LoadedFile, mentionsIn, type PhpReferences } from './loaded-files.ts';
import { isBeside, similarity, sourcesByMap, sourcesByName } from './match-sources.ts';
import type { OldEntry } from './old-build/entries.ts';
import { type OldBuild, readOldBuild } from './old-build/old-build.ts';

interface SourceMatch extends Pick<OldEntry, 'sources' | 'global' | 'hasOwnPostcss'> {
	/** The match rests on the file names alone. */
	isByName?: boolean;
	/** For a stylesheet that a script imports: the path of the built script. */
	script?: string;
}

export type TracedFile = LoadedFile & SourceMatch;

interface SourceTrace {
	old: OldBuild;
	loadedFiles: LoadedFile[];
	traced: TracedFile[];
	/** Files that are missing or clearly built, but have no one source. `alternatives` lists the equally likely ones. */
	untraced: (LoadedFile & { alternatives: string[] })[];
	blocks: BuiltBlocks[];
	kept?: KeptTool;
}

const leftToRight = (file: string): string => file.replace(/-rtl((\.min)?\.css)$/, '$1');

function oldEntryFor({ entries }: OldBuild, output: string): OldEntry | undefined {
	const fitting = entries.filter(
		({ stem, isWhole, language, sources }) =>
			language === languageOf(output) &&
			!sources.includes(output) &&
			(isWhole ? stem === stemOf(output) : endsIn(stemOf(output), stem) && output !== THEME_HEADER_FILE),
	);
	return fitting.find(({ isWhole }) => isWhole) ?? fitting[0];
}

/** Returns `trace()`, which finds the sources of one output, and the map in which it records ties between sources. */
function tracer(fileIndex: FileIndex, old: OldBuild, loadedFiles: LoadedFile[], candidates: string[]) {
	const alternatives = new Map<string, string[]>();
	const isLoaded = (file: string): boolean => loadedFiles.some((one) => one.file === file && one.at);

	function byScript(output: string, seen: string[]): SourceMatch | undefined {
		// The theme loads the script, or else the old build made it only to extract its stylesheet.
		const stated = old.entries
			.filter((one) => one.language === 'scripts' && one.isWhole)
			.map(({ stem }) => `${stem}.js`);
		const name = stemOf(output).replace(/.*\//, '');
		for (const script of [...loadedFiles.map(({ file }) => file), ...stated]) {
			if (languageOf(script) !== 'scripts' || !endsIn(stemOf(script), name) || output === THEME_HEADER_FILE) continue;
			const match = trace(script, seen);
			const hasSheets = match && withImports(fileIndex, match.sources).some((file) => languageOf(file) === 'styles');
			if (hasSheets) return { ...match, script };
		}
		return undefined;
	}

	function direct(output: string, seen: string[]): SourceMatch | undefined {
		const entry = oldEntryFor(old, output);
		if (entry) return { sources: entry.sources, global: entry.global, hasOwnPostcss: entry.hasOwnPostcss };
		const isOld = !fileIndex.files.has(output) || inBuiltFolder(output) || fileIndex.files.has(`${output}.map`);
		const imported = languageOf(output) === 'styles' && isOld && byScript(output, seen);
		if (imported) return imported;
		const mapped = sourcesByMap(fileIndex, candidates, output);
		if (mapped.length > 0) return { sources: mapped };
		// A file that the theme loads directly can only be the source of its own minified copy.
		const open = candidates.filter((file) => !isBrowserReady(file) || !isLoaded(file) || isBeside(file, output));
		// @wordpress/scripts writes the style.scss that a block's index.js imports to style-index.css.
		const named = sourcesByName(fileIndex, open, output.replace(/(?<=build\/)style-index\.css$/, 'style.css'));
		if (named.length > 1) alternatives.set(output, named);
		return named.length === 1 ? { sources: named, isByName: true } : undefined;
	}

	/** Follows a chain of builds back to its start: from x.min.css through x.css to x.scss. */
	function trace(output: string, earlier: string[] = []): SourceMatch | undefined {
		const seen = [...earlier, output];
		const match = earlier.includes(output) ? undefined : direct(output, seen);
		if (!match || match.script) return match;
		const steps = match.sources.map((source) => {
			const step = isBrowserReady(source) && !isInNodeModules(source) ? trace(source, seen) : undefined;
			const isSure = step && (!step.isByName || isBeside(source, output) || !step.sources.every(isBrowserReady));
			return isSure ? step : { sources: [source] };
		});
		const sources = steps.flatMap((step) => step.sources);
		const isThere = (file: string): boolean => fileIndex.files.has(file) || isInPackage(file);
		return sources.every(isThere) ? { ...steps[0], ...match, sources } : undefined;
	}
	return { trace, alternatives };
}

/**
 * When two outputs match one source, a match by name alone loses to the output that is likelier to be built from it.
 */
function hasBetterClaim(fileIndex: FileIndex, one: TracedFile, other: TracedFile): boolean {
	if (!one.isByName || stemOf(one.file) === stemOf(other.file) || one.sources[0] !== other.sources[0]) return false;
	if (Boolean(one.script) !== Boolean(other.script)) return false;
	const claim = ({ file, isByName, sources: [source = ''] }: TracedFile): number =>
		(isByName ? 0 : 1e6) +
		(!fileIndex.files.has(file) || inBuiltFolder(file) || suffixOf(file) ? 1e4 : 0) +
		similarity(source, file);
	return claim(other) > claim(one);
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
	if (kept) return { old, loadedFiles, traced: [], untraced: [], blocks: [], kept };

	const candidates = [...fileIndex.files].filter(
		(file) => languageOf(file) && !old.tooling.includes(file) && !isOfBlock(file),
	);
	const { trace, alternatives } = tracer(fileIndex, old, loadedFiles, candidates);
	const code = loadedFiles.filter(({ file }) => isBrowserReady(file));
	const found = code.flatMap((one) => [trace(one.file) ?? []].flat().map((match) => ({ ...one, ...match })));
	const traced = found.filter((one) => !found.some((other) => hasBetterClaim(fileIndex, one, other)));
	const isMade = (file: string): boolean =>
		traced.some((one) => [file, leftToRight(file)].includes(one.file) || one.sources.includes(file));
	const isSuspect = ({ file, optional, at }: LoadedFile): boolean =>
		fileIndex.files.has(file)
			? alternatives.has(file) || Boolean(at && isBrowserReady(file) && inBuiltFolder(file) && old.tooling.length > 0)
			: !optional;
	const untraced = loadedFiles
		.filter((one) => !isMade(one.file) && isSuspect(one))
		.map((one) => ({ ...one, alternatives: alternatives.get(one.file) ?? [] }));
	return { old, loadedFiles, traced, untraced, blocks };
}

/** Everything that was detected about a theme. */
export interface DetectedTheme extends SourceTrace {
	kind: ProjectKind;
	root: string;
	fileIndex: FileIndex;
	php: PhpReferences;
	/** The text of each of its PHP files. */
	code: string[];
	/** The text of the file that holds the theme's header, which may be a Sass source. */
	header: string;
	/** Files that the theme's PHP compiles on the live site. These are not in `traced`. */
	onSite: TracedFile[];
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
	const onSite = trace.traced.filter(({ sources }) => hasCompiler && sources.some(isNamedInPhp));
	const sheets = withImports(fileIndex, trace.traced.find(({ file }) => file === THEME_HEADER_FILE)?.sources ?? []);
	const header = [...sheets, THEME_HEADER_FILE].map(fileIndex.read).find((text) => /Theme Name:/i.test(text)) ?? '';
	return {
		...trace,
		traced: trace.traced.filter((one) => !onSite.includes(one)),
		root,
		fileIndex,
		php,
		code,
		kind: main ? 'plugin' : 'theme',
		header: main ? fileIndex.read(main) : header,
		onSite,
	};
}
