// Makes the release's POT and catalogues anew, from renamed strings.
import path from 'node:path';
import { headerField } from '../config/header.ts';
import type { Project } from '../config/project.ts';
import { relativePath } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import type { Job } from '../engine/job.ts';
import { runJobs } from '../engine/run-jobs.ts';
import type { Run } from '../engine/run.ts';
import { compileCatalogues, findPoSources, type PoSource, scriptHash, scriptUses } from '../i18n/catalogues.ts';
import { type FileStrings, keyOf, type Phrase } from '../i18n/gettext.ts';
import { formatPo, isFuzzy, type PoEntry, type PoFile, readPo, withHeaders } from '../i18n/po-file.ts';
import { exclusionTest, themeStrings } from '../i18n/strings/extract.ts';
import { headerStrings, translatedFields } from '../i18n/strings/metadata.ts';
import { formatTemplate } from '../i18n/template.ts';
import type { ReleaseFile, Renaming } from './release-file.ts';
import type { Cuts } from './rename/dev-only.ts';
import { fillHeader } from './rename/header.ts';
import { withoutBlanks } from './rename/names.ts';

// Strings and translations as the renamed theme asks for them. They are renamed as values, never as text in a file,
// where a name may need escaping, be wrapped over two lines, or be in another charset.

const renamePhrase = <Given extends Phrase>(phrase: Given, { text }: Renaming): Given => ({
	...phrase,
	text: text(phrase.text),
	context: phrase.context && text(phrase.context),
	plural: phrase.plural && text(phrase.plural),
});

/** Where a line of a source stands in the release, unless it is cut. */
function lineAfterCuts(line: number, cuts: Cuts): number | undefined {
	const above = cuts.filter(([start]) => start <= line);
	const isCut = above.some(([start, count]) => line < start + count);
	return isCut ? undefined : above.reduce((at, [, count]) => at - count, line);
}

const renameStrings = (files: readonly FileStrings[], renaming: Renaming): FileStrings[] =>
	files.map(({ cuts = [], ...file }) => ({
		...file,
		served: renaming.path(file.served),
		occurrences: file.occurrences.flatMap((found) => {
			const line = found.line && lineAfterCuts(found.line, cuts);
			if (found.line && !line) return [];
			return { ...renamePhrase(found, renaming), line, note: found.note && renaming.text(found.note) };
		}),
	}));

/** The release's header: renamed, and with the values that the config sets. */
function renameHeader(stylesheet: string, { config, kind }: Project, renaming: Renaming): string {
	const lines = [...translatedFields(kind), 'Version', 'License'].map(
		(field) => `${field}: ${renaming.text(headerField(stylesheet, field) ?? '')}\n`,
	);
	return fillHeader(lines.join(''), withoutBlanks(config.theme), kind);
}

const isTranslated = (entry: PoEntry): boolean => !isFuzzy(entry) && entry.translations.every(Boolean);

function renamePo(po: PoFile, renaming: Renaming): PoFile {
	const renameComment = (line: string): string =>
		line.startsWith('#:') ? line.replace(/(?<=\s)[^\s:]+/g, (file) => renaming.path(file)) : renaming.text(line);
	const entries = new Map<string, PoEntry>();
	for (const given of po.entries) {
		const entry = {
			...renamePhrase(given, renaming),
			comments: given.comments.map(renameComment),
			translations: given.translations.map((translation) => renaming.text(translation)),
		};
		// A .po may hold a string under both names, which are now one.
		const rival = entries.get(keyOf(entry));
		if (!rival || !isTranslated(rival)) entries.set(keyOf(entry), entry);
	}
	const headers = Object.fromEntries(Object.entries(po.headers).map(([name, value]) => [name, renaming.text(value)]));
	return { comments: po.comments.map(renameComment), headers, entries: [...entries.values()] };
}

/** The new text of a .po, unless it has nothing to rename. */
export function renamedPoText(file: string, renaming: Renaming, po = readPo(file)): string | undefined {
	const [text, renamed] = [readText(file), renamePo(po, renaming)];
	const isUnchanged = formatPo(renamed) === formatPo(po) && renaming.text(text) === text;
	return isUnchanged ? undefined : formatPo(withHeaders(renamed, {}));
}

/** The path of a job's output is the one that it ships under. */
const renamedPath = ({ paths }: Project, renaming: Renaming, file: string): string =>
	path.join(paths.theme, renaming.path(relativePath(paths.theme, file)));

function templateJob(project: Project, files: FileStrings[], renaming: Renaming): Job {
	const source = project.header.file;
	const folder = renamedPath(project, renaming, project.paths.languages);
	const work = () => {
		const header = renameHeader(readText(source), project, renaming);
		const renamed = renameStrings(files, renaming).map((file) => {
			if (file.served !== renaming.path(project.header.name)) return file;
			// A plugin's main file has gettext calls too, and only those have a line.
			const calls = file.occurrences.filter(({ line }) => line);
			return { ...file, occurrences: [...headerStrings(header, project.kind), ...calls] };
		});
		const contents = formatTemplate(header, renaming.textDomain, renamed, project.kind);
		return { outputs: [{ path: path.join(folder, `${renaming.textDomain}.pot`), contents }] };
	};
	return { source, settings: [files, renaming, project.config.theme, project.config.paths.languages], work };
}

function catalogueJobs(project: Project, sources: PoSource[], files: FileStrings[], renaming: Renaming): Job[] {
	if (sources.length === 0) return [];
	const uses = scriptUses(renameStrings(files, renaming));
	return sources.map(({ file, locale }) => {
		const work = async () => {
			const shipsAs = renamedPath(project, renaming, file);
			const { dir, name: stem } = path.parse(shipsAs);
			const po = readPo(file);
			const renamed = renamePo(po, renaming);
			const catalogues = await compileCatalogues(
				renamed,
				{ file, stem, locale },
				renaming.textDomain,
				uses,
				project.kind,
			);
			const text = renamedPoText(file, renaming, po);
			return {
				outputs: [
					{ path: shipsAs, ...(text === undefined ? { copyOf: file } : { contents: text }) },
					...catalogues.map(({ name, contents }) => ({ path: path.join(dir, name), contents })),
				],
			};
		};
		return { source: file, settings: [locale, uses, renaming, project.kind], work };
	});
}

const FOR_PHP = ['.mo', '.l10n.php'];

/** The names in the languages folder under which an earlier build, ours or another tool's, of a .po may lie. */
function namesFrom({ file, stem, locale }: PoSource, domains: string[], hashes: string[]): string[] {
	const prefixed = locale ? domains.map((domain) => `${domain}-${locale}`) : [];
	return [
		path.basename(file),
		...[stem, locale ?? stem, ...prefixed].flatMap((base) => FOR_PHP.map((extension) => base + extension)),
		...prefixed.flatMap((base) => hashes.map((hash) => `${base}-${hash}.json`)),
	];
}

/** WordPress never asks a theme for `<domain>-de_DE.mo`, but a theme that has one may load it by name. */
function prefixedCopies(replaced: ReleaseFile[], made: ReleaseFile[], renaming: Renaming): ReleaseFile[] {
	return replaced.flatMap((file) => {
		const shipsAs = renaming.path(file.path);
		if (!FOR_PHP.some((extension) => shipsAs.endsWith(extension)) || made.some((one) => one.path === shipsAs))
			return [];
		const fresh = made.find((one) => one.path === shipsAs.replace(/[^/]*-(?=[^/]*$)/, ''));
		return fresh ? { ...fresh, path: shipsAs } : [];
	});
}

/** A script's .json that has no .po is named after the script's path, and follows it. */
export function followScripts<File extends { path: string }>(
	files: File[],
	scripts: string[],
	renaming: Renaming,
): File[] {
	const hashes = new Map(scripts.map((script) => [scriptHash(script), scriptHash(renaming.path(script))]));
	const follow = (name: string): string => name.replace(/[\da-f]{32}(?=\.json$)/, (hash) => hashes.get(hash) ?? hash);
	return files.map((file) => ({ ...file, path: follow(file.path) }));
}

async function makeFiles(run: Run, jobs: Job[]): Promise<ReleaseFile[]> {
	const results = await runJobs(run, { name: 'catalogues' }, jobs);
	return results.flatMap(({ source, outputs }) =>
		outputs.map(({ path: file, stored, hash, size }) => ({
			path: relativePath(run.project.paths.theme, file),
			source,
			stored,
			hash,
			size,
		})),
	);
}

/**
 * Takes the release's files in the languages folder, not yet renamed in path or content, and returns those that ship
 * in their place. `others` are the files that it knows nothing about, which are renamed like any other.
 */
export async function releaseCatalogues(
	run: Run,
	files: ReleaseFile[],
	renaming: Renaming,
): Promise<{ catalogues: ReleaseFile[]; others: ReleaseFile[] }> {
	const { paths, config } = run.project;
	const sources = await findPoSources(run);
	const strings = files.length + sources.length > 0 ? await themeStrings(run) : undefined;
	if (!strings) return { catalogues: [], others: files };

	const domains = [strings.domain, renaming.textDomain];
	const scripts = scriptUses(strings.files).scripts.map(([script]) => script);
	const names = [
		...sources.flatMap((source) => namesFrom(source, domains, scripts.map(scriptHash))),
		...(config.export.generatePotFile ? domains.map((domain) => `${domain}.pot`) : []),
	];
	const superseded = new Set(names.map((name) => relativePath(paths.theme, path.join(paths.languages, name))));
	// Demo.pot and demo.pot are one file where the zip is unpacked on macOS or Windows.
	const templates = new Set([...superseded].filter((name) => name.endsWith('.pot')).map((name) => name.toLowerCase()));
	const isSuperseded = ({ path: name }: ReleaseFile): boolean =>
		superseded.has(name) || templates.has(name.toLowerCase());
	const replaced = files.filter(isSuperseded);
	const others = files.filter((file) => !isSuperseded(file));

	const jobs = catalogueJobs(run.project, sources, strings.files, renaming);
	if (replaced.some((file) => /\.pot$/i.test(file.path))) jobs.push(templateJob(run.project, strings.files, renaming));

	// export.exclude may name a file as the sources do, or as the release does.
	const isExcluded = exclusionTest(run.project);
	const unwanted = new Set([...superseded].filter(isExcluded).map((file) => renaming.path(file)));
	// A .po is compiled whether or not it ships itself.
	const isLeftOut = (file: ReleaseFile): boolean =>
		/\.po$/i.test(file.path) ? !replaced.some(({ source }) => source === file.source) : unwanted.has(file.path);
	const made = (await makeFiles(run, jobs)).filter((file) => !isLeftOut(file) && !isExcluded(file.path));
	return {
		catalogues: [...made, ...prefixedCopies(replaced, made, renaming)],
		others: followScripts(others, scripts, renaming),
	};
}
