// Ways to find an imported file that CSS and Sass share: by a glob, in an npm package, and in another letter case, which
// works on macOS and Windows and fails on Linux.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { fileResolver, packageRoots } from '../../config/user-code.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { globMatcher, splitGlob } from '../../disk/globs.ts';
import { findPackage } from '../../disk/installation.ts';
import { isFile, isFolder, isInNodeModules, isWithin, relativePath } from '../../disk/paths.ts';
import { walk } from '../../disk/walk.ts';
import { withoutExtension } from '../entries/entries.ts';
import { importFolders, lastFolders, probe, type Sheet } from './sheet.ts';

/** The files that match, by name, in the first folder that has any. A file never imports itself or its entry. */
export function expandGlob(sheet: Sheet, request: string, from: string, names: RegExp): string[] {
	const { base, glob } = splitGlob(request);
	const matches = globMatcher([glob]);
	const files: string[] = [];
	for (const start of new Set([path.dirname(from), ...importFolders(sheet)])) {
		const folder = path.resolve(start, base);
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

/**
 * The file that a request such as `normalize.css` or `~@fontsource/x/files/a.woff2` names in an npm package.
 * `complete` tries the spellings of a path, and `fields` are the package.json keys that may name the file.
 */
export async function findInPackage(
	sheet: Sheet,
	request: string,
	from: string,
	complete: (file: string) => string | undefined,
	fields: string[] = ['style'],
): Promise<string | undefined> {
	const [, name, inside = ''] =
		/^(?:~|pkg:|(?:\.\/)?node_modules\/)?((?:@[^/]+\/)?[^./][^/]*)(\/.*)?$/.exec(request) ?? [];
	const folder = name && findPackage(name, [from, ...packageRoots(sheet.run.project)]);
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
	for (const start of path.isAbsolute(request)
		? []
		: [path.dirname(from), ...importFolders(sheet), ...lastFolders(sheet)]) {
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
