// Reads, checks and writes .po files. gettext-parser reads a broken one without complaint, or complains without a line,
// and loses octal escapes.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { type Diagnostic, positionAt, splitLines, UserError } from '../disk/diagnostic.ts';
import { loadCommonJs } from '../disk/packages.ts';
import { decodeText, readText } from '../disk/text.ts';
import { argumentCount, keyOf, type Phrase } from './gettext.ts';
import { failsWhenUsed, whyRefused } from './plural-rule.ts';

export interface PoEntry extends Phrase {
	/** Whole lines, such as `#: index.php:4`. */
	comments: string[];
	/** One, or one for each plural form. */
	translations: string[];
	line?: number;
	/** Whether its lines start with `#~`. */
	isObsolete?: boolean;
}

/** A .po, or a POT. */
export interface PoFile {
	/** The lines above the header. */
	comments: string[];
	headers: Record<string, string>;
	entries: PoEntry[];
}

/** The characters that a backslash and a letter stand for. */
const ESCAPES: Record<string, string> = {
	'\\': '\\',
	'"': '"',
	n: '\n',
	t: '\t',
	r: '\r',
	a: '\x07',
	b: '\b',
	f: '\f',
	v: '\v',
};

const ESCAPED = new Map(Object.entries(ESCAPES).map(([letter, character]) => [character, `\\${letter}`]));

const quote = (text: string): string => `"${text.replace(/["\\\p{Cc}]/gu, (found) => ESCAPED.get(found) ?? found)}"`;

/** As WP-CLI does, it breaks only at newlines, so that an edit changes one line of a diff. */
export function field(keyword: string, value: string | undefined): string[] {
	if (value === undefined) return [];
	const lines = value.split(/(?<=\n)/).map(quote);
	return lines.length > 1 ? [`${keyword} ""`, ...lines] : [`${keyword} ${quote(value)}`];
}

const oneLine = (text: string): string => text.replace(/[\r\n]+/g, ' ');

function formatEntry({ comments, context, text, plural, translations, isObsolete }: PoEntry): string {
	const lines = [
		...comments.map(oneLine),
		...field('msgctxt', context || undefined),
		...field('msgid', text),
		...field('msgid_plural', plural),
		...translations.flatMap((value, index) => field(plural === undefined ? 'msgstr' : `msgstr[${index}]`, value)),
	];
	return (isObsolete ? lines.map((line) => line.replace(/^#(?=\|)/, '#~').replace(/^(?!#)/, '#~ ')) : lines).join('\n');
}

export function formatPo({ comments, headers, entries }: PoFile): string {
	const header = Object.entries(headers).map(([name, value]) => `${name}: ${oneLine(value)}\n`);
	return `${[{ comments, text: '', translations: [header.join('')] }, ...entries].map(formatEntry).join('\n\n')}\n`;
}

export const headerOf = ({ headers }: PoFile, name: string): string | undefined =>
	Object.entries(headers).find(([given]) => given.toLowerCase() === name.toLowerCase())?.[1] || undefined;

/** The file with these headers in place of its own, however those are capitalised, and declared as UTF-8. */
export function withHeaders(po: PoFile, given: Record<string, string>): PoFile {
	const changed = { 'Content-Type': 'text/plain; charset=UTF-8', ...given };
	const names = new Map(Object.keys(changed).map((name) => [name.toLowerCase(), name]));
	const own = Object.entries(po.headers).map(
		([name, value]) => [names.get(name.toLowerCase()) ?? name, value] as const,
	);
	return { ...po, headers: { ...Object.fromEntries(own), ...changed } };
}

export const isFuzzy = ({ comments }: PoEntry): boolean => comments.some((line) => /^#,.*\bfuzzy\b/.test(line));

type Decode = (bytes: Buffer) => string;
type Fail = (line: number, message: string, hint?: string) => never;

/** A keyword with its text, and the comments above it. */
interface Field {
	keyword: string;
	value: string;
	line: number;
	comments: string[];
	isObsolete: boolean;
}

const LINE = /^(msgctxt|msgid_plural|msgid|msgstr(?:\[\d+\])?)?\s*((?:"(?:\\.|[^"\\])*"\s*)*)(?:#.*)?$/s;

function decodePo(file: string, fail: Fail): { text: string; decode: Decode } {
	const guessed = readText(file);
	const bytes = readFileSync(file);
	const { encoding, bom } = decodeText(bytes);
	const declared = /^\s*(?:msgstr\s*)?".*?\bContent-Type:[^"]*?(?:"\s*"[^"]*?)?charset=([^\s"\\;]+)/im.exec(guessed);
	const charset = declared?.[1];
	const isMarked = bom || /^utf-(16|32)/.test(encoding);
	// "CHARSET" is what a template says until someone fills it in.
	if (!charset || charset === 'CHARSET' || isMarked || (/^(utf-?8|(us-)?ascii)$/i.test(charset) && isUtf8(bytes))) {
		return { text: guessed, decode: (escaped) => escaped.toString() };
	}
	const iconv = loadCommonJs('iconv-lite');
	const isKnown = Boolean(iconv.encodingExists(charset));
	if (!isKnown) fail(positionAt(guessed, guessed.indexOf(`=${charset}`)).line, `The charset "${charset}" is unknown.`);
	const text = iconv.decode(bytes, charset);
	if (text.includes('\ufffd')) {
		const message = `This line is not ${charset}, which the header declares.`;
		fail(
			positionAt(text, text.indexOf('\ufffd')).line,
			message,
			'Save the file in that charset, or correct the header.',
		);
	}
	return { text, decode: (escaped) => iconv.decode(escaped, charset) };
}

function unquote(strings: string, decode: Decode, refuse: (escape: string) => never): string {
	const byteOf = (code: string): number => (code.startsWith('x') ? parseInt(code.slice(1), 16) : parseInt(code, 8));
	const pieces = [...strings.matchAll(/"((?:\\.|[^"\\])*)"/gs)].map(([, piece = '']) =>
		piece.replace(/((?:\\[0-7]{1,3}|\\x[\da-fA-F]{1,2})+)|\\(.)/gs, (escape, codes?: string, letter?: string) =>
			codes ? decode(Buffer.from(codes.split('\\').slice(1).map(byteOf))) : (ESCAPES[letter ?? ''] ?? refuse(escape)),
		),
	);
	return pieces.join('');
}

function readFields(text: string, decode: Decode, fail: Fail, whole: boolean): Field[] {
	const fields: Field[] = [];
	let comments: string[] = [];
	for (const [index, source] of splitLines(text).entries()) {
		const [line, isObsolete] = [index + 1, source.trim().startsWith('#~')];
		const content = whole
			? source
					.trim()
					.replace(/^#~(?=\|)/, '#')
					.replace(/^#~\s*/, '')
			: source.trim();
		// The comments above an obsolete entry, its fuzzy flag included, go with it.
		if (content.startsWith('#~')) comments = [];
		else if (content.startsWith('#') && (whole || !content.startsWith('#|'))) comments.push(content);
		if (content === '' || content.startsWith('#')) continue;

		const [, keyword, strings = ''] =
			LINE.exec(content) ??
			fail(
				line,
				'This line is not a keyword or a whole quoted string.',
				'Close the quotes, and write one inside as \\".',
			);
		const value = unquote(strings, decode, (escape) =>
			fail(line, `"${escape}" is not an escape.`, 'Write a backslash as two.'),
		);
		const last = fields.at(-1);
		if (keyword) fields.push({ keyword, value, line, comments: comments.splice(0), isObsolete });
		else if (last && comments.length === 0) last.value += value;
		else fail(line, 'This string belongs to no msgid or msgstr.');
	}
	return fields;
}

function readEntries(fields: Field[], fail: Fail): PoEntry[] {
	const entries = new Map<string, PoEntry>();
	const obsolete: PoEntry[] = [];
	let index = 0;
	const take = (keyword: string): Field | undefined =>
		fields[index]?.keyword === keyword ? fields[index++] : undefined;
	for (let first; (first = fields[index]);) {
		const context = take('msgctxt')?.value;
		const id = take('msgid') ?? fail(first.line, `A msgid is expected here, not ${first.keyword} on its own.`);
		const plural = take('msgid_plural')?.value;
		const keywordOf = (form: number): string => (plural === undefined ? 'msgstr' : `msgstr[${form}]`);
		const translations = [(take(keywordOf(0)) ?? fail(id.line, `This msgid has no ${keywordOf(0)}.`)).value];
		for (let next; plural !== undefined && (next = take(keywordOf(translations.length)));)
			translations.push(next.value);

		const entry = { text: id.value, context, plural, translations, comments: first.comments, line: id.line };
		if (id.isObsolete) {
			obsolete.push({ ...entry, isObsolete: true });
			continue;
		}
		const earlier = entries.get(keyOf(entry));
		if (earlier) fail(id.line, `This msgid is on line ${earlier.line} already.`, 'Remove one, or run msguniq.');
		entries.set(keyOf(entry), entry);
	}
	return [...entries.values(), ...obsolete];
}

/**
 * Reads a .po in the charset that it declares. What msgfmt would refuse is a `UserError` with its line. `whole` keeps the
 * obsolete entries, and the `#|` lines that hold a fuzzy entry's earlier msgid.
 */
export function readPo(file: string, { whole = false } = {}): PoFile {
	const fail: Fail = (line, message, hint) => {
		throw new UserError({ file, line, message, hint });
	};
	const { text, decode } = decodePo(file, fail);
	const entries = readEntries(readFields(text, decode, fail, whole), fail);
	const header = entries.find((entry) => keyOf(entry) === '' && !entry.isObsolete);
	const lines = [...(header?.translations[0] ?? '').matchAll(/^([\w-]+) *:(.*)$/gm)];
	return {
		comments: header?.comments ?? [],
		headers: Object.fromEntries(lines.map(([, name = '', value = '']) => [name, value.trim()])),
		entries: entries.filter((entry) => entry !== header),
	};
}

export const DEFAULT_PLURAL_FORMS = 'nplurals=2; plural=(n != 1);';

const PLURAL_FORMS = /^nplurals\s*=\s*([1-9]\d*)\s*;\s*plural\s*=\s*([\dn\s()?:!=<>&|%*/+-]+?)[\s;]*$/;

/** What xgettext and other tools leave for the translator to fill in. */
const UNFILLED = /\b(INTEGER|EXPRESSION)\b|^(nplurals=\s*;\s*plural=\s*;?)?\s*$/;

/** Spelled as WordPress needs it: without the space after ";" it silently counts as English does. */
export function pluralFormsOf(po: PoFile): { count: number; expression: string; header: string } | undefined {
	const [, count, expression = ''] = PLURAL_FORMS.exec(headerOf(po, 'Plural-Forms') ?? '') ?? [];
	if (!count || failsWhenUsed(expression)) return undefined;
	return { count: Number(count), expression, header: `nplurals=${count}; plural=${expression};` };
}

const isStarted = (entry: PoEntry): boolean => !isFuzzy(entry) && entry.translations.some(Boolean);

/** Why a translation would do harm on a site. */
function harmOf({ text, plural, translations }: PoEntry): string | undefined {
	if (!translations.every(Boolean)) return 'has an empty plural form, which would show as nothing';
	const given = Math.max(argumentCount(text), argumentCount(plural));
	const asksForMore = given > 0 && translations.some((translation) => argumentCount(translation) > given);
	return asksForMore ? 'has more placeholders than its msgid, which is a fatal error in PHP 8' : undefined;
}

/** The entries that are translated, not fuzzy, and safe to show. */
export const usableEntries = (po: PoFile): PoEntry[] =>
	po.entries.filter((entry) => isStarted(entry) && !harmOf(entry));

/** What a translator should fix in a .po that can be read. */
export function checkPo(file: string, po: PoFile): Diagnostic[] {
	const started = po.entries.filter(isStarted);
	const forms = pluralFormsOf(po);
	const diagnostics = started.flatMap((entry): Diagnostic[] => {
		const { line, plural, translations } = entry;
		const harm = harmOf(entry);
		if (harm) return [{ severity: 'warning', file, line, message: `This translation ${harm}, so it is left out.` }];
		if (plural === undefined || !forms || translations.length === forms.count) return [];
		const message = `Plural-Forms declares ${forms.count} forms, but this translation has ${translations.length}.`;
		return [{ severity: 'warning', file, line, message }];
	});
	const firstPlural = started.find(({ plural }) => plural !== undefined);
	const refusal = forms && whyRefused(forms.expression);
	if (!refusal && (forms || !firstPlural)) return diagnostics;
	const text = readText(file);
	const at = text.search(/Plural-Forms:/i);
	const location = {
		file,
		line: at < 0 ? firstPlural?.line : positionAt(text, at).line,
		hint: `English has "Plural-Forms: ${DEFAULT_PLURAL_FORMS}\\n".`,
	};
	const fitsEnglish = started.every(({ plural, translations }) => plural === undefined || translations.length === 2);
	const asInEnglish = 'so plurals are chosen as in English.';
	let ofHeader: Diagnostic = { ...location, severity: 'error', message: 'This is not a plural rule.' };
	if (refusal) {
		const message = `WordPress ${refusal} in this plural rule, ${asInEnglish}`;
		const hint = 'Use only n, numbers, parentheses and % < <= > >= == != && || ? :.';
		ofHeader = { ...location, severity: firstPlural ? 'warning' : 'note', message, hint };
	} else if (at < 0)
		ofHeader = { ...location, severity: 'warning', message: `There is no Plural-Forms header, ${asInEnglish}` };
	else if (UNFILLED.test(headerOf(po, 'Plural-Forms') ?? '')) {
		const message = `The plural rule is still the template's, ${asInEnglish}`;
		ofHeader = { ...location, once: true, severity: fitsEnglish ? 'note' : 'warning', message };
	}
	return [ofHeader, ...diagnostics];
}
