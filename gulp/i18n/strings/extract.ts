import path from 'node:path';
import { sourceTextDomain } from '../../config/header.ts';
import type { Project } from '../../config/project.ts';
import { isError, positionAt, UserError } from '../../disk/diagnostic.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { runJobs } from '../../engine/run-jobs.ts';
import { perRun, type Run } from '../../engine/run.ts';
import type { FileStrings } from '../phrase.ts';
import { type ScannedFile, scannedFiles } from './scanned-files.ts';

export interface ThemeStrings {
	/** As the sources spell it. */
	domain: string;
	/** Only those that hold strings. */
	files: FileStrings[];
}

/** The text domain, which goes into the names of files. */
function checkedDomain(project: Project): string {
	const file = path.join(project.paths.theme, 'style.css');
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
	const outcomes = await runJobs(run, { name: 'strings', beforeWork: () => 256 }, jobs);
	if (run.diagnostics.some(isError)) return undefined;

	const found = new Map([...distinct.keys()].map((id, index) => [id, outcomes[index]?.data]));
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
