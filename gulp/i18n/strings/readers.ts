import { type Diagnostic, diagnosticsOf } from '../../disk/diagnostic.ts';
import type { WorkResult } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import { isSigned } from '../../engine/signature.ts';
import { parsePhp, UNCHECKED } from '../../parsers/php/parse.ts';
import { cutMarkedBlocks, type Cuts } from '../../release/rename/dev-only.ts';
import type { FileStrings } from '../gettext.ts';
import type { Kind, ScannedFile } from './extract.ts';
import { blockJsonStrings, headerStrings, phpHeaderStrings, themeJsonStrings } from './metadata.ts';
import { callsOnly, phpStrings } from './php.ts';
import { scriptStrings } from './scripts.ts';
import { bladeToPhp, twigToPhp } from './templates.ts';

type Found = Pick<FileStrings, 'occurrences' | 'cuts'>;
type Reader = (scanned: ScannedFile, text: string, domain: string, run: Run) => Promise<WorkResult<Found>>;

function devOnlyLines(code: string): Cuts | undefined {
	try {
		const { cuts } = cutMarkedBlocks(code, ['dev-only']);
		return cuts.length > 0 ? cuts : undefined;
	} catch {
		return undefined; // A mark without its partner harms only the release, which reports it.
	}
}

const only = (occurrences: Found['occurrences']): WorkResult<Found> => ({ data: { occurrences } });

async function callsIn(
	run: Run,
	file: string,
	code: string,
	domain: string,
): Promise<Found['occurrences'] | undefined> {
	const program = parsePhp(run.project, file, code);
	return program && phpStrings(program, code, domain);
}

const readPhp: Reader = async ({ file, served }, text, domain, run) => {
	const isMainFile = served === run.project.header.name;
	const headers = isMainFile ? headerStrings(text, 'plugin') : phpHeaderStrings(text, served.startsWith('patterns/'));
	const code = served.endsWith('.blade.php') ? bladeToPhp(text, domain) : text;
	const parsed = await callsIn(run, file, code, domain);
	const calls = parsed ?? (await callsIn(run, file, callsOnly(code), domain));
	const data = { occurrences: [...headers, ...(calls ?? [])], cuts: devOnlyLines(text) };
	if (calls || !code.includes(domain)) return { data, diagnostics: parsed ? [] : [{ ...UNCHECKED, file }] };
	const message = 'The built-in parser cannot read the gettext calls here, so their strings are missing from the POT.';
	const hint = 'Give them plain strings and variables as arguments.';
	return { data, diagnostics: [{ severity: 'warning', file, message, hint }] };
};

/** The build only passes such a script on, so one that it cannot read stops nothing. */
const readReadyMade: Reader = async ({ file }, code, domain) => {
	try {
		return only(isSigned(file, code) ? [] : await scriptStrings(file, code, domain));
	} catch (error) {
		return { diagnostics: diagnosticsOf(error).map((found): Diagnostic => ({ ...found, severity: 'warning' })) };
	}
};

/** How each kind of file gives up its strings. */
export const READERS: Record<Kind, Reader> = {
	header: (_, text) => Promise.resolve(only(headerStrings(text, 'theme'))),
	php: readPhp,
	twig: async ({ file }, text, domain, run) => only((await callsIn(run, file, twigToPhp(text), domain)) ?? []),
	module: async ({ file }, text, domain) => only(await scriptStrings(file, text, domain)),
	script: readReadyMade,
	block: async ({ file }, text, domain) => only(await blockJsonStrings(file, text, domain)),
	theme: async ({ file }, text) => only(await themeJsonStrings(file, text)),
};
