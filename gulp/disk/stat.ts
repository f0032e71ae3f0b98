import { lstatSync, type Stats, statSync } from 'node:fs';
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
