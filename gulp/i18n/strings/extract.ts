// Lists the files that can hold translatable strings, and reads each as a cached job.
import path from 'node:path';
import { sourceTextDomain } from '../../config/header.ts';
import { compiles, type Pipeline, type PipelineType } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { isError, positionAt, UserError } from '../../disk/diagnostic.ts';
import { exportGlobs } from '../../disk/globs.ts';
import { isFile, isWithin, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { isComposerPackage } from '../../disk/third-party.ts';
import type { BuiltFile } from '../../engine/job.ts';
import { runJobs } from '../../engine/run-jobs.ts';
import { perRun, type Run } from '../../engine/run.ts';
import { MANIFEST } from '../../pipelines/blocks/manifest.ts';
import { BLOCKS } from '../../pipelines/blocks/plan.ts';
import { resultsOf } from '../../pipelines/entries/entries.ts';
import { ownersOf } from '../../pipelines/entries/sources.ts';
import { FILES } from '../../pipelines/files/files.ts';
import { SCRIPTS } from '../../pipelines/scripts/plan.ts';
import { selectFiles } from '../../release/select/select.ts';
import type { FileStrings } from '../gettext.ts';

export type Kind = 'header' | 'php' | 'twig' | 'module' | 'script' | 'block' | 'theme';

export interface ScannedFile {
	/** Absolute. */
	file: string;
	/** What holds its text, for a built file, which may not be written yet. */
	stored?: string;
	/** Where WordPress finds it, or the script that it is built into. Relative to the theme. */
	served: string;
	kind: Kind;
}

/** In the order of the POT. A "module" is compiled into a script, and a "script" is served as it is. */
const KINDS: Kind[] = ['header', 'php', 'twig', 'module', 'script', 'block', 'theme'];

const ofType = ({ project }: Run, ...wanted: PipelineType[]): Pipeline[] =>
	project.pipelines.filter(({ type }) => wanted.includes(type));

function kindOf({ kind, header }: Project, served: string): Kind | undefined {
	if (isComposerPackage(served)) return undefined;
	if (kind === 'theme' && served === header.name) return 'header';
	if (/(?<!\.l10n|\.asset)\.php$/i.test(served)) return 'php';
	if (/\.twig$/i.test(served)) return 'twig';
	if (/\.(m?js|jsx)$/i.test(served)) return 'script';
	if (/(^|\/)block\.json$/.test(served)) return 'block';
	return /(^|\/)theme\.json$|^styles\/.*\.json$/.test(served) ? 'theme' : undefined;
}

type FileText = Pick<ScannedFile, 'file' | 'stored'>;

/** The shipped files that are served as they are, by their path in the theme. A copy is read from its original. */
async function servedFiles(run: Run, ofBlocks: BuiltFile[]): Promise<Map<string, FileText>> {
	const { paths, config, header } = run.project;
	const files = new Map<string, FileText>();
	for (const served of selectFiles(run, undefined).files.filter((file) => kindOf(run.project, file))) {
		const file = path.join(paths.theme, served);
		const isSource =
			config.export.sources &&
			kindOf(run.project, served) === 'script' &&
			ownersOf(run.project, file).some(({ type }) => compiles(type, 'scripts'));
		if (served === header.name || !(isSource || run.record.has(file))) files.set(served, { file });
	}
	const copies = (await resultsOf(run, FILES, ofType(run, 'files'))).flatMap(({ outputs }) => outputs);
	const carried = ofBlocks.filter(({ path: file }) => !file.endsWith('.js') && path.basename(file) !== MANIFEST);
	for (const { path: file, stored } of [...copies, ...carried]) {
		files.set(relativePath(paths.theme, file), isWithin(paths.state, stored) ? { file, stored } : { file: stored });
	}
	return files;
}

/** The test for whether the config leaves a path in the theme out of the release. */
export function exclusionTest({ config }: Project): (relative: string) => boolean {
	const [excluded, forced] = [exportGlobs(config.export.exclude), exportGlobs(config.export.filesToCopy)];
	return (relative) => excluded.covers(relative) && !forced.covers(relative);
}

/** Every file that can hold strings, in an order that does not depend on the file system. */
async function scannedFiles(run: Run): Promise<ScannedFile[]> {
	const { root, theme } = run.project.paths;
	const scripts = await resultsOf(run, SCRIPTS, ofType(run, 'scripts', 'modules'));
	const blocks = await resultsOf(run, BLOCKS, ofType(run, 'blocks'));
	// What is odd about these files is reported by the tasks that own them, but an error means that some may be missing.
	const quiet: Run = { ...run, diagnostics: [] };
	const files = await servedFiles(
		quiet,
		blocks.flatMap(({ outputs }) => outputs),
	);
	run.diagnostics.push(...quiet.diagnostics.filter((found) => isError(found) && found.setting));
	const scanned: ScannedFile[] = [];
	for (const { data, outputs } of [...scripts, ...blocks]) {
		for (const { output, modules } of data?.scripts ?? []) {
			const served = relativePath(theme, path.resolve(root, output));
			files.delete(served);
			for (const file of modules.map((module) => path.resolve(root, module))) {
				scanned.push({ file, stored: outputs.find((built) => built.path === file)?.stored, served, kind: 'module' });
			}
		}
	}
	for (const [served, text] of files) {
		const kind = kindOf(run.project, served);
		// WordPress gives x.min.js the translations of x.js.
		const hasUnminified = served.endsWith('.min.js') && files.has(served.replace(/\.min\.js$/, '.js'));
		if (kind && !hasUnminified) scanned.push({ ...text, served, kind });
	}
	const byName = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
	const isExcluded = exclusionTest(run.project);
	return scanned
		.filter(({ served }) => !isExcluded(served))
		.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || byName(a.served, b.served));
}

interface ThemeStrings {
	/** As the sources spell it. */
	domain: string;
	/** Only those that hold strings. */
	files: FileStrings[];
}

/** The text domain, which goes into the names of files. */
function checkedDomain(project: Project): string {
	const { file } = project.header;
	if (!isFile(file)) {
		const message = 'This file holds the text domain, but is not built yet.';
		throw new UserError({ file, message, hint: 'Run the styles task first.' });
	}
	const domain = sourceTextDomain(project);
	if (!/[\\/:*?"<>|]/.test(domain)) return domain;
	const css = readText(file);
	throw new UserError({
		file,
		line: positionAt(css, Math.max(0, css.search(/Text Domain:/i))).line,
		message: `The text domain "${domain}" cannot be part of a file name.`,
		hint: 'Use lower-case letters, digits and hyphens.',
	});
}

async function extract(run: Run): Promise<ThemeStrings | undefined> {
	const { project } = run;
	const domain = checkedDomain(project);
	const settings = [domain, project.config.check.acceptPhp];
	const scanned = await scannedFiles(run);
	// A module is read once, however many scripts import it.
	const variantOf = ({ kind, served }: ScannedFile): string => (kind === 'module' ? kind : served);
	const idOf = (entry: ScannedFile): string => `${entry.file}#${variantOf(entry)}`;
	const distinct = new Map(scanned.map((entry) => [idOf(entry), entry]));
	const jobs = [...distinct.values()].map((entry) => ({
		source: entry.file,
		variant: variantOf(entry),
		settings: entry.stored ? [settings, run.fingerprints.hash(entry.stored)] : settings,
		work: async () =>
			(await import('./readers.ts')).READERS[entry.kind](entry, readText(entry.stored ?? entry.file), domain, run),
	}));
	// PHP files that are read together share one run of wp-pot.
	const results = await runJobs(run, { name: 'strings', beforeWork: () => 256 }, jobs);
	if (run.diagnostics.some(isError)) return undefined;

	const found = new Map([...distinct.keys()].map((id, index) => [id, results[index]?.data]));
	const files = scanned.flatMap((entry) => {
		const data = found.get(idOf(entry));
		if (!data?.occurrences.length) return [];
		const { file, served, kind } = entry;
		return { source: relativePath(project.paths.theme, file), served, isBuilt: kind === 'module', ...data };
	});
	return { domain, files };
}

/** All that the theme asks WordPress to translate. After an error there is none, since some could be missing. */
export const themeStrings = perRun(extract);
