import path from 'node:path';
import { cachedAll } from '../build/cached.ts';
import { once, type Run } from '../build/run.ts';
import { isSealed } from '../build/seal.ts';
import type { Result } from '../build/unit.ts';
import { parsePhp } from '../php/parse.ts';
import { type Diagnostic, diagnosticsOf, isError, positionAt, UserError } from '../project/diagnostic.ts';
import { sourceTextDomain } from '../project/header.ts';
import { isFile, relativePath } from '../project/paths.ts';
import type { Project } from '../project/project.ts';
import { readText } from '../project/text.ts';
import { bladeToPhp } from './blade.ts';
import { phpHeaderStrings, styleHeaderStrings } from './header-strings.ts';
import { blockJsonStrings, themeJsonStrings } from './json-strings.ts';
import type { FileStrings, Occurrence } from './phrase.ts';
import { type Kind, type ScannedFile, scannedFiles } from './scanned-files.ts';
import { scriptStrings } from './script-strings.ts';
import { phpStrings } from './wp-pot.ts';

export interface ThemeStrings {
	/** As the sources spell it. */
	domain: string;
	/** Only those that hold strings. */
	files: FileStrings[];
}

type Reader = (scanned: ScannedFile, domain: string, project: Project) => Promise<Result<Occurrence[]>>;

const readPhp: Reader = async ({ file, served }, domain, project) => {
	const text = readText(file);
	const headers = phpHeaderStrings(text, served.startsWith('patterns/'));
	const code = served.endsWith('.blade.php') ? bladeToPhp(text, domain) : text;
	const program = await parsePhp(project, file, code);
	if (program) return { data: [...headers, ...(await phpStrings(program, code, domain))] };
	const message = 'The built-in parser cannot read this PHP, so its strings are missing from the POT.';
	const hint = 'Move the gettext calls to a file of their own.';
	return { data: headers, diagnostics: code.includes(domain) ? [{ severity: 'warning', file, message, hint }] : [] };
};

/** The build only passes such a script on, so one that it cannot read stops nothing. */
const readReadyMade: Reader = async ({ file }, domain) => {
	try {
		const code = readText(file);
		return { data: isSealed(file, code) ? [] : await scriptStrings(file, code, domain) };
	} catch (error) {
		return { diagnostics: diagnosticsOf(error).map((problem): Diagnostic => ({ ...problem, severity: 'warning' })) };
	}
};

const READERS: Record<Kind, Reader> = {
	header: ({ file }) => Promise.resolve({ data: styleHeaderStrings(readText(file)) }),
	php: readPhp,
	module: async ({ file }, domain) => ({ data: await scriptStrings(file, readText(file), domain) }),
	script: readReadyMade,
	block: async ({ file }, domain) => ({ data: await blockJsonStrings(file, readText(file), domain) }),
	theme: async ({ file }) => ({ data: await themeJsonStrings(file, readText(file)) }),
};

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
	const units = [...distinct.values()].map((entry) => ({
		source: entry.file,
		variant: variantOf(entry),
		settings,
		work: () => READERS[entry.kind](entry, domain, project),
	}));
	const outcomes = await cachedAll(run, { name: 'strings' }, units);
	if (run.diagnostics.some(isError)) return undefined;

	const found = new Map([...distinct.keys()].map((id, index) => [id, outcomes[index]?.data]));
	const files = scanned.flatMap((entry) => {
		const occurrences = found.get(idOf(entry)) ?? [];
		if (occurrences.length === 0) return [];
		const { file, served, kind } = entry;
		return { source: relativePath(project.paths.theme, file), served, isBuilt: kind === 'module', occurrences };
	});
	return { domain, files };
}

/** All that the theme asks WordPress to translate. After an error there is none, since some could be missing. */
export const themeStrings = (run: Run): Promise<ThemeStrings | undefined> =>
	once(run, themeStrings, () => extract(run));
