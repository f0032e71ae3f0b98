import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { type Diagnostic, UserError } from '../disk/diagnostic.ts';
import { isFile, isFolder, isWithin, relativePath } from '../disk/paths.ts';
import { type HeaderFile, isThemeFolder, pluginHeaderIn, themeHeaderIn } from './header.ts';
import { type Pipeline, resolvePipelines } from './pipelines.ts';
import type { Config } from './schema.ts';

// macOS and Windows find "assets/css" in a folder named "Assets/CSS". We compare paths as text, so each has one spelling.

export function namesIn(folder: string): string[] {
	try {
		return readdirSync(folder);
	} catch {
		return []; // A folder may let us through, and not be listed.
	}
}

/** A path as the disk spells it, as far as it exists, in the part that `start` does not share. */
function spelledOnDisk(start: string, file: string): string {
	if (isWithin(file, start) || file === path.dirname(file)) return file;
	const [folder, name] = [spelledOnDisk(start, path.dirname(file)), path.basename(file)];
	const names = existsSync(file) ? namesIn(folder) : [];
	const found = names.includes(name) ? name : names.find((other) => other.toLowerCase() === name.toLowerCase());
	return path.join(folder, found ?? name);
}

/** The same for what a setting names, with a warning where it is there only because this disk ignores letter case. */
export function settingOnDisk(
	start: string,
	file: string,
	setting: string | undefined,
	warnings: Diagnostic[],
): string {
	const found = spelledOnDisk(start, file);
	if (found === file || !existsSync(found)) return found;
	const [given, real] = [file, found].map((one) => relativePath(start, one));
	const message = `${setting} leads to "${given}", which is "${real}" on disk. This will fail on Linux, where letter case counts.`;
	warnings.push({ severity: 'warning', setting, message, hint: 'Rename it, or change the setting to match.' });
	return found;
}

export interface Folders {
	readonly src: string;
	readonly dest: string;
}

export interface CompilerPaths extends Folders {
	readonly entries: readonly string[];
	readonly suffix: string;
}

/** Every configured folder, as an absolute path. */
export interface Paths {
	readonly root: string;
	/** .themewright/: the cache, the record of outputs, the certificate and the embedded site. */
	readonly state: string;
	readonly theme: string;
	readonly dist: string;
	readonly languages: string;
	/** The built-in pipelines, for tasks of the user's own. Ours read `Project.pipelines`. */
	readonly styles: CompilerPaths;
	readonly scripts: CompilerPaths;
	readonly images: Folders;
	readonly copy: readonly Folders[];
}

export const stateFolder = (root: string): string => path.join(root, '.themewright');

type FolderSetting = [setting: string | undefined, folder: string];

/** Whether a pipeline may write the theme's header file, which a fresh checkout then lacks. */
function buildsRootStylesheet({ type, src, dest, named, suffixes }: Pipeline, theme: string): boolean {
	if (type === 'command') return isWithin(dest, themeHeaderIn(theme).file);
	if (type !== 'styles' || dest !== theme || !suffixes.includes('')) return false;
	return named ? 'style' in named : isFolder(src) && readdirSync(src).some((name) => path.parse(name).name === 'style');
}

/** index.php is not among them, since many plugins have an empty one. */
const THEME_ENTRIES = ['functions.php', 'header.php', 'templates/index.html'];

function findHeader(folder: string, pipelines: Pipeline[]): HeaderFile {
	const stylesheet = themeHeaderIn(folder);
	const isBuilt = pipelines.some((pipeline) => buildsRootStylesheet(pipeline, folder));
	const mayBecomeTheme = isBuilt && THEME_ENTRIES.some((name) => isFile(path.join(folder, name)));
	const plugin = mayBecomeTheme ? undefined : pluginHeaderIn(folder);
	if (!plugin && !isBuilt && !isFile(stylesheet.file)) {
		throw new UserError({
			file: stylesheet.file,
			message: 'No theme found: this file does not exist.',
			hint: 'Run this in the folder of a theme, set paths.theme in config/config.json, or start one with "themewright init".',
		});
	}
	return plugin ?? stylesheet;
}

function checkPaths(paths: Paths, pipelines: Pipeline[]): void {
	const foldersFor = (key: 'src' | 'dest' | 'stylesDest'): FolderSetting[] =>
		pipelines.flatMap((one): FolderSetting[] => (one[key] ? [[one.settings[key], one[key]]] : []));
	const written: FolderSetting[] = [
		['paths.languages', paths.languages],
		...foldersFor('dest'),
		...foldersFor('stylesDest'),
	];
	const all: FolderSetting[] = [
		['paths.theme', paths.theme],
		['paths.dist', paths.dist],
		...written,
		...foldersFor('src'),
	];
	const refuse = ([setting, folder]: FolderSetting, reason: string): never => {
		throw new UserError({
			setting,
			message: `${setting} leads to "${relativePath(paths.root, folder) || '.'}", ${reason}.`,
		});
	};
	for (const folderSetting of written) {
		if (!isWithin(paths.theme, folderSetting[1])) refuse(folderSetting, 'outside the theme, where nothing can ship');
	}
	// A command may read or write one file.
	const ofCommands = pipelines.flatMap(({ type, settings }) =>
		type === 'command' ? [settings.src, settings.dest] : [],
	);
	for (const folderSetting of all) {
		if (isWithin(paths.state, folderSetting[1])) refuse(folderSetting, 'which Themewright keeps for itself');
		if (isFile(folderSetting[1]) && !ofCommands.includes(folderSetting[0]))
			refuse(folderSetting, 'which is a file, not a folder');
	}
}

const foldersOf = ({ src, dest }: Pipeline): Folders => ({ src, dest });

const compilerPaths = (pipeline: Pipeline): CompilerPaths => ({
	...foldersOf(pipeline),
	entries: pipeline.entries,
	suffix: pipeline.suffixes.at(-1) ?? '',
});

/** Finds the theme, and makes every configured folder absolute. */
export function resolvePaths(
	root: string,
	config: Config,
	prod: boolean,
): { header: HeaderFile; paths: Paths; pipelines: Pipeline[]; warnings: Diagnostic[] } {
	const warnings: Diagnostic[] = [];
	const locate = (start: string, folder: string, setting?: string): string =>
		settingOnDisk(start, path.resolve(start, folder), setting, warnings);
	const theme = locate(
		root,
		config.paths.theme ?? (isThemeFolder(path.join(root, 'theme')) ? 'theme' : '.'),
		'paths.theme',
	);
	const pipelines = resolvePipelines(config, theme, prod).map((one): Pipeline => ({
		...one,
		src: locate(theme, one.src, one.settings.src),
		dest: locate(theme, one.dest, one.settings.dest),
		stylesDest: one.stylesDest && locate(theme, one.stylesDest, one.settings.stylesDest),
	}));
	const [styles, scripts, images] = pipelines as [Pipeline, Pipeline, Pipeline];
	const paths: Paths = {
		root,
		state: stateFolder(root),
		theme,
		dist: locate(root, config.paths.dist, 'paths.dist'),
		languages: locate(theme, config.paths.languages, 'paths.languages'),
		styles: compilerPaths(styles),
		scripts: compilerPaths(scripts),
		images: foldersOf(images),
		copy: pipelines.filter(({ name }) => name === 'copy').map(foldersOf),
	};
	const header = findHeader(theme, pipelines);
	checkPaths(paths, pipelines);
	return { header, paths, pipelines, warnings };
}
