import { loadCommonJs } from './packages.ts';

/** Without `posix`, picomatch takes `[!_]` for "!" or "_". */
const OPTIONS = { dot: true, posix: true };

/** `!(a|b)` is a pattern, and leaves nothing out of a list. */
export const isNegated = (glob: string): boolean => /^!(?!\()/.test(glob);

/** Whether it is more than a plain path. */
export const isPattern = (glob: string): boolean => /[*?[{(]/.test(glob);

/**
 * A test for a relative path with forward slashes: one of the globs matches, and none of those that start with `!`.
 * A file that goes by several names is given with them all.
 */
export function globMatcher(globs: readonly string[]): (...names: string[]) => boolean {
	if (globs.length === 0) return () => false;
	if (globs.every((glob) => glob === '**/*')) return () => true;
	const picomatch = loadCommonJs('picomatch');
	const wanted = globs.filter((glob) => !isNegated(glob));
	const isWanted = picomatch(wanted.length > 0 ? wanted : '**', OPTIONS);
	const isLeftOut = picomatch(
		globs.filter(isNegated).map((glob) => glob.slice(1)),
		OPTIONS,
	);
	return (...names) => names.some((name) => isWanted(name)) && !names.some((name) => isLeftOut(name));
}

/** A glob as the plain path that it starts with, and the rest, which is empty where it is all plain. */
export function splitGlob(pattern: string): { base: string; glob: string } {
	return loadCommonJs('picomatch').scan(pattern, { unescape: true, nonegate: true });
}

export interface ExportGlobs {
	/** Whether a path, or a folder around it, is listed. */
	covers: (relative: string) => boolean;
	/** Whether a glob could match inside a folder. */
	reaches: (folder: string) => boolean;
	/** Whether a glob spells out this name of a file or a folder. */
	spells: (name: string) => boolean;
	hasExceptions: boolean;
}

const selfAndFolders = (relative: string): string[] =>
	relative.split('/').map((_, index, parts) => parts.slice(0, index + 1).join('/'));

function matcher(globs: string[]): (relative: string) => boolean {
	if (globs.length === 0) return () => false;
	const matches = globMatcher(globs.filter(isPattern));
	// A name with brackets in it is taken as typed too.
	return (relative) => selfAndFolders(relative).some((part) => globs.includes(part) || matches(part));
}

/** `export.exclude` or `export.filesToCopy`, whose globs are relative to the theme. */
export function exportGlobs(typed: readonly string[]): ExportGlobs {
	const globs = typed.map((glob) => glob.replace(/^(!?)\.?\//, '$1').replace(/\/$/, ''));
	const wanted = globs.filter((glob) => !glob.startsWith('!'));
	const bases = wanted.map((glob) => `${glob}/`.replace(/[^/]*[*?{].*/, ''));
	const isWanted = matcher(wanted);
	const isException = matcher(globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)));
	return {
		covers: (relative) => isWanted(relative) && !isException(relative),
		reaches: (folder) => bases.some((base) => base.startsWith(`${folder}/`) || `${folder}/`.startsWith(base)),
		spells: (name) => wanted.some((glob) => glob.split('/').includes(name)),
		hasExceptions: wanted.length < globs.length,
	};
}
