// Which pipeline a source file belongs to.
import { realpathSync } from 'node:fs';
import path from 'node:path';
import { isCompiled, type Pipeline } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { globMatcher } from '../../disk/globs.ts';
import { isWithin, relativePath } from '../../disk/paths.ts';
import { walk } from '../../disk/walk.ts';
import { perRun, type Run } from '../../engine/run.ts';
import { isNeverSource } from '../../engine/user-files.ts';

/** The files whose contents this run's pipelines have built from. `run.reads` also has those that were only looked at. */
export const sourcesRead = perRun(() => new Set<string>());

const matchers = new WeakMap<Pipeline, (relative: string) => boolean>();

/** Whether a pipeline's `entries` name a file. */
export function isAmongEntries(pipeline: Pipeline, file: string): boolean {
	if (pipeline.named && pipeline.entries.some((source) => path.resolve(pipeline.src, source) === file)) return true;
	const matches = matchers.get(pipeline) ?? globMatcher(pipeline.entries);
	matchers.set(pipeline, matches);
	return matches(relativePath(pipeline.src, file));
}

/** Whether `entries` names a stylesheet as its own output. It stays as it is, and only its RTL stylesheet is built. */
export const isOwnOutput = ({ type, src, dest, named = {}, suffixes }: Pipeline, file: string): boolean =>
	type === 'styles' &&
	suffixes.includes('') &&
	file.endsWith('.css') &&
	Object.entries(named).some(
		([name, [source = '', ...more]]) =>
			more.length === 0 && path.join(dest, `${name}.css`) === file && path.resolve(src, source) === file,
	);

/** A compiler has its whole folder, since what is no entry may be imported by one. */
const hasWholeFolder = ({ type, settings }: Pipeline): boolean => isCompiled(type) || !settings.entries;

/** Whether a path is a command's output. Where one of `src` and `dest` holds the other, the inner one decides. */
export const isWrittenBy = ({ type, src, dest }: Pipeline, file: string): boolean =>
	type === 'command' && isWithin(dest, file) && !(isWithin(src, file) && isWithin(dest, src));

/** The pipelines with the most specific folder that holds a file. A folder of `paths.copy` gets what no other type wants. */
export function ownersOf({ pipelines }: Project, file: string): Pipeline[] {
	const holders = pipelines.filter(
		(one) =>
			!one.convention &&
			isWithin(one.src, file) &&
			!isWrittenBy(one, file) &&
			(hasWholeFolder(one) || isAmongEntries(one, file)),
	);
	const deepest = holders.filter(({ src }) => holders.every((other) => other.src.length <= src.length));
	return deepest.some(({ type }) => type !== 'files') ? deepest.filter(({ name }) => name !== 'copy') : deepest;
}

/** The files that a pipeline owns, in a fixed order. A folder that does not exist has none. */
export function findSources(run: Run, pipeline: Pipeline): string[] {
	const { paths, pipelines } = run.project;
	const elsewhere = new Set([
		pipeline.dest,
		...pipelines.filter((one) => !one.convention && hasWholeFolder(one)).map(({ src }) => src),
	]);
	const sources: string[] = [];
	walk(pipeline.src, (found) => {
		const { file, kind, linksTo } = found;
		if (isNeverSource(run, found) || elsewhere.has(file)) return false;
		if (kind !== 'folder' && !ownersOf(run.project, file).includes(pipeline)) return false;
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
export const destinationOf = ({ src, dest }: Pipeline, source: string): string =>
	path.join(dest, relativePath(src, source));

/** Whether a pipeline gives each file an output of the same name, so that nobody has to wait for it to know that. */
export const keepsNames = ({ type, named, suffixes, plugins }: Pipeline): boolean =>
	type !== 'command' && !named && !suffixes[0] && plugins.length === 0;
