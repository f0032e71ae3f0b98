import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { loadCommonJs } from './common-js.ts';
import { positionAt, UserError } from './diagnostic.ts';
import { LIMITS } from './limits.ts';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | 'windows-1252';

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

function guessEncoding(bytes: Buffer): Encoding {
	// Source files start with ASCII, whose other byte is zero in UTF-16.
	if (bytes.length >= 4 && bytes.length % 2 === 0) {
		if (bytes[0] && !bytes[1] && !bytes[3]) return 'utf-16le';
		if (!bytes[0] && bytes[1] && !bytes[2]) return 'utf-16be';
	}
	return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** Decodes a text file as editors save it. Bytes that are neither marked nor valid UTF-8 are taken as Windows-1252. */
export function decodeText(bytes: Buffer): DecodedText {
	const start = bytes.toString('hex', 0, 4);
	const [mark = '', encoding = guessEncoding(bytes)] = MARKS.find(([hex]) => start.startsWith(hex)) ?? [];
	const body = bytes.subarray(mark.length / 2);
	if (encoding === 'utf-8') return { text: body.toString(), encoding, bom: mark !== '' };
	// Some releases of Node decode Windows-1252 as Latin-1, which loses the euro sign and curly quotes.
	const iconv = loadCommonJs('iconv-lite');
	return { text: iconv.decode(body, encoding), encoding, bom: mark !== '' };
}

/** Refuses a file that is UTF-8 but for a stray byte. Read as Windows-1252, each of its accents would come out garbled. */
export function refuseMixedEncodings(file: string): void {
	const bytes = readFileSync(file);
	if (decodeText(bytes).encoding !== 'windows-1252') return;
	const text = bytes.toString();
	const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
	if (count(/[\u0080-\ufffc]/g) < count(/\ufffd/g)) return;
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
