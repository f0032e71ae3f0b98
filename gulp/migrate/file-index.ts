// The list of a theme's files that migrate/ searches, and what a path says about a file. Every path in migrate/ is
// relative to the theme and has forward slashes.
import path from 'node:path';
import { headerField, type HeaderFile, pluginHeaderIn, THEME_HEADER_FILE } from '../config/header.ts';
import { diagnosticsOf } from '../disk/diagnostic.ts';
import { isObject } from '../disk/json.ts';
import { LIMITS } from '../disk/limits.ts';
import { isFile, isWithin, relativePath, statOf } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { isComposerPackage, isNpmPackage, isThirdParty } from '../disk/third-party.ts';
import { walk } from '../disk/walk.ts';
import { isReleaseOutput } from '../release/select/earlier-releases.ts';

export interface FileIndex {
	/** The theme's folder, as an absolute path. */
	theme: string;
	/** The folder that the old build ran in: the theme, or the project around it. */
	home: string;
	files: ReadonlySet<string>;
	/** A file's text. It is empty for a file that is missing or too large. */
	read: (file: string) => string;
	/** The absolute path of each file that was read, so that a cached result knows what it depends on. */
	reads: Set<string>;
}

const { posix } = path;

/** Hidden folders and tests. Some themes keep their sources in .dev or .src. */
const NOT_SEARCHED = /(^|\/)(\.(?!dev$|src$)[^/]*|__tests__)$|^(tests?|e2e|cypress)$/;

const isSearched = (folder: string): boolean =>
	!NOT_SEARCHED.test(folder) && !isNpmPackage(folder) && !isComposerPackage(folder);

/** Whether a folder is another theme, or a plugin. */
function isProject(folder: string): boolean {
	if (/^(mu-)?plugins$/.test(path.basename(path.dirname(folder))) && pluginHeaderIn(folder)) return true;
	const has = (name: string): boolean => isFile(path.join(folder, name));
	if (!has(THEME_HEADER_FILE) || !['functions.php', 'index.php', 'templates/index.html'].some(has)) return false;
	// Some themes put an empty index.php in every folder.
	return (
		has('functions.php') || headerField(readText(path.join(folder, THEME_HEADER_FILE)), 'Theme Name') !== undefined
	);
}

function filesIn(top: string, theme: string): string[] {
	const files: string[] = [];
	try {
		walk(top, ({ file, relative, kind, linksTo }) => {
			if (isReleaseOutput(file)) return false;
			if (kind === 'file') files.push(relativePath(theme, file));
			return kind === 'folder' && !linksTo && file !== theme && isSearched(relative) && !isProject(file);
		});
	} catch (error) {
		// A project may be a whole site, with folders that are too large or unreadable. Keep the files found so far.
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

/** Turns a path in the old build's config, absolute or relative to where it ran, into a path from the theme. */
export const toThemePath = ({ theme, home }: FileIndex, ...parts: string[]): string =>
	relativePath(theme, path.resolve(theme, home, ...parts)) || '.';

/** The object in a JSON file. A broken file gives an empty object, since the checks report it. */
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

/** The path of `file` relative to `folder`. */
export const relativeTo = ({ theme }: FileIndex, folder: string, file: string): string =>
	relativePath(path.resolve(theme, folder), path.resolve(theme, file)) || '.';

export type Language = 'styles' | 'scripts';

export function languageOf(file: string): Language | undefined {
	if (/\.(p?css|s[ac]ss|less)$/i.test(file)) return 'styles';
	return /(?<!\.d)\.([cm]?[jt]sx?|es6?)$/i.test(file) ? 'scripts' : undefined;
}

/** Whether a browser can load the file without a build. */
export const isBrowserReady = (file: string): boolean => /\.(css|m?js)$/i.test(file);

export const suffixOf = (file: string): string => (/\.min\.\w+$/.test(file) ? '.min' : '');

/** The path without `.min` and without its extension. */
export const stemOf = (file: string): string => file.replace(/(\.min)?\.\w+$/, '');

export const isPartial = (file: string): boolean => /(^|\/)_[^/]*$/.test(file);

export const inBuiltFolder = (file: string): boolean =>
	/(^|\/)(dist|build|built|public|compiled|bundles?)\//.test(file);

export const inSourceFolder = (file: string): boolean => /(^|\/)[._]?(src|sources?|resources|dev)\//.test(file);

/** Whether the file is in a folder where themes usually keep other people's libraries. */
export const inLibraryFolder = (file: string): boolean =>
	isThirdParty(file.toLowerCase()) || /(^|\/)(vendors|libs?|libraries|third[-_]?party|overleap)\//i.test(file);

/** `app.bundle.min.js` is "app". */
export const bareNameOf = (file: string): string =>
	posix.basename(file).replace(/([.-](min|bundle|build|compiled|src|dev))*\.\w+$/, '');

const BANNER = /^[\s;]*(?:@charset[^;]*;\s*)?(\/\*[^]*?\*\/)/;
const USUAL_NAME = /^(styles?|main|theme|app|editor|admin|scripts?|custom|index|global|site|all)$/;

export const lettersOf = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '');

/**
 * Whether a file is someone else's library, which often comes with its own sources. A library's licence comment names
 * the library, and not the theme.
 */
export function isLibrary(fileIndex: FileIndex, file: string): boolean {
	if (!fileIndex.files.has(file)) return false;
	const banner = BANNER.exec(fileIndex.read(file).slice(0, 4000))?.[1] ?? '';
	const [word = ''] = bareNameOf(file).toLowerCase().split(/[.-]/);
	const own = lettersOf(headerField(fileIndex.read(THEME_HEADER_FILE), 'Theme Name') ?? '');
	const isTheirs = /^\/\*!|licen[cs]e|copyright|\(c\)/i.test(banner) && !(own && lettersOf(banner).includes(own));
	return (
		inLibraryFolder(file) ||
		word === 'jquery' ||
		(isTheirs && !USUAL_NAME.test(word) && lettersOf(banner).includes(lettersOf(word)))
	);
}

/** Whether a stylesheet or script shows that a tool wrote it: by its place, its name, its source map or its long lines. */
export function looksBuilt({ files, read }: FileIndex, file: string): boolean {
	if (
		suffixOf(file) ||
		inBuiltFolder(file) ||
		files.has(`${file}.map`) ||
		files.has(file.replace(/\.js$|$/, '.asset.php'))
	)
		return true;
	const code = read(file)
		.replace(/^\s*\/\*[^]*?\*\//, '')
		.trim();
	const lines = code.split('\n').length;
	return (
		code.includes('# sourceMappingURL=') ||
		(lines === 1 ? /\w\{[\w-]|\)\{\w|;\w/.test(code) : code.length / lines > 500)
	);
}

/** The sheet that an RTL stylesheet mirrors, or else the file itself. */
export const leftToRight = (file: string): string => file.replace(/-rtl((\.min)?\.css)$/, '$1');

/** A path that `npm install` can supply. It need not exist yet, so it may be a source though it is not in the index. */
export const isInNodeModules = (file: string): boolean => file.includes('node_modules/');

export const isInPackage = (file: string): boolean => isInNodeModules(file) || isComposerPackage(file);

/** The npm package that an import, or a path through node_modules, leads into. */
export const packageOf = (request: string): string =>
	/^(@[^/]+\/)?[^/]*/.exec(request.replace(/^(.*node_modules\/|~|pkg:)/, ''))?.[0] ?? '';

/** The main file, if this is a plugin. A theme whose header is not built yet has it in a source. */
export function pluginHeaderOf({ theme, files, read }: FileIndex): HeaderFile | undefined {
	const main = pluginHeaderIn(theme);
	const hasThemeHeader = (file: string): boolean => languageOf(file) === 'styles' && /Theme Name:/i.test(read(file));
	return main && ![...files].some(hasThemeHeader) ? main : undefined;
}
