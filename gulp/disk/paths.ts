import { existsSync, lstatSync, type Stats, statSync } from 'node:fs';
import path from 'node:path';

export function statOf(file: string): Stats | undefined {
	try {
		return statSync(file, { throwIfNoEntry: false });
	} catch {
		return undefined; // A path through a file, or a link to itself.
	}
}

/** What is at a path itself, though that may be a link. */
export const entryAt = (file: string): Stats | undefined =>
	statOf(path.dirname(file))?.isDirectory() ? lstatSync(file, { throwIfNoEntry: false }) : undefined;

const withSeparator = (folder: string): string => (folder.endsWith(path.sep) ? folder : folder + path.sep);

/** Whether a path is a folder or lies inside it. Both are absolute and normalised. */
export const isWithin = (folder: string, file: string): boolean =>
	file === folder || file.startsWith(withSeparator(folder));

/** A relative path with forward slashes, as globs, URLs, zips and messages want it. */
export function relativePath(from: string, to: string): string {
	// path.relative() is slow enough to show in a run over thousands of unchanged files.
	const prefix = withSeparator(from);
	const relative = to.startsWith(prefix) ? to.slice(prefix.length) : path.relative(from, to);
	return path.sep === '/' ? relative : relative.replaceAll(path.sep, '/');
}

/** The folders on the way to a relative path, from the top, each with a closing slash. */
export const foldersOf = (file: string): string[] =>
	[...file.matchAll(/\//g)].map(({ index }) => file.slice(0, index + 1));

export const isFile = (file: string): boolean => existsSync(file) && statSync(file).isFile();

export const isFolder = (folder: string): boolean => existsSync(folder) && statSync(folder).isDirectory();

/** Whether a path leads through node_modules. A compiler takes only such a file for part of a package. */
export const isInNodeModules = (file: string): boolean => /(^|[\\/])node_modules([\\/]|$)/.test(file);

/** A file's path from the nearest node_modules, such as `@scope/name/index.js`, if it is in one. */
export const pathInNodeModules = (file: string): string | undefined =>
	/^(?:.*\/)?node_modules\/(.*)/s.exec(file.replaceAll('\\', '/'))?.[1];

/** The name of the installed package that holds a file, or else "". */
export const packageOf = (file: string): string => /^(@[^/]+\/)?[^/]*/.exec(pathInNodeModules(file) ?? '')?.[0] ?? '';
