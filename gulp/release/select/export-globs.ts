import { globMatcher, isPattern } from '../../disk/globs.ts';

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
