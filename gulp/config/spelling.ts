// macOS and Windows find "assets/css" in a folder named "Assets/CSS". We compare paths as text, so each has one spelling.
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { isWithin, relativePath } from '../disk/paths.ts';

function namesIn(folder: string): string[] {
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
