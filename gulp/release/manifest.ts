import type { Project } from '../config/project.ts';
import { relativePath } from '../disk/paths.ts';
import type { Release } from './release-file.ts';
import { GENERATOR, type Listed } from './select/earlier-releases.ts';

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
