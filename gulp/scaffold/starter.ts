import { readFileSync } from 'node:fs';
import { walk } from '../disk/walk.ts';
import { packageFile } from '../project/installation.ts';

/** In a clone, theme/ also holds what was built there. */
const BUILT = /^(assets\/(css|js|images)\/(?!src(\/|$))|languages\/.*\.(pot|mo|json|php)$)/;

/** The starter theme's sources, by their path in a new project. */
export function starterFiles(): Record<string, Buffer> {
	const files: Record<string, Buffer> = {};
	walk(packageFile('theme'), ({ file, relative, kind, name }) => {
		if (name.startsWith('.') || BUILT.test(relative)) return false;
		if (kind === 'file') files[`theme/${relative}`] = readFileSync(file);
		return true;
	});
	return files;
}
