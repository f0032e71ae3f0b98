import { realpathSync } from 'node:fs';
import path from 'node:path';
import { isWithin, type Paths, type Pipeline, relativePath } from '../../project/paths.ts';
import { globMatcher } from '../../disk/globs.ts';
import type { Run } from '../../run/run.ts';
import { type Found, walk } from '../../disk/walk.ts';

export const pipelinesOf = (paths: Paths): Pipeline[] => [paths.styles, paths.scripts, paths.images, ...paths.copy];

/** The most specific configured folder that holds a file. Compilers that share a folder share its files. */
export function ownersOf(paths: Paths, file: string): Pipeline[] {
	const holders = pipelinesOf(paths).filter(({ src }) => isWithin(src, file));
	const deepest = holders.filter(({ src }) => holders.every((other) => other.src.length <= src.length));
	const compilers = deepest.filter((pipeline) => !paths.copy.includes(pipeline));
	return compilers.length > 0 ? compilers : deepest;
}

/** Whether something is never a source: hidden, installed, or our own work. */
export const isNeverSource = ({ project, record }: Run, { name, file }: Found): boolean =>
	name.startsWith('.') || name === 'node_modules' || file === project.paths.dist || record.has(file);

/** The files that a pipeline owns, in a fixed order. A folder that does not exist has none. */
export function findSources(run: Run, pipeline: Pipeline): string[] {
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

/** The user's files in a folder that match a glob. */
export function filesMatching(run: Run, folder: string, glob: string): string[] {
	const matches = globMatcher([glob]);
	const files: string[] = [];
	walk(folder, (found) => {
		if (isNeverSource(run, found)) return false;
		if (found.kind === 'file' && matches(found.relative)) files.push(found.file);
		return glob.includes('/') || glob.includes('**');
	});
	return files;
}

/** Where a pipeline puts a source that keeps its name. */
export const destinationOf = ({ src, dest }: Pipeline, source: string): string =>
	path.join(dest, relativePath(src, source));
