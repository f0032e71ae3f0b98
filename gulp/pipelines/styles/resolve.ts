// Finds the file that a stylesheet names, in `@import`, `@use`, `composes` or `url()`. It also finds those of a glob, and
// one in another letter case, which works on macOS and Windows and fails on Linux.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { fileResolver, packageRoots } from '../../config/user-code.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { globMatcher, splitGlob } from '../../disk/globs.ts';
import { findPackage } from '../../disk/installation.ts';
import { isFile, isFolder, isInNodeModules, isWithin, relativePath } from '../../disk/paths.ts';
import { walk } from '../../disk/walk.ts';
import { throughAlias } from '../entries/aliases.ts';
import { withoutExtension } from '../entries/entries.ts';
import { probe, type Sheet } from './sheet.ts';

/** Where a file is looked for, after the folder of the sheet that names it and before the packages. */
const firstFolders = ({ entry, run: { project } }: Sheet): string[] => [
	entry.pipeline.src,
	...project.config.dev.styles.loadPaths.map((folder) => path.resolve(project.paths.root, folder)),
];

/**
 * Where it is looked for after the packages. Tools that run in the project's root let a path start there, and a sheet of
 * a script or a block may use the theme's partials as they use each other.
 */
const lastFolders = ({ run: { project } }: Sheet): string[] => [
	project.paths.root,
	project.paths.theme,
	...project.pipelines.flatMap(({ name, src }) => (name === 'styles' ? src : [])),
];

export const searchedFolders = (sheet: Sheet, from: string): string[] => [
	path.dirname(from),
	...firstFolders(sheet),
	...lastFolders(sheet),
];

export const WHERE_IT_LOOKED =
	'It was looked for beside this file, in the styles folder, in dev.styles.loadPaths, among npm packages and through dev.scripts.alias.';

/** A `~` before the name is how webpack's loaders are told that it is no relative path. */
function aliasTargets({ run: { project } }: Sheet, request: string): string[] {
	const targets = throughAlias(project, request);
	return targets.length > 0 ? targets : throughAlias(project, request.replace(/^~/, ''));
}

/** The files that match, by name, in the first folder that has any. A file never imports itself or its entry. */
export function expandGlob(sheet: Sheet, request: string, from: string, names: RegExp): string[] {
	const { base, glob } = splitGlob(request);
	const matches = globMatcher([glob]);
	const files: string[] = [];
	const folders = [path.dirname(from), ...firstFolders(sheet)].map((start) => path.resolve(start, base));
	for (const folder of new Set([...folders, ...aliasTargets(sheet, base).filter((one) => path.isAbsolute(one))])) {
		sheet.folders.push({ folder, glob: glob.endsWith('*') ? glob : `${glob}*` });
		walk(folder, ({ file, relative, name, kind }) => {
			if (name.startsWith('.') || isInNodeModules(name)) return false;
			const isOwn = file === from || file === sheet.source || sheet.run.record.has(file);
			if (kind === 'file' && !isOwn && names.test(name) && matches(relative, withoutExtension(relative)))
				files.push(file);
			return /\/|\*\*/.test(glob);
		});
		if (files.length > 0) break;
	}
	return files;
}

export const matchesNothing = (request: string): Diagnostic => ({
	severity: 'warning',
	message: `"${request}" matches no stylesheet.`,
});

/** What differs between the kinds of request. */
interface Search {
	/** The sheet in which it is written. */
	from: string;
	/** The folders to try first. By default, that of `from`. */
	near?: string[];
	/** Tries the spellings of a path, and gives the one that is a file. By default there is only the path itself. */
	complete?: (file: string) => string | undefined;
	/** The keys of a package.json that may name the file. */
	fields?: string[];
}

/** The file that a request such as `normalize.css` or `~@fontsource/x/files/a.woff2` names in an npm package. */
async function findInPackage(
	sheet: Sheet,
	request: string,
	{ from, complete, fields }: Required<Omit<Search, 'near'>>,
): Promise<string | undefined> {
	const [, name, inside = ''] =
		/^(?:~|pkg:|(?:\.\/)?node_modules\/)?((?:@[^/]+\/)?[^./][^/]*)(\/.*)?$/.exec(request) ?? [];
	const folder = name && findPackage(name, [path.dirname(from), ...packageRoots(sheet.run.project)]);
	if (!folder) return undefined;
	sheet.reads.add(path.join(folder, 'package.json'));
	const plain = inside && complete(path.join(folder, inside));
	if (plain) return plain;

	const resolve = await fileResolver({
		conditionNames: fields,
		mainFields: [...fields, 'main'],
		extensions: [],
		symlinks: false,
	});
	const file = resolve(folder, name + inside);
	if (file && !/\.([cm]?js|json)$/.test(file) && probe(sheet, file)) return file;
	return inside ? undefined : complete(path.join(folder, 'index'));
}

/** The one way from a name in a stylesheet to a file. An alias comes last, so it changes nothing that resolves without it. */
export async function findFile(sheet: Sheet, request: string, search: Search): Promise<string | undefined> {
	const exactly = (file: string): string | undefined => (probe(sheet, file) ? file : undefined);
	const { from, near = [path.dirname(from)], complete = exactly, fields = ['style'] } = search;
	const inFolders = (folders: string[]): string | undefined =>
		folders.reduce<string | undefined>((found, start) => found ?? complete(path.resolve(start, request)), undefined);
	const inPackage = (name: string): Promise<string | undefined> =>
		findInPackage(sheet, name, { from, complete, fields });
	let file =
		inFolders([...near, ...firstFolders(sheet)]) ?? (await inPackage(request)) ?? inFolders(lastFolders(sheet));
	for (const target of file ? [] : aliasTargets(sheet, request))
		file ??= path.isAbsolute(target) ? complete(target) : await inPackage(target);
	return file;
}

interface OtherCase {
	file: string;
	/** From the folder in which it was found. */
	name: string;
}

/** A sheet's imports come from a few folders, which may each hold hundreds of partials. */
const listingsBySheet = new WeakMap<Sheet, Map<string, string[]>>();

/** A path as the disk spells it, in the part that `start` does not share. */
function onDisk(start: string, file: string, namesIn: (folder: string) => string[]): string | undefined {
	if (isWithin(file, start) || file === path.dirname(file)) return file;
	const folder = onDisk(start, path.dirname(file), namesIn);
	const [names, name] = [folder ? namesIn(folder) : [], path.basename(file)];
	const found = names.includes(name) ? name : names.find((other) => other.toLowerCase() === name.toLowerCase());
	return folder && found && path.join(folder, found);
}

/** The file that an import means, where only one of another case is there. `spellings` are the files that a path may mean. */
export function otherCase(
	sheet: Sheet,
	request: string,
	from: string,
	spellings: (file: string) => string[],
): OtherCase | undefined {
	const listings = listingsBySheet.get(sheet) ?? new Map<string, string[]>();
	listingsBySheet.set(sheet, listings);
	const namesIn = (folder: string): string[] => {
		if (!listings.has(folder)) listings.set(folder, isFolder(folder) ? readdirSync(folder) : []);
		return listings.get(folder) ?? [];
	};
	let other: OtherCase | undefined;
	for (const start of path.isAbsolute(request) ? [] : searchedFolders(sheet, from)) {
		for (const written of spellings(path.resolve(start, request))) {
			const file = onDisk(start, written, namesIn);
			if (!file || !isFile(file)) continue;
			if (file === written) return other;
			other ??= { file, name: relativePath(start, file) };
		}
	}
	return other;
}

export const spellingHint = ({ name }: OtherCase): string => `Did you mean "${name}"? Letter case counts.`;

export const failsOnLinux = (request: string, { name }: OtherCase): Diagnostic => ({
	severity: 'warning',
	message: `"${request}" is "${name}" on disk. This import will fail on Linux, where letter case counts.`,
});
