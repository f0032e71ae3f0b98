import { readdirSync } from 'node:fs';
import path from 'node:path';
import { type Diagnostic, UserError } from '../disk/diagnostic.ts';
import { isFile, isFolder, isWithin, relativePath } from '../disk/paths.ts';
import { type CompilerPaths, type Folders, type Paths, stateFolder } from './paths.ts';
import { type Pipeline, resolvePipelines } from './pipelines.ts';
import type { Config } from './schema/config.ts';
import { settingOnDisk } from './spelling.ts';

type Place = [setting: string | undefined, folder: string];

/** Whether a pipeline may write the theme's own style.css, which a fresh checkout then lacks. */
function buildsRootStylesheet({ type, src, dest, named, suffixes }: Pipeline, theme: string): boolean {
	if (type !== 'styles' || dest !== theme || !suffixes.includes('')) return false;
	return named ? 'style' in named : isFolder(src) && readdirSync(src).some((name) => path.parse(name).name === 'style');
}

function checkPaths(paths: Paths, pipelines: Pipeline[]): void {
	const stylesheet = path.join(paths.theme, 'style.css');
	if (!isFile(stylesheet) && !pipelines.some((pipeline) => buildsRootStylesheet(pipeline, paths.theme))) {
		throw new UserError({
			file: stylesheet,
			message: 'No theme found: this file does not exist.',
			hint: 'Run this in the folder of a theme, set paths.theme in config/config.json, or start one with "themewright init".',
		});
	}
	const placesOf = (key: 'src' | 'dest' | 'stylesDest'): Place[] =>
		pipelines.flatMap((one): Place[] => (one[key] ? [[one.settings[key], one[key]]] : []));
	const written: Place[] = [['paths.languages', paths.languages], ...placesOf('dest'), ...placesOf('stylesDest')];
	const all: Place[] = [['paths.theme', paths.theme], ['paths.dist', paths.dist], ...written, ...placesOf('src')];
	const refuse = ([setting, folder]: Place, reason: string): never => {
		throw new UserError({
			setting,
			message: `${setting} leads to "${relativePath(paths.root, folder) || '.'}", ${reason}.`,
		});
	};
	for (const place of written) {
		if (!isWithin(paths.theme, place[1])) refuse(place, 'outside the theme, where nothing can ship');
	}
	for (const place of all) {
		if (isWithin(paths.state, place[1])) refuse(place, 'which Themewright keeps for itself');
		if (isFile(place[1])) refuse(place, 'which is a file, not a folder');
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
): { paths: Paths; pipelines: Pipeline[]; warnings: Diagnostic[] } {
	const warnings: Diagnostic[] = [];
	const locate = (start: string, folder: string, setting?: string): string =>
		settingOnDisk(start, path.resolve(start, folder), setting, warnings);
	const theme = locate(
		root,
		config.paths.theme ?? (isFile(path.join(root, 'theme/style.css')) ? 'theme' : '.'),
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
	checkPaths(paths, pipelines);
	return { paths, pipelines, warnings };
}
