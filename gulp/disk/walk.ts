import { readdirSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { UserError } from './diagnostic.ts';
import { LIMITS } from './limits.ts';
import { isFolder, statOf } from './paths.ts';

export interface Found {
	/** Absolute, through any links. */
	file: string;
	/** From the folder that is walked, with forward slashes. */
	relative: string;
	name: string;
	/** "other" is a broken link, a link to a folder around it, a socket or the like. */
	kind: 'file' | 'folder' | 'other';
	/** Where it really is, if it is a link that leads somewhere. */
	linksTo?: string;
}

/** Visits all that is in a folder, in the same order everywhere. A folder is entered where `visit` returns true. */
export function walk(top: string, visit: (found: Found) => boolean | void): void {
	let count = 0;
	const enter = (folder: string, prefix: string, ancestors: string[]): void => {
		const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
		count += entries.length;
		if (count > LIMITS.files) {
			const message = `This folder holds over ${LIMITS.files.toLocaleString('en')} files, which is the limit.`;
			throw new UserError({ file: top, message, hint: 'Check "paths" in the config, or move what is not the theme.' });
		}
		for (const entry of entries) {
			const { name } = entry;
			const file = folder + path.sep + name;
			const stats = entry.isSymbolicLink() ? statOf(file) : entry;
			const linksTo = stats && entry.isSymbolicLink() ? realpathSync(file) : undefined;
			const real = linksTo ?? ancestors.at(-1) + path.sep + name;
			const kind = stats?.isFile() ? 'file' : stats?.isDirectory() && !ancestors.includes(real) ? 'folder' : 'other';
			const descend = visit({ file, relative: prefix + name, name, kind, linksTo });
			if (descend && kind === 'folder') enter(file, `${prefix}${name}/`, [...ancestors, real]);
		}
	};
	if (isFolder(top)) enter(top, '', [realpathSync(top)]);
}
