import { isUtf8 } from 'node:buffer';
import type Iconv from 'iconv-lite';
import { decodeText } from '../../disk/text.ts';
import { requirePackage } from './escaping/context.ts';
import { isPhp, languageOf } from './languages.ts';

/** A file opened for renaming, in such a way that all that is not renamed keeps its bytes. */
export interface OpenText {
	text: string;
	/** Whether it is in a legacy encoding. `text` then has a character for each byte. */
	isLegacy: boolean;
	/** Spells a new value for `text`. It always ends up as Unicode, which is what WordPress serves. */
	encode: (value: string) => string;
	save: (text: string) => Buffer;
}

/** PHP prints a byte-order mark before the headers and cannot parse UTF-16, and WordPress reads these files with PHP. */
const mustBePlainUtf8 = (file: string): boolean =>
	isPhp(file) || /\.(json|html)$|^(style\.css|readme\.txt)$/i.test(file);

const hasWideCharacters = (bytes: Buffer): boolean => /^(fffe|feff|00|..00)/.test(bytes.toString('hex', 0, 2));

/** The text in a file, or nothing for a binary one. */
export function openText(file: string, bytes: Buffer): OpenText | undefined {
	// eslint-disable-next-line no-control-regex -- They are what tells data from text.
	if (!languageOf(file) && (!isUtf8(bytes) || /[\0-\x08]/.test(bytes.toString('latin1')))) return undefined;
	const decoded = hasWideCharacters(bytes) ? decodeText(bytes) : undefined;
	const encode = (value: string): string => value;
	if (decoded && /^utf-(16|32)/.test(decoded.encoding)) {
		const save = (text: string): Buffer =>
			mustBePlainUtf8(file)
				? Buffer.from(text)
				: requirePackage<typeof Iconv>('iconv-lite').encode(text, decoded.encoding, { addBOM: decoded.bom });
		return { text: decoded.text, isLegacy: false, encode, save };
	}
	const body = mustBePlainUtf8(file) && bytes.toString('hex', 0, 3) === 'efbbbf' ? bytes.subarray(3) : bytes;
	if (isUtf8(body)) return { text: body.toString(), isLegacy: false, encode, save: (text) => Buffer.from(text) };
	return {
		text: body.toString('latin1'),
		isLegacy: true,
		encode: (value) => Buffer.from(value).toString('latin1'),
		save: (text) => Buffer.from(text, 'latin1'),
	};
}
