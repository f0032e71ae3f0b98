import { readdirSync, rmdirSync } from 'node:fs';
import path from 'node:path';
import { patiently } from './held-open.ts';
import { isFolder, isWithin } from './paths.ts';

/**
 * del takes only globs, and a file's name may hold any of their special characters. On Windows it turns the backslashes
 * into slashes unless the pattern looks like a glob, so an escaped name ends in an empty group.
 */
const literalGlob = (name: string): string =>
	name.replace(/[^\w\s.\-\u0080-\uffff]/g, '\\$&').replace(/\\[^]*/, '$&@()');

/** Deletes exactly these files, then the folders below `keep` that this leaves empty. */
export async function removeFiles(files: readonly string[], keep: string): Promise<void> {
	if (files.length === 0) return;
	const { deleteAsync } = await import('del');
	const folders = new Map<string, string[]>();
	for (const file of files) {
		const folder = path.dirname(file);
		folders.set(folder, [...(folders.get(folder) ?? []), literalGlob(path.basename(file))]);
	}
	for (const [cwd, names] of folders) {
		if (isFolder(cwd)) await patiently(() => deleteAsync(names, { cwd, dot: true, onlyFiles: true }));
	}
	for (let folder of folders.keys()) {
		for (; folder !== keep && isWithin(keep, folder); folder = path.dirname(folder)) {
			if (!isFolder(folder) || readdirSync(folder).length > 0) break;
			try {
				rmdirSync(folder);
			} catch {
				break; // A link to a folder, or a folder in use, can stay.
			}
		}
	}
}
