import { type Stats, statSync } from 'node:fs';

export function statOf(file: string): Stats | undefined {
	try {
		return statSync(file, { throwIfNoEntry: false });
	} catch {
		return undefined; // A path through a file, or a link to itself.
	}
}
