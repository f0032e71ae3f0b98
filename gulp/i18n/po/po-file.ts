import type { Phrase } from '../phrase.ts';

export interface PoEntry extends Phrase {
	/** Whole lines, such as `#: index.php:4`. */
	comments: string[];
	/** One, or one for each plural form. */
	translations: string[];
	line?: number;
}

/** A .po, or a POT, without its obsolete entries. */
export interface PoFile {
	/** The lines above the header. */
	comments: string[];
	headers: Record<string, string>;
	entries: PoEntry[];
}

/** The characters that a backslash and a letter stand for. */
export const ESCAPES: Record<string, string> = {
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
function field(keyword: string, value: string | undefined): string[] {
	if (value === undefined) return [];
	const lines = value.split(/(?<=\n)/).map(quote);
	return lines.length > 1 ? [`${keyword} ""`, ...lines] : [`${keyword} ${quote(value)}`];
}

const oneLine = (text: string): string => text.replace(/[\r\n]+/g, ' ');

const formatEntry = ({ comments, context, text, plural, translations }: PoEntry): string =>
	[
		...comments.map(oneLine),
		...field('msgctxt', context || undefined),
		...field('msgid', text),
		...field('msgid_plural', plural),
		...translations.flatMap((value, index) => field(plural === undefined ? 'msgstr' : `msgstr[${index}]`, value)),
	].join('\n');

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
