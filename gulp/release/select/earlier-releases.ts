// Tells earlier releases from the theme's files. dist/<slug>.manifest.json says what shipped, and by its hashes we also
// know our own files in dist/<slug>/.
import { existsSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { isThemeFolder } from '../../config/header.ts';
import { isObject } from '../../disk/json.ts';
import { isFolder, isWithin } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';

export interface Listed {
	path: string;
	hash: string;
	size: number;
	/** Its path in the theme, if that is another. */
	source?: string;
}

export const MANIFEST_SUFFIX = '.manifest.json';

export const GENERATOR = 'Themewright';

/** The files that a manifest vouches for, in the release's folder or beside it. Nothing if it is not one of ours. */
export function readManifest(file: string, list: 'files' | 'beside' = 'files'): Listed[] | undefined {
	try {
		const manifest: unknown = lstatSync(file).isFile() && JSON.parse(readFileSync(file, 'utf8'));
		if (!isObject(manifest) || manifest.generator !== GENERATOR) return undefined;
		// A copy under another name is the user's.
		if (manifest.slug !== path.basename(file, MANIFEST_SUFFIX)) return undefined;
		return (list === 'files' ? [manifest.files, manifest.replacing] : [manifest.beside])
			.flat()
			.filter(isObject) as unknown as Listed[];
	} catch {
		return undefined;
	}
}

/** Whether something is the folder, a zip or the manifest of a release, wherever paths.dist led at the time. */
export function isReleaseOutput(file: string): boolean {
	const stem = file.replace(/(-dev)?\.zip$|\.manifest\.json$/, '');
	if (stem === file && path.extname(file) !== '') return false;
	return existsSync(stem + MANIFEST_SUFFIX) && readManifest(stem + MANIFEST_SUFFIX) !== undefined;
}

/** A folder with a theme's header is a release that another tool made. */
const isOfTheme = (file: string): boolean =>
	!isReleaseOutput(file) && (isFolder(file) ? !isThemeFolder(file) : /\.(php|css|js)$/.test(file));

/** Whether paths.dist is a folder of the theme that is left out whole. It is not where assets are built into it. */
export function leavesDistOut({ project: { paths, pipelines }, diagnostics }: Run): boolean {
	const { theme, dist } = paths;
	if (!isWithin(theme, dist) || pipelines.some(({ dest }) => isWithin(dist, dest))) return false;
	const names = isFolder(dist) ? readdirSync(dist).filter((name) => !name.startsWith('.')) : [];
	const strays = names.map((name) => path.join(dist, name)).filter(isOfTheme);
	const code = strays.find((file) => file.endsWith('.php'));
	if (strays.length > 0) {
		diagnostics.push({
			severity: code ? 'error' : 'warning',
			file: code ?? strays[0],
			message: 'This is in the folder that releases go to, so it cannot ship.',
			hint: 'If the theme needs it, set paths.dist to another folder, such as "release".',
		});
	}
	return true;
}
