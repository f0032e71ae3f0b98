// From the built theme to the files that ship: select, scan for secrets, rename, and run the release's plugins.
import { statSync } from 'node:fs';
import path from 'node:path';
import type { Extension } from '../config/extension-types.ts';
import { projectName, sourceTextDomain } from '../config/header.ts';
import { refuseSharedSlug } from '../config/projects.ts';
import { conventionsOf } from '../config/wp-rig.ts';
import { diagnosticsOf, isError, UserError } from '../disk/diagnostic.ts';
import { isObject, parseJson } from '../disk/json.ts';
import { LIMITS } from '../disk/limits.ts';
import { isFile, isWithin, relativePath } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { composerFolders } from '../disk/third-party.ts';
import { runJobs } from '../engine/run-jobs.ts';
import { perRun, type Run, runsOf } from '../engine/run.ts';
import { releaseCatalogues } from './catalogues.ts';
import { shipComposer } from './composer.ts';
import { contentSettings, marksFor, renameContents } from './contents.ts';
import { editRelease } from './extensions.ts';
import { pluginsOnRelease } from './plugins.ts';
import type { Release, ReleaseFile } from './release-file.ts';
import { json } from './rename/escaping/value.ts';
import { releaseNames } from './rename/release-names.ts';
import { createRenamer, type Renamer } from './rename/renamer.ts';
import { findComposer, isInstalled } from './select/composer-packages.ts';
import { warnOfIgnored } from './select/ignore-files.ts';
import { scanSelection } from './select/secret-scan.ts';
import { noteExcludedSources, selectFiles } from './select/select.ts';

/** The config that a theme's PHP reads on the live site. It ships without the build's keys, which hold a login. */
async function liveConfig(run: Run, renamer: Renamer, settings: unknown): Promise<ReleaseFile[]> {
	const layers = conventionsOf(run.project).liveConfig.filter((layer) =>
		isFile(path.join(run.project.paths.theme, layer)),
	);
	const jobs = layers.map((layer) => {
		const source = path.join(run.project.paths.theme, layer);
		const work = async () => {
			const config = await parseJson(readText(source), source);
			const kept = Object.entries(isObject(config) ? config : {}).filter(
				([key]) => !/^(dev|export|paths|pipelines|placeholders|check|deploy|\$schema)$/.test(key),
			);
			const text = `${JSON.stringify(Object.fromEntries(kept), null, '\t')}\n`;
			return { outputs: [{ path: source, contents: renamer.source(text, json) }] };
		};
		return { source, settings, work };
	});
	const results = await runJobs(run, { name: 'live-config' }, jobs);
	return results.flatMap(({ source, outputs }, index) =>
		outputs.map(({ stored, hash, size }) => ({ path: layers[index] ?? '', source, stored, hash, size })),
	);
}

function asItIs(run: Run, relative: string): ReleaseFile {
	const source = path.join(run.project.paths.theme, relative);
	const { size } = statSync(source);
	const refuse = (reason: string): never => {
		throw new UserError({
			file: source,
			message: `This file cannot ship: ${reason}.`,
			hint: 'Fix that, or list it in export.exclude.',
		});
	};
	if (size > LIMITS.fileBytes) refuse(`it is over the limit of ${LIMITS.fileBytes / 2 ** 30} GB`);
	if (relative.includes('\\')) refuse('its name has a backslash, which a zip takes for a folder');
	return { path: relative, source, stored: source, hash: run.fingerprints.hash(source), size };
}

function withNewPath(file: ReleaseFile, renamer: Renamer): ReleaseFile {
	try {
		return { ...file, path: renamer.path(file.path) };
	} catch (error) {
		throw new UserError(
			diagnosticsOf(error).map((found) => ({ ...found, file: file.source, line: undefined, column: undefined })),
		);
	}
}

function reportClashes({ project, diagnostics }: Run, files: ReleaseFile[]): void {
	const seen = new Map<string, ReleaseFile>();
	for (const file of files) {
		const rival = seen.get(file.path.toLowerCase());
		seen.set(file.path.toLowerCase(), file);
		if (!rival) continue;
		const isSame = rival.path === file.path;
		diagnostics.push({
			severity: isSame ? 'error' : 'warning',
			file: file.source,
			message: `This file and ${relativePath(project.paths.theme, rival.source)} would both ship as ${file.path}${isSame ? '' : ' on macOS and Windows'}.`,
			hint: 'Rename one of them.',
		});
	}
}

/** Composer's folder is git-ignored in most projects, wherever in the theme it lies. */
function usersSources(files: ReleaseFile[]): string[] {
	const vendors = composerFolders(files.map((file) => file.path));
	return files.filter((file) => !vendors.some((folder) => file.path.startsWith(folder))).map(({ source }) => source);
}

const byPath = (a: ReleaseFile, b: ReleaseFile): number => (a.path < b.path ? -1 : 1);

async function makeRelease(run: Run, builtIn: readonly Extension[] = []): Promise<Release> {
	const { project } = run;
	const names = await releaseNames(run);
	const composer = await findComposer(run);
	names.rules.packages = composer?.packages.flatMap(({ folder, isDev }) => (folder && !isDev ? folder : []));
	const renamer = createRenamer(names.rules);
	const byName = selectFiles(run, composer);
	const marks = marksFor(project, byName.files);
	const selection = await scanSelection(run, composer, marks, byName);
	noteExcludedSources(run, selection.files);
	const selected = selection.files.map((relative) => asItIs(run, relative));
	const installed = new Set(selected.filter((file) => isInstalled(composer, file.path)));
	const languages = new Set(
		selected.filter((file) => !installed.has(file) && isWithin(project.paths.languages, file.source)),
	);

	const textDomain = renamer.value(sourceTextDomain(project));
	const renaming = { textDomain, text: renamer.value, path: renamer.path, settings: names.rules };
	const { catalogues, others } = await releaseCatalogues(run, [...languages], renaming);
	const settings = contentSettings(run, names, marks);
	const rest = selected.filter((file) => !installed.has(file) && !languages.has(file));
	const own = await renameContents(run, [...rest, ...others], renamer, settings);
	const packages = await shipComposer(run, composer, { own, installed: [...installed] }, renamer, names.rules);
	const readsConfig = own.some(([, needs]) => needs.config);
	const config = (readsConfig ? await liveConfig(run, renamer, names.rules) : []).filter(
		(file) => !selection.files.includes(file.path),
	);

	const renamed = [...own.map(([file]) => withNewPath(file, renamer)), ...catalogues, ...packages, ...config];
	const name = names.given.name ?? renamer.value(projectName(project) ?? names.slug);
	const named = { name, slug: names.slug, textDomain, extensions: [...builtIn, ...project.extensions] };
	const piped = await pluginsOnRelease(run, names.slug, renamed.sort(byPath));
	const files = (await editRelease(run, { ...named, files: piped })).sort(byPath);
	reportClashes(run, files);
	warnOfIgnored(run, usersSources([...own.map(([file]) => file), ...catalogues]));
	// The run has these errors already.
	if (run.diagnostics.some(isError)) throw new UserError([]);
	let leftOut = selection.leftOut.filter((left) => !config.some((file) => file.path === left.path));
	if (composer && installed.size > 0 && packages.length === 0) {
		leftOut = [
			...leftOut.filter((left) => !isInstalled(composer, left.path)),
			{ path: composer.vendor, reason: 'installed for development' },
		];
	}
	return { ...named, files, leftOut };
}

/** Selects and renames the theme's files, once in a run. It writes only to the cache. `assemble` asks first, and passes our own extensions. */
export const prepareRelease = perRun(makeRelease);

/** The release of each project that a task works on. */
export async function releasesOf(lead: Run): Promise<{ run: Run; release: Release }[]> {
	const all = [];
	for (const run of await runsOf(lead)) all.push({ run, release: await prepareRelease(run) });
	refuseSharedSlug(
		all.map(({ run }) => run.project),
		all.map(({ release }) => release.slug),
	);
	return all;
}
