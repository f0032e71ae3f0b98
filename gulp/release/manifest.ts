// dist/<slug>.manifest.json says what shipped. By its hashes we also know our own files in dist/<slug>/.
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { isObject } from '../project/json.ts';
import { relativePath } from '../project/paths.ts';
import type { Project } from '../project/project.ts';
import type { Release } from './release-file.ts';

export interface Listed {
	path: string;
	hash: string;
}

export const MANIFEST_SUFFIX = '.manifest.json';

const GENERATOR = 'Themewright';

/** `replacing` lists the files of the last release while the folder is being changed, in case the run is killed. */
export function manifestText({ paths, flags }: Project, release: Release, replacing?: Listed[]): string {
	const { name, slug, textDomain, leftOut } = release;
	const files = release.files.map(({ path: shipped, source, size, hash }) => {
		const from = relativePath(paths.theme, source);
		return { path: shipped, source: from === shipped ? undefined : from, size, hash };
	});
	const mode = flags.prod ? 'production' : 'development';
	return `${JSON.stringify({ generator: GENERATOR, name, slug, textDomain, mode, files, leftOut, replacing }, null, '\t')}\n`;
}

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
