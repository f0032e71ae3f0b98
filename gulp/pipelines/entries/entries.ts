// From a pipeline's settings to its entries, and from an entry to a job. It also warns of settings that are valid, and
// yet cannot do what they were written for.
import path from 'node:path';
import { settingOnDisk } from '../../config/paths.ts';
import { EVERY_FILE, isCompiled, type Pipeline } from '../../config/pipelines.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { globMatcher, isNegated, isPattern, splitGlob } from '../../disk/globs.ts';
import { isFile, isFolder, relativePath } from '../../disk/paths.ts';
import type { Job, JobResult } from '../../engine/job.ts';
import { hasOurSignature } from '../../engine/ownership.ts';
import { type Namespace, runJobs } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';
import { filesMatching } from '../../engine/user-files.ts';
import { filterOf, pluginSettings } from '../plugins/apply.ts';
import { destinationOf, findSources, isAmongEntries } from './sources.ts';

/** The work that some pipelines of one type come to. */
export interface Plan<Data = unknown> extends Pick<Namespace, 'beforeWork'> {
	jobs: Job<Data>[];
	/** Ends the processes that the work has started. */
	close?: () => void;
}

/** A row of the table of types. */
export interface TypeOfPipeline<Data = unknown> {
	/** The task that builds it, which also names its part of the cache and of the record of outputs. */
	task: 'styles' | 'scripts' | 'images' | 'copy' | 'blocks';
	plan: (run: Run, pipelines: Pipeline[]) => Plan<Data> | Promise<Plan<Data>>;
	/** For a compiler: the names of its sources, of those that a browser could load as they are, and of its signed outputs. */
	names?: { source: RegExp; usable: RegExp; signed: RegExp };
}

/**
 * What some pipelines make, for a step that builds on that. It writes nothing, and after their task it all comes from
 * the cache.
 */
export async function resultsOf<Data>(
	run: Run,
	type: TypeOfPipeline<Data>,
	pipelines: Pipeline[],
): Promise<JobResult<Data>[]> {
	if (pipelines.length === 0) return [];
	const { jobs, beforeWork, close } = await type.plan(run, pipelines);
	return runJobs(run, { name: type.task, measure: true, beforeWork }, jobs).finally(close);
}

const WHY_NO_SOURCE =
	'A name that starts with "_" is a partial, one with "." is hidden, and a file belongs to the most specific "src" that holds it.';
const ON_SOURCE = 'A plugin gets compiled files, unless it has "on": "source".';

/** The defaults of `paths` name folders that need not exist. */
const isOwn = (setting?: string): setting is string => setting?.startsWith('pipelines.') ?? false;

const warning = (setting: string, reason: string, hint: string): Diagnostic => ({
	severity: 'warning',
	setting,
	message: `${setting} ${reason}.`,
	hint,
});

/** For a pipeline that gives nothing. `foreign` is a file among its entries that it cannot build. */
export function checkEmpty({ project, diagnostics }: Run, pipeline: Pipeline, foreign?: string): void {
	const { src, settings, entries, plugins, type } = pipeline;
	const folder = relativePath(project.paths.root, src) || '.';
	if (isOwn(settings.src) && !isFolder(src)) {
		const message = `${settings.src} leads to "${folder}", which does not exist.`;
		diagnostics.push({ severity: 'error', setting: settings.src, message, hint: 'It starts at the theme.' });
	} else if (foreign && plugins[0] && plugins.every(({ on }) => on === 'output')) {
		const reason = `gets no file, since ${relativePath(src, foreign)} is not a source of ${type}`;
		diagnostics.push(warning(plugins[0].setting, reason, ON_SOURCE));
	} else if (isOwn(settings.entries) && entries.join() !== EVERY_FILE && isFolder(src)) {
		diagnostics.push(warning(settings.entries, `matches no source in ${folder}`, WHY_NO_SOURCE));
	}
}

/** One glob of several may well match nothing. A plain name may not, nor a glob that leaves `src`, where no entry can be. */
function checkListed({ project, diagnostics }: Run, { src, settings, entries }: Pipeline, sources: string[]): void {
	// `pipelines.copy` lists the entries of every copied folder.
	const sharers = project.pipelines.filter((one) => one.settings.entries === settings.entries);
	if (!isOwn(settings.entries) || sharers.length > 1) return;
	for (const item of entries.filter((one) => !isNegated(one))) {
		if (/^(\.\.)?\//.test(item)) {
			const hint = 'Only the sources in a map of "entries" may lie elsewhere.';
			diagnostics.push(warning(settings.entries, `names "${item}", which is outside "src"`, hint));
		} else if (!isPattern(item) && !sources.includes(path.resolve(src, item))) {
			const hint = `It is missing, or a "!" leaves it out. ${WHY_NO_SOURCE}`;
			diagnostics.push(warning(settings.entries, `names "${item}", which is not built`, hint));
		}
	}
}

/** For a compiler, whose plugins on output go by the names of what it makes. Those are relative to `dest`. */
function checkFilters({ diagnostics }: Run, pipeline: Pipeline, sources: string[], outputs: string[]): void {
	const { src, plugins, suffixes } = pipeline;
	for (const plugin of plugins.filter(({ on, files }) => on === 'output' && files.length > 0)) {
		const isFor = filterOf(plugin, suffixes);
		const meant = !outputs.some(isFor) && sources.map((file) => relativePath(src, file)).find(isFor);
		if (meant) diagnostics.push(warning(`${plugin.setting}.files`, `matches ${meant}, and no built file`, ON_SOURCE));
	}
}

/** What one built file is made from. */
export interface Entry {
	pipeline: Pipeline;
	/** Several are joined in this order. */
	sources: [string, ...string[]];
	/** The built file without suffix and extension, such as `…/assets/css/global`. */
	stem: string;
	suffixes: readonly string[];
	/** Whether that name is given, as against taken from the source. */
	isNamed: boolean;
}

/** What lies among sources and is for no plugin that says nothing of its files, unless `entries` asks for it. */
const NOT_CODE = /\.(a?png|jpe?g|gif|webp|avif|svg|ico|woff2?|[ot]tf|eot|mp[34]|webm|pdf|md|txt|map|php|d\.ts)$/i;

export const withoutExtension = (file: string): string => file.slice(0, file.length - path.extname(file).length);

/** The test for what a pipeline can build: its own language, and what a plugin on sources may turn into that. */
export function languageTest({ src, plugins, entries }: Pipeline, language: RegExp): (file: string) => boolean {
	const filters = plugins
		.filter(({ on }) => on === 'source')
		.map((plugin) => {
			const isFor = filterOf(plugin);
			const isOpen = plugin.files.length === 0 && entries.some((glob) => /\*$/.test(glob) && !isNegated(glob));
			return (relative: string) => isFor(relative) && !(isOpen && NOT_CODE.test(relative));
		});
	return (file) => language.test(file) || filters.some((isFor) => isFor(relativePath(src, file)));
}

/**
 * An item of a list is a file or a glob. A glob leaves out what the list names by itself, so `["a.js", "*.js"]` puts
 * one first.
 */
function namedEntry(
	run: Run,
	pipeline: Pipeline,
	name: string,
	items: readonly string[],
	canBuild: (file: string) => boolean,
): Entry[] {
	const { src, dest, suffixes, settings } = pipeline;
	const setting = `${settings.entries}.${name}`;
	const plain = items.map((item) => settingOnDisk(src, path.resolve(src, item), setting, run.diagnostics));
	const isLeftOut = globMatcher(
		items.flatMap((item, index) => (isNegated(item) && !isFile(plain[index] ?? '') ? item.slice(1) : [])),
	);
	const reasons: string[] = [];
	const found = items.flatMap((item, index) => {
		const file = plain[index] ?? '';
		run.reads.add(file);
		if (isFile(file) && !canBuild(file)) reasons.push(`"${item}", which is not a source of ${pipeline.type}`);
		if (isFile(file)) return file;
		if (isNegated(item)) return [];
		const { base, glob } = splitGlob(item);
		const matches = glob ? filesMatching(run, path.resolve(src, base), glob).filter(canBuild) : [];
		const reason = isFolder(file) ? 'is a folder' : `is not in ${relativePath(run.project.paths.root, src) || '.'}`;
		if (matches.length === 0) reasons.push(`"${item}", which ${reason}`);
		return matches.filter((match) => !plain.includes(match) && !isLeftOut(relativePath(src, match)));
	});
	const [first, ...rest] = new Set(found);
	if (!first && reasons.length === 0) reasons.push('no source that it does not leave out');
	if (pipeline.type === 'images' && rest.length > 0) reasons.push(`${rest.length + 1} images, which cannot be joined`);
	for (const reason of reasons)
		run.diagnostics.push({ severity: 'error', setting, message: `${setting} names ${reason}.` });
	if (!first || reasons.length > 0) return [];
	return [{ pipeline, sources: [first, ...rest], stem: path.join(dest, name), suffixes, isNamed: true }];
}

/** Each source that the globs match is an entry. A compiler's names that start with `_` are partials. */
function entriesByGlob(run: Run, pipeline: Pipeline, canBuild: (file: string) => boolean): Entry[] {
	const { type, src, dest, suffixes } = pipeline;
	const isEntry = (file: string): boolean =>
		!isCompiled(type) ||
		(!/(^|\/)_/.test(relativePath(src, file)) &&
			isAmongEntries(pipeline, file) &&
			// As a committed build is, beside its source, before the record knows of it.
			!(src === dest && hasOurSignature(file)));
	const wanted = findSources(run, pipeline).filter(isEntry);
	const sources = wanted.filter(canBuild);
	const firstCode = wanted.find((file) => !NOT_CODE.test(file));
	if (sources.length > 0) checkListed(run, pipeline, sources);
	else checkEmpty(run, pipeline, firstCode);
	return sources.map((file) => ({
		pipeline,
		sources: [file],
		stem: withoutExtension(destinationOf(pipeline, file)),
		suffixes,
		isNamed: false,
	}));
}

/** What a pipeline builds. A compiler gives the names of its language. */
export function findEntries(run: Run, pipeline: Pipeline, language?: RegExp): Entry[] {
	const { type, dest, named, plugins } = pipeline;
	const canBuild = language ? languageTest(pipeline, language) : () => true;
	const entries = named
		? Object.entries(named).flatMap(([name, items]) => namedEntry(run, pipeline, name, items, canBuild))
		: entriesByGlob(run, pipeline, canBuild);
	if (language && plugins.length > 0) {
		const outputs = entries.map(({ stem }) => relativePath(dest, stem) + (type === 'styles' ? '.css' : '.js'));
		const sources = entries.flatMap((entry) => entry.sources);
		checkFilters(run, pipeline, sources, outputs);
	}
	return entries;
}

/** All that an entry and its pipeline add to the settings of a job. */
export function entrySettings(run: Run, { pipeline, sources, stem, suffixes, isNamed }: Entry): unknown {
	const files = [pipeline.src, pipeline.dest, stem, pipeline.stylesDest ?? pipeline.dest, ...sources].map((file) =>
		relativePath(run.project.paths.root, file),
	);
	return [files, suffixes, isNamed, pipeline.global, pipeline.splitStyles, pluginSettings(pipeline.plugins)];
}

/** The job that builds an entry. `settings` are those of its type. */
export function entryJob<Data>(run: Run, entry: Entry, settings: unknown, work: Job<Data>['work']): Job<Data> {
	const { pipeline, sources, stem } = entry;
	return {
		source: sources[0],
		variant: `${pipeline.name} ${relativePath(run.project.paths.root, stem)}`,
		setting: pipeline.setting,
		settings: [settings, entrySettings(run, entry)],
		work,
	};
}
