// The entries of an old build: which sources it makes into which output.
import { posix } from 'node:path';
import { globMatcher, splitGlob } from '../../disk/globs.ts';
import {
	type FileIndex,
	isInNodeModules,
	isInside,
	isPartial,
	type Language,
	languageOf,
	relativeTo,
	stemOf,
	toThemePath,
} from '../file-index.ts';

/** One file that the old build says it makes. */
export interface OldEntry {
	/** The sources, in order. Those inside a package may be globs. */
	sources: string[];
	language: Language;
	/** The output's path, without `.min` and without its extension. */
	stem: string;
	/** Whether `stem` is the whole path from the theme. If not, only its end is known. */
	isWhole: boolean;
	/** The global that gets a script's exports. */
	global?: string;
	/** The theme's PostCSS config makes this output from another built stylesheet. */
	hasOwnPostcss?: boolean;
	/** The command line or the config file that declares it. */
	by?: string;
}

/** What the old build's commands and config files declare. */
export interface Declarations {
	entries: OldEntry[];
	copies: { src: string; dest: string }[];
	blocks: { src: string; dest: string }[];
	loadPaths: string[];
	/** The sheets that a command makes an RTL stylesheet of. */
	mirrored: string[];
	/** Steps that take files from the top of the theme, as one that packages it does. `without` are its negated globs. */
	packings: { dest: string; files: string[]; without: string[] }[];
}

/**
 * The files that a list of paths and globs matches, in the list's order. `base` is the folder where the glob starts.
 */
export function expand(fileIndex: FileIndex, patterns: string[], context = '.'): { file: string; base: string }[] {
	const whole = (pattern: string): string => toThemePath(fileIndex, context, pattern);
	const isLeftOut = globMatcher(patterns.flatMap((one) => (one.startsWith('!') ? whole(one.slice(1)) : [])));
	const found = patterns
		.filter((pattern) => pattern && !pattern.startsWith('!'))
		.map(whole)
		.flatMap((pattern) => {
			const { base, glob } = splitGlob(pattern);
			if (!glob || isInNodeModules(pattern)) return { file: pattern, base: posix.dirname(pattern) };
			const [matches, top] = [globMatcher([glob]), base || '.'];
			const files = [...fileIndex.files].filter(
				(file) => isInside(top, file) && matches(relativeTo(fileIndex, top, file)),
			);
			return files.map((file) => ({ file, base: top }));
		});
	return found.filter(({ file }, index) => !isLeftOut(file) && found.findIndex((one) => one.file === file) === index);
}

/** The entry for sources that are concatenated into one output. The output's name may lack its extension. */
export function joined(files: string[], output: string, isWhole = true): OldEntry[] {
	const hasScript = files.some((file) => languageOf(file) === 'scripts');
	const language = hasScript ? 'scripts' : 'styles';
	const sources = files.filter((file) => languageOf(file) === language);
	const stem = languageOf(output) ? stemOf(output) : output.replace(/\.min$/, '');
	const own: OldEntry[] = sources.length > 0 ? [{ sources, language, stem, isWhole }] : [];
	// A bundler's entry may list sheets beside its scripts, and those go to a file of their own.
	const sheets = files.filter((file) => hasScript && languageOf(file) === 'styles');
	return sheets.length > 0 ? [...own, ...joined(sheets, `${posix.basename(stem)}.css`, false)] : own;
}

/** One entry for each source, with the source's name, in `dest`. */
export const separate = (fileIndex: FileIndex, found: ReturnType<typeof expand>, dest: string): OldEntry[] =>
	found
		.filter(({ file }) => !isPartial(file))
		.flatMap(({ file, base }) => joined([file], posix.join(dest, relativeTo(fileIndex, base, file))));
