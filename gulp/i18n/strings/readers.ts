import { parsePhp } from '../../php/parse.ts';
import { type Diagnostic, diagnosticsOf } from '../../project/diagnostic.ts';
import type { Project } from '../../project/project.ts';
import { readText } from '../../project/text.ts';
import { cutMarkedBlocks, type Cuts } from '../../rename/dev-only.ts';
import { isSealed } from '../../run/outputs/seal.ts';
import type { Result } from '../../run/unit.ts';
import type { FileStrings } from '../phrase.ts';
import { bladeToPhp } from './blade.ts';
import { phpHeaderStrings, styleHeaderStrings } from './header-strings.ts';
import { blockJsonStrings, themeJsonStrings } from './json-strings.ts';
import type { Kind, ScannedFile } from './scanned-files.ts';
import { scriptStrings } from './script-strings.ts';
import { phpStrings } from './wp-pot.ts';

type Found = Pick<FileStrings, 'occurrences' | 'cuts'>;
type Reader = (scanned: ScannedFile, domain: string, project: Project) => Promise<Result<Found>>;

function devOnlyLines(code: string): Cuts | undefined {
	try {
		const { cuts } = cutMarkedBlocks(code, ['dev-only']);
		return cuts.length > 0 ? cuts : undefined;
	} catch {
		return undefined; // A mark without its partner harms only the release, which reports it.
	}
}

const only = (occurrences: Found['occurrences']): Result<Found> => ({ data: { occurrences } });

const readPhp: Reader = async ({ file, served }, domain, project) => {
	const text = readText(file);
	const headers = phpHeaderStrings(text, served.startsWith('patterns/'));
	const code = served.endsWith('.blade.php') ? bladeToPhp(text, domain) : text;
	const program = parsePhp(project, file, code);
	const calls = program ? await phpStrings(program, code, domain) : [];
	const data = { occurrences: [...headers, ...calls], cuts: devOnlyLines(text) };
	if (program || !code.includes(domain)) return { data };
	const message = 'The built-in parser cannot read this PHP, so its strings are missing from the POT.';
	const hint = 'Move the gettext calls to a file of their own.';
	return { data, diagnostics: [{ severity: 'warning', file, message, hint }] };
};

/** The build only passes such a script on, so one that it cannot read stops nothing. */
const readReadyMade: Reader = async ({ file }, domain) => {
	try {
		const code = readText(file);
		return only(isSealed(file, code) ? [] : await scriptStrings(file, code, domain));
	} catch (error) {
		return { diagnostics: diagnosticsOf(error).map((problem): Diagnostic => ({ ...problem, severity: 'warning' })) };
	}
};

/** How each kind of file gives up its strings. */
export const READERS: Record<Kind, Reader> = {
	header: ({ file }) => Promise.resolve(only(styleHeaderStrings(readText(file)))),
	php: readPhp,
	module: async ({ file }, domain) => only(await scriptStrings(file, readText(file), domain)),
	script: readReadyMade,
	block: async ({ file }, domain) => only(await blockJsonStrings(file, readText(file), domain)),
	theme: async ({ file }) => only(await themeJsonStrings(file, readText(file))),
};
