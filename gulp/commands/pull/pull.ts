// Brings what was saved in the Site Editor into the theme's sources.
import { readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { activeTheme, allProjects } from '../../config/projects.ts';
import { writeUserFiles } from '../../disk/all-or-nothing.ts';
import { diagnosticsOf, isError, UserError } from '../../disk/diagnostic.ts';
import { hashOf } from '../../disk/hash.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { counted, printable } from '../../disk/terminal.ts';
import { keepCopies } from '../../engine/ownership.ts';
import type { Run } from '../../engine/run.ts';
import { buildImages, copyFiles } from '../../pipelines/pipelines.ts';
import { labelOf } from '../../site/saved.ts';
import type { Edits } from '../edits.ts';
import type { Pull } from './addresses.ts';
import { namePatterns, noteUnusedPatterns, pullMarkup } from './markup.ts';
import { clearWork, type Item, openSite, readWork, type SiteWork } from './site.ts';
import { pullIntoThemeJson, pullIntoVariation, variationFile } from './theme-json.ts';

/** The files to write. If any item cannot become a file, it throws for all such items before anything is written. */
async function planFiles(pull: Pull, { items, patternNames, settings }: SiteWork): Promise<Edits> {
	const errors = [];
	for (const item of items) {
		try {
			if (item.unsupported) throw new UserError({ message: item.unsupported });
			if (item.kind !== 'styles') pullMarkup(pull, item, patternNames);
			const isVariation = item.kind === 'styles' && pull.project.flags.variation;
			await (isVariation ? pullIntoVariation : pullIntoThemeJson)(pull, item, settings);
		} catch (error) {
			const explain = (reason: string): string => `Nothing was pulled, because of ${labelOf(item)}: ${reason}.`;
			errors.push(
				...diagnosticsOf(error).map((found) => (found.file ? found : { ...found, message: explain(found.message) })),
			);
		}
	}
	if (errors.length > 0) throw new UserError(errors);
	noteUnusedPatterns(pull, items);
	return new Map([...pull.files].filter(([file, bytes]) => !isFile(file) || !readFileSync(file).equals(bytes)));
}

function refuseBuiltFiles(run: Run, files: Edits): void {
	const outputs = new Set(run.record.files().flatMap((file) => (isFile(file) ? realpathSync(file) : [])));
	const built = [...files.keys()].find(
		(file) => run.record.has(file) || (isFile(file) && outputs.has(realpathSync(file))),
	);
	if (built)
		throw new UserError({
			file: built,
			message: 'Nothing was pulled, because a pipeline builds this file, and would undo it.',
		});
}

function showChanges({ project, summary }: Run, files: Edits): void {
	const { formatPatch, structuredPatch, FILE_HEADERS_ONLY } = loadCommonJs('diff');
	for (const [file, bytes] of files) {
		const [name, isOld] = [relativePath(project.paths.root, file), isFile(file)];
		summary.push(`  ${isOld ? 'changed' : 'added  '}  ${name}`);
		if (!/\.(html|php|json)$/.test(file)) continue;
		const [before, after] = [isOld ? readFileSync(file, 'utf8') : '', bytes.toString()];
		// The editor drops the indentation, which would hide the edits.
		const patch = structuredPatch(name, name, before, after, '', '', { context: 2, ignoreWhitespace: true });
		summary.push(...formatPatch(patch, FILE_HEADERS_ONLY).split('\n').slice(2).map(printable));
	}
}

function writeFiles(run: Run, files: Edits): void {
	const { root } = run.project.paths;
	const replaced = [...files.keys()].filter(isFile);
	keepCopies(run, replaced, "The Site Editor's version replaces this file.");
	writeUserFiles(files);
	for (const file of files.keys()) {
		run.summary.push(`  ${replaced.includes(file) ? 'changed' : 'added  '}  ${relativePath(root, file)}`);
	}
}

/** Saves the database's own text too, because the files lack the ids of uploads and menus. */
function keepOriginals({ project: { paths } }: Run, items: Item[]): string {
	const text = JSON.stringify(
		items.map(({ kind, slug, title, original }) => ({ kind, slug, title, content: original })),
		null,
		'\t',
	);
	const file = path.join(paths.state, 'replaced', hashOf(text).slice(0, 8), 'site-editor.json');
	writeUserFiles([[file, text]]);
	return relativePath(paths.root, file);
}

export async function pullFromSite(run: Run): Promise<void> {
	const { project } = run;
	if (project.kind === 'plugin')
		throw new UserError({ message: "pull writes the Site Editor's work into a theme, and this project is a plugin." });
	const active = activeTheme(allProjects(run.lead));
	if (active && active.paths.root !== project.paths.root)
		throw new UserError({
			message: `The Site Editor saves its work for the active theme, which is ${active.group?.slug}.`,
			hint: 'Run pull without --only.',
		});
	const variation = project.flags.variation && (await variationFile(project));
	const site = await openSite(run);
	try {
		const read = await readWork(site, project);
		if (read.items.length === 0) return void run.summary.push('Nothing to pull: the site shows what the files say.');
		const pull: Pull = { project, site, files: new Map(), notes: [], conflicts: [] };
		const work = { ...read, patternNames: namePatterns(pull, read) };
		const hasStyles = work.items.some(({ kind }) => kind === 'styles');
		if (variation && !hasStyles)
			throw new UserError({
				message: 'Nothing was pulled, because the Site Editor has saved no global styles to make a variation of.',
				hint: 'Save a change under Styles, or leave out --variation.',
			});
		const files = await planFiles(pull, work);
		refuseBuiltFiles(run, files);
		const isUntouched = (file = ''): boolean => pull.files.has(file) && !files.has(file);
		const conflicts = pull.conflicts.filter(({ file }) => !project.flags.force && !isUntouched(file));
		if (project.flags['dry-run']) {
			showChanges(run, files);
			run.diagnostics.push(...conflicts, ...pull.notes);
			const outcome = conflicts.length > 0 ? 'stop at the conflicts' : `write ${counted(files.size, 'file')}`;
			return void run.summary.push(`pull would ${outcome}. Nothing was written, and the site keeps its copies.`);
		}
		if (conflicts.length > 0) {
			run.diagnostics.push(...conflicts);
			return void run.summary.push('Nothing was pulled, and the site keeps its copies.');
		}
		writeFiles(run, files);
		run.diagnostics.push(...pull.notes);

		// Build the uploads first, since pages load them from the theme as soon as the database's copies are gone.
		const building = { ...run, outputs: [] };
		await Promise.all([buildImages(building), copyFiles(building)]);
		if (run.diagnostics.some(isError))
			return void run.summary.push('The site keeps its copies. Fix the errors, and pull again.');

		const kept = keepOriginals(run, work.items);
		for (const item of await clearWork(site, work))
			run.diagnostics.push({
				severity: 'warning',
				message: `The Site Editor saved ${labelOf(item)} again meanwhile.`,
				hint: 'Pull again.',
			});
		run.summary.push(
			`Pulled ${work.items.map(labelOf).join(', ')}.`,
			`The site's copies are cleared, and kept in ${kept}.`,
		);
		if (variation) run.summary.push("The site shows theme.json's styles again, and offers the variation under Styles.");
	} finally {
		await site.stop();
	}
}
