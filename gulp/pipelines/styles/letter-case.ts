// An import whose letter case is not that of the file works on macOS and Windows, and fails on Linux.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { isFile, isFolder, isWithin, relativePath } from '../../disk/paths.ts';
import { importFolders, lastFolders, type Sheet } from './sheet.ts';

export interface OtherCase {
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
