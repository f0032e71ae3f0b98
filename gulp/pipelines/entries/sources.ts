import { realpathSync } from 'node:fs';
import path from 'node:path';
import { walk } from '../../disk/walk.ts';
import { isWithin, type Paths, type Folders, relativePath } from '../../project/paths.ts';
import type { Run } from '../../run/run.ts';
import { isNeverSource } from '../../run/user-files.ts';

export const pipelinesOf = (paths: Paths): Folders[] => [paths.styles, paths.scripts, paths.images, ...paths.copy];

/** The most specific configured folder that holds a file. Compilers that share a folder share its files. */
export function ownersOf(paths: Paths, file: string): Folders[] {
	const holders = pipelinesOf(paths).filter(({ src }) => isWithin(src, file));
	const deepest = holders.filter(({ src }) => holders.every((other) => other.src.length <= src.length));
	const compilers = deepest.filter((pipeline) => !paths.copy.includes(pipeline));
	return compilers.length > 0 ? compilers : deepest;
}

/** The files that a pipeline owns, in a fixed order. A folder that does not exist has none. */
export function findSources(run: Run, pipeline: Folders): string[] {
	const { paths } = run.project;
	const sources: string[] = [];
	walk(pipeline.src, (found) => {
		const { file, kind, linksTo } = found;
		if (isNeverSource(run, found) || file === pipeline.dest || !ownersOf(paths, file).includes(pipeline)) return false;
		const homes = linksTo ? [paths.root, paths.theme, pipeline.src] : [];
		if (kind === 'other' || (linksTo && !homes.some((home) => isWithin(realpathSync(home), linksTo)))) {
			const reason = kind === 'other' ? 'is not a readable file or folder' : 'is a link that leads out of the project';
			run.diagnostics.push({ severity: 'warning', file, message: `This ${reason}, so it is left out.` });
			return false;
		}
		if (kind === 'file') sources.push(file);
		return true;
	});
	return sources;
}

/** Where a pipeline puts a source that keeps its name. */
export const destinationOf = ({ src, dest }: Folders, source: string): string =>
	path.join(dest, relativePath(src, source));
