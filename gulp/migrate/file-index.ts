// The files that are searched for evidence. Every path in this folder starts at the theme and has forward slashes.
import path from 'node:path';
import { headerField } from '../config/header.ts';
import { diagnosticsOf } from '../disk/diagnostic.ts';
import { isObject } from '../disk/json.ts';
import { LIMITS } from '../disk/limits.ts';
import { isFile, isWithin, relativePath, statOf } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { walk } from '../disk/walk.ts';
import { isReleaseOutput } from '../release/select/earlier-releases.ts';

export interface FileIndex {
	/** Absolute. */
	theme: string;
	/** Where the old build was run: the theme, or the project around it. */
	home: string;
	files: ReadonlySet<string>;
	/** Empty for a file that is missing or too large. */
	read: (file: string) => string;
	/** The absolute path of each file that was asked for. */
	reads: Set<string>;
}

const { posix } = path;

/** Composer's packages, at the top, are no more the theme's own than npm's are. */
const NOT_SEARCHED =
	/(^|\/)(\.(?!dev$|src$)[^/]*|node_modules|bower_components|__tests__)$|^(vendor|tests?|e2e|cypress)$/;

function isTheme(folder: string): boolean {
	const has = (name: string): boolean => isFile(path.join(folder, name));
	if (!has('style.css') || !['functions.php', 'index.php', 'templates/index.html'].some(has)) return false;
	// Some themes put an empty index.php in every folder.
	return has('functions.php') || headerField(readText(path.join(folder, 'style.css')), 'Theme Name') !== undefined;
}

function filesIn(top: string, theme: string): string[] {
	const files: string[] = [];
	try {
		walk(top, ({ file, relative, kind, linksTo }) => {
			if (isReleaseOutput(file)) return false;
			if (kind === 'file') files.push(relativePath(theme, file));
			return kind === 'folder' && !linksTo && file !== theme && !NOT_SEARCHED.test(relative) && !isTheme(file);
		});
	} catch (error) {
		// A project may be a whole site, with folders that are too large or not ours to read. What was seen still holds.
		diagnosticsOf(error);
	}
	return files;
}

export function indexFiles(root: string, theme: string): FileIndex {
	const isApart = isFile(path.join(theme, 'package.json')) || !isWithin(root, theme);
	const home = isApart || !isFile(path.join(root, 'package.json')) ? theme : root;
	const files = new Set([...new Set([theme, home])].flatMap((top) => filesIn(top, theme)));
	const [texts, reads] = [new Map<string, string>(), new Set<string>()];
	const read = (relative: string): string => {
		const file = path.resolve(theme, relative);
		reads.add(file);
		if (!texts.has(file)) {
			const stats = statOf(file);
			texts.set(file, stats?.isFile() && stats.size <= LIMITS.textBytes ? readText(file) : '');
		}
		return texts.get(file) ?? '';
	};
	return { theme, home: relativePath(theme, home) || '.', files, read, reads };
}

/** A path as the old build spelt it, absolute or from where that was run. */
export const located = ({ theme, home }: FileIndex, ...parts: string[]): string =>
	relativePath(theme, path.resolve(theme, home, ...parts)) || '.';

/** The object in a JSON file. One that is broken is no evidence, and is for others to report. */
export function readObject({ read }: FileIndex, file: string): Record<string, unknown> {
	try {
		return objectOf(JSON.parse(read(file)));
	} catch {
		return {};
	}
}

export const objectOf = (value: unknown): Record<string, unknown> => (isObject(value) ? value : {});

export const textsOf = (value: unknown): string[] => [value].flat(3).filter((item) => typeof item === 'string');

export const isInside = (folder: string, file: string): boolean =>
	folder === '.' ? !file.startsWith('../') : file === folder || file.startsWith(`${folder}/`);

/** The deepest folder that holds all of the files. */
export function commonFolder(files: readonly string[]): string {
	let folder = posix.dirname(files[0] ?? '.');
	const holds = (file: string): boolean => !posix.relative(`/_/_/_/_/${folder}`, `/_/_/_/_/${file}`).startsWith('..');
	while (!files.every(holds) && !folder.endsWith('../../..')) folder = posix.join(folder, '..');
	return folder;
}

/** `file` as seen from `folder`. */
export const from = ({ theme }: FileIndex, folder: string, file: string): string =>
	relativePath(path.resolve(theme, folder), path.resolve(theme, file)) || '.';

// What a file's name and folders say about it.

export type Language = 'styles' | 'scripts';

export function languageOf(file: string): Language | undefined {
	if (/\.(p?css|s[ac]ss|less)$/i.test(file)) return 'styles';
	return /(?<!\.d)\.([cm]?[jt]sx?|es6?)$/i.test(file) ? 'scripts' : undefined;
}

/** A browser takes it as it is. */
export const isUsable = (file: string): boolean => /\.(css|m?js)$/i.test(file);

export const suffixOf = (file: string): string => (/\.min\.\w+$/.test(file) ? '.min' : '');

/** The path without suffix and extension. */
export const stemOf = (file: string): string => file.replace(/(\.min)?\.\w+$/, '');

export const isPartial = (file: string): boolean => /(^|\/)_[^/]*$/.test(file);

export const inBuiltFolder = (file: string): boolean =>
	/(^|\/)(dist|build|built|public|compiled|bundles?)\//.test(file);

export const inSourceFolder = (file: string): boolean => /(^|\/)[._]?(src|sources?|resources|dev)\//.test(file);

/** Among other people's finished files. */
export const isReadyMade = (file: string): boolean =>
	/(^|\/)(vendors?|libs?|libraries|third[-_]?party|overleap|node_modules)\//i.test(file);

/** The npm package that an import, or a path through node_modules, leads into. */
export const packageOf = (request: string): string =>
	/^(@[^/]+\/)?[^/]*/.exec(request.replace(/^(.*node_modules\/|~|pkg:)/, ''))?.[0] ?? '';
