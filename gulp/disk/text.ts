import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { positionAt, UserError } from './diagnostic.ts';
import { LIMITS } from './limits.ts';
import { loadCommonJs } from './packages.ts';

const MIXED = 'utf-8 with windows-1252';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | 'windows-1252' | typeof MIXED;

export interface DecodedText {
	/** Without a byte-order mark, and with its line endings as they were. */
	text: string;
	encoding: Encoding;
	bom: boolean;
}

const MARKS: [hex: string, Encoding][] = [
	['efbbbf', 'utf-8'],
	['fffe0000', 'utf-32le'],
	['0000feff', 'utf-32be'],
	['fffe', 'utf-16le'],
	['feff', 'utf-16be'],
];

/** One character of UTF-8 beyond ASCII, in a text that has a character for each byte. */
const SEQUENCE = String.raw`(?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|(?:[\xe1-\xec\xee\xef]|\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]`;
const BEYOND_ASCII = new RegExp(String.raw`(${SEQUENCE})|[\x80-\xff]`, 'g');

/** What nobody writes in Windows-1252, such as "Ã©" and "â€™". The "ß“" of „Gruß“ is valid UTF-8 too, but by chance. */
const SURELY_UTF8 = new RegExp(String.raw`(?=[\xc2-\xc5\xe2\xf0])${SEQUENCE}|(?:${SEQUENCE}){2}`);

function holdsUtf8(bytes: Buffer): boolean {
	const text = bytes.toString('latin1');
	let balance = 0;
	for (const [, sequence] of text.matchAll(BEYOND_ASCII)) balance += sequence ? 1 : -1;
	return balance > 0 || SURELY_UTF8.test(text);
}

function guessEncoding(bytes: Buffer): Encoding {
	// Source files start with ASCII, whose other byte is zero in UTF-16.
	if (bytes.length >= 4 && bytes.length % 2 === 0) {
		if (bytes[0] && !bytes[1] && !bytes[3]) return 'utf-16le';
		if (!bytes[0] && bytes[1] && !bytes[2]) return 'utf-16be';
	}
	return isUtf8(bytes) ? 'utf-8' : holdsUtf8(bytes) ? MIXED : 'windows-1252';
}

/** Decodes a text file as editors save it. Bytes that are not valid UTF-8 are taken as Windows-1252, though the rest be UTF-8. */
export function decodeText(bytes: Buffer): DecodedText {
	const start = bytes.toString('hex', 0, 4);
	const [mark = '', encoding = guessEncoding(bytes)] = MARKS.find(([hex]) => start.startsWith(hex)) ?? [];
	const body = bytes.subarray(mark.length / 2);
	if (encoding === 'utf-8' && isUtf8(body)) return { text: body.toString(), encoding, bom: mark !== '' };
	// Some releases of Node decode Windows-1252 as Latin-1, which loses the euro sign and curly quotes.
	const iconv = loadCommonJs('iconv-lite');
	if (encoding !== 'utf-8' && encoding !== MIXED)
		return { text: iconv.decode(body, encoding), encoding, bom: mark !== '' };
	const decode = (found: string, sequence?: string): string =>
		sequence ? Buffer.from(found, 'latin1').toString() : iconv.decode(Buffer.from(found, 'latin1'), 'windows-1252');
	return { text: body.toString('latin1').replace(BEYOND_ASCII, decode), encoding: MIXED, bom: mark !== '' };
}

/** Refuses a file that is UTF-8 but for a stray byte, where a guess at that character would end up in the theme's name. */
export function refuseMixedEncodings(file: string): void {
	const bytes = readFileSync(file);
	if (decodeText(bytes).encoding !== MIXED) return;
	const text = bytes.toString();
	const message = 'This file is UTF-8, but has a character in another encoding here.';
	throw new UserError({ file, ...positionAt(text, text.indexOf('\ufffd')), message, hint: 'Type it again.' });
}

/** Reads a source or config file, whatever encoding it was saved in. */
export function readText(file: string): string {
	if (statSync(file).size > LIMITS.textBytes) {
		throw new UserError({
			file,
			message: `This file is over the limit of ${LIMITS.textBytes / 2 ** 20} MB for text that is parsed.`,
			hint: 'Split it, or move it to a folder in paths.copy to ship it as it is.',
		});
	}
	return decodeText(readFileSync(file)).text;
}
