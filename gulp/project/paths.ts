import { existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { UserError } from './diagnostic.ts';
import type { Config } from './schema.ts';

export interface Pipeline {
	readonly src: string;
	readonly dest: string;
}

export interface CompilerPaths extends Pipeline {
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
	readonly styles: CompilerPaths;
	readonly scripts: CompilerPaths;
	readonly images: Pipeline;
	readonly copy: readonly Pipeline[];
}

export const stateFolder = (root: string): string => path.join(root, '.themewright');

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

export const isFile = (file: string): boolean => existsSync(file) && statSync(file).isFile();

export const isFolder = (folder: string): boolean => existsSync(folder) && statSync(folder).isDirectory();

/** Whether `styles` writes the theme's own style.css, which a fresh checkout then lacks. */
const buildsRootStylesheet = ({ theme, styles }: Paths): boolean =>
	styles.dest === theme &&
	styles.suffix === '' &&
	isFolder(styles.src) &&
	readdirSync(styles.src).some((name) => path.parse(name).name === 'style');

function checkPaths(paths: Paths): void {
	if (!isFile(path.join(paths.theme, 'style.css')) && !buildsRootStylesheet(paths)) {
		throw new UserError({
			file: path.join(paths.theme, 'style.css'),
			message: 'No theme found: this file does not exist.',
			hint: 'Run this in the folder of a theme, set paths.theme in config/config.json, or start one with "themewright init".',
		});
	}
	const { styles, scripts, images, copy } = paths;
	const pipelines = Object.entries({
		styles,
		scripts,
		images,
		...Object.fromEntries(copy.map((p, i) => [`copy.${i}`, p])),
	});
	const written = [
		['languages', paths.languages] as const,
		...pipelines.map(([key, p]) => [`${key}.dest`, p.dest] as const),
	];
	const read = pipelines.map(([key, { src }]) => [`${key}.src`, src] as const);
	const refuse = (key: string, folder: string, reason: string): never => {
		throw new UserError({
			setting: `paths.${key.replace(/^copy\..*/, 'copy')}`,
			message: `paths.${key} leads to "${relativePath(paths.root, folder) || '.'}", ${reason}.`,
		});
	};
	for (const [key, folder] of written) {
		if (!isWithin(paths.theme, folder)) refuse(key, folder, 'outside the theme, where nothing can ship');
	}
	for (const [key, folder] of [['theme', paths.theme] as const, ['dist', paths.dist] as const, ...written, ...read]) {
		if (isWithin(paths.state, folder)) refuse(key, folder, 'which Themewright keeps for itself');
		if (isFile(folder)) refuse(key, folder, 'which is a file, not a folder');
	}
}

export function resolvePaths(root: string, config: Config['paths']): Paths {
	const theme = path.resolve(root, config.theme ?? (isFile(path.join(root, 'theme/style.css')) ? 'theme' : '.'));
	const pipeline = ({ src, dest }: Pipeline): Pipeline => ({
		src: path.resolve(theme, src),
		dest: path.resolve(theme, dest),
	});
	const compiler = (given: Config['paths']['styles']): CompilerPaths => ({
		...pipeline(given),
		entries: [given.entries].flat(),
		suffix: given.suffix,
	});
	const paths: Paths = {
		root,
		state: stateFolder(root),
		theme,
		dist: path.resolve(root, config.dist),
		languages: path.resolve(theme, config.languages),
		styles: compiler(config.styles),
		scripts: compiler(config.scripts),
		images: pipeline(config.images),
		copy: config.copy.map(pipeline),
	};
	checkPaths(paths);
	return paths;
}
