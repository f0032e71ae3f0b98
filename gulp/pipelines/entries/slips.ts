// Settings under `pipelines` that are valid, and yet cannot do what they were written for.
import path from 'node:path';
import { EVERY_FILE, type Pipeline } from '../../config/pipelines.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { isNegated, isPattern } from '../../disk/globs.ts';
import { isFolder, relativePath } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';
import { filterOf } from '../plugins/turn.ts';

const WHY_NO_SOURCE =
	'A name that starts with "_" is a partial, one with "." is hidden, and a file belongs to the most specific "src" that holds it.';
const ON_SOURCE = 'A plugin gets compiled files, unless it has "on": "source".';

/** The defaults of `paths` name folders that need not exist. */
const isOwn = (setting?: string): setting is string => setting?.startsWith('pipelines.') ?? false;

const warning = (setting: string, fault: string, hint: string): Diagnostic => ({
	severity: 'warning',
	setting,
	message: `${setting} ${fault}.`,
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
		const fault = `gets no file, since ${relativePath(src, foreign)} is not a source of ${type}`;
		diagnostics.push(warning(plugins[0].setting, fault, ON_SOURCE));
	} else if (isOwn(settings.entries) && entries.join() !== EVERY_FILE && isFolder(src)) {
		diagnostics.push(warning(settings.entries, `matches no source in ${folder}`, WHY_NO_SOURCE));
	}
}

/** One glob of several may well match nothing. A plain name may not, nor a glob that leaves `src`, where no entry can be. */
export function checkListed(
	{ project, diagnostics }: Run,
	{ src, settings, entries }: Pipeline,
	sources: string[],
): void {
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
export function checkFilters({ diagnostics }: Run, pipeline: Pipeline, sources: string[], outputs: string[]): void {
	const { src, plugins, suffixes } = pipeline;
	for (const plugin of plugins.filter(({ on, files }) => on === 'output' && files.length > 0)) {
		const isFor = filterOf(plugin, suffixes);
		const meant = !outputs.some(isFor) && sources.map((file) => relativePath(src, file)).find(isFor);
		if (meant) diagnostics.push(warning(`${plugin.setting}.files`, `matches ${meant}, and no built file`, ON_SOURCE));
	}
}
