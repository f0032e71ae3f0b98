import { type Diagnostic, positionAt } from '../../disk/diagnostic.ts';
import { readText } from '../../disk/text.ts';
import { argumentCount } from '../printf.ts';
import { headerOf, isFuzzy, type PoEntry, type PoFile } from './po-file.ts';

export const DEFAULT_PLURAL_FORMS = 'nplurals=2; plural=(n != 1);';

const PLURAL_FORMS = /^nplurals\s*=\s*([1-9]\d*)\s*;\s*plural\s*=\s*([\dn\s()?:!=<>&|%*/+-]+?)[\s;]*$/;

/** What xgettext and other tools leave for the translator to fill in. */
const UNFILLED = /\b(INTEGER|EXPRESSION)\b|^(nplurals=\s*;\s*plural=\s*;?)?\s*$/;

/** Spelled as WordPress needs it: without the space after ";" it silently counts as English does. */
export function pluralFormsOf(po: PoFile): { count: number; header: string } | undefined {
	const [, count, expression] = PLURAL_FORMS.exec(headerOf(po, 'Plural-Forms') ?? '') ?? [];
	return count ? { count: Number(count), header: `nplurals=${count}; plural=${expression};` } : undefined;
}

const isStarted = (entry: PoEntry): boolean => !isFuzzy(entry) && entry.translations.some(Boolean);

/** Why a translation would do harm on a site. */
function faultOf({ text, plural, translations }: PoEntry): string | undefined {
	if (!translations.every(Boolean)) return 'has an empty plural form, which would show as nothing';
	const given = Math.max(argumentCount(text), argumentCount(plural));
	const asksForMore = given > 0 && translations.some((translation) => argumentCount(translation) > given);
	return asksForMore ? 'has more placeholders than its msgid, which is a fatal error in PHP 8' : undefined;
}

/** The entries that are translated, not fuzzy, and safe to show. */
export const usableEntries = (po: PoFile): PoEntry[] =>
	po.entries.filter((entry) => isStarted(entry) && !faultOf(entry));

/** What a translator should mend in a .po that can be read. */
export function checkPo(file: string, po: PoFile): Diagnostic[] {
	const started = po.entries.filter(isStarted);
	const forms = pluralFormsOf(po);
	const diagnostics = started.flatMap((entry): Diagnostic[] => {
		const { line, plural, translations } = entry;
		const fault = faultOf(entry);
		if (fault) return [{ severity: 'warning', file, line, message: `This translation ${fault}, so it is left out.` }];
		if (plural === undefined || !forms || translations.length === forms.count) return [];
		const message = `Plural-Forms declares ${forms.count} forms, but this translation has ${translations.length}.`;
		return [{ severity: 'warning', file, line, message }];
	});
	const firstPlural = started.find(({ plural }) => plural !== undefined);
	if (forms || !firstPlural) return diagnostics;
	const text = readText(file);
	const at = text.search(/Plural-Forms:/i);
	const place = {
		file,
		line: at < 0 ? firstPlural.line : positionAt(text, at).line,
		hint: `English has "Plural-Forms: ${DEFAULT_PLURAL_FORMS}\\n".`,
	};
	const fitsEnglish = started.every(({ plural, translations }) => plural === undefined || translations.length === 2);
	const asInEnglish = 'so plurals are chosen as in English.';
	let problem: Diagnostic = { ...place, severity: 'error', message: 'This is not a plural rule.' };
	if (at < 0) problem = { ...place, severity: 'warning', message: `There is no Plural-Forms header, ${asInEnglish}` };
	else if (UNFILLED.test(headerOf(po, 'Plural-Forms') ?? '')) {
		const message = `The plural rule is still the template's, ${asInEnglish}`;
		problem = { ...place, once: true, severity: fitsEnglish ? 'note' : 'warning', message };
	}
	return [problem, ...diagnostics];
}
