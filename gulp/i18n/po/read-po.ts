// gettext-parser reads a broken .po without complaint, or complains without a line, and loses octal escapes.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { positionAt, splitLines, UserError } from '../../disk/diagnostic.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { decodeText, readText } from '../../disk/text.ts';
import { keyOf } from '../phrase.ts';
import { ESCAPES, type PoEntry, type PoFile } from './po-file.ts';

type Decode = (bytes: Buffer) => string;
type Fail = (line: number, message: string, hint?: string) => never;

/** A keyword with its text, and the comments above it. */
interface Field {
	keyword: string;
	value: string;
	line: number;
	comments: string[];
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

function readFields(text: string, decode: Decode, fail: Fail): Field[] {
	const fields: Field[] = [];
	let comments: string[] = [];
	for (const [index, source] of splitLines(text).entries()) {
		const [line, content] = [index + 1, source.trim()];
		// The comments above an obsolete entry, its fuzzy flag included, go with it.
		if (content.startsWith('#~')) comments = [];
		else if (content.startsWith('#') && !content.startsWith('#|')) comments.push(content);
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
		if (keyword) fields.push({ keyword, value, line, comments: comments.splice(0) });
		else if (last && comments.length === 0) last.value += value;
		else fail(line, 'This string belongs to no msgid or msgstr.');
	}
	return fields;
}

function readEntries(fields: Field[], fail: Fail): PoEntry[] {
	const entries = new Map<string, PoEntry>();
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
		const earlier = entries.get(keyOf(entry));
		if (earlier) fail(id.line, `This msgid is on line ${earlier.line} already.`, 'Remove one, or run msguniq.');
		entries.set(keyOf(entry), entry);
	}
	return [...entries.values()];
}

/** Reads a .po in the charset that it declares. What msgfmt would refuse is a `UserError` with its line. */
export function readPo(file: string): PoFile {
	const fail: Fail = (line, message, hint) => {
		throw new UserError({ file, line, message, hint });
	};
	const { text, decode } = decodePo(file, fail);
	const entries = readEntries(readFields(text, decode, fail), fail);
	const header = entries.find((entry) => keyOf(entry) === '');
	const lines = [...(header?.translations[0] ?? '').matchAll(/^([\w-]+) *:(.*)$/gm)];
	return {
		comments: header?.comments ?? [],
		headers: Object.fromEntries(lines.map(([, name = '', value = '']) => [name, value.trim()])),
		entries: entries.filter((entry) => entry !== header),
	};
}
