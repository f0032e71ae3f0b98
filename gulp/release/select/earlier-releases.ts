// dist/<slug>.manifest.json says what shipped. By its hashes we also know our own files in dist/<slug>/.
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { isObject } from '../../disk/json.ts';

export interface Listed {
	path: string;
	hash: string;
	size: number;
	/** Its path in the theme, if that is another. */
	source?: string;
}

export const MANIFEST_SUFFIX = '.manifest.json';

export const GENERATOR = 'Themewright';

/** The files that a manifest vouches for, or nothing if it is not one of ours. */
export function readManifest(file: string): Listed[] | undefined {
	try {
		const manifest: unknown = lstatSync(file).isFile() && JSON.parse(readFileSync(file, 'utf8'));
		if (!isObject(manifest) || manifest.generator !== GENERATOR) return undefined;
		// A copy under another name is the user's.
		if (manifest.slug !== path.basename(file, MANIFEST_SUFFIX)) return undefined;
		return [manifest.files, manifest.replacing].flat().filter(isObject) as unknown as Listed[];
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
