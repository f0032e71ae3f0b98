// What a file's name says about its content, and how its text is opened and saved for renaming.
import { isUtf8 } from 'node:buffer';
import { loadCommonJs } from '../../disk/packages.ts';
import { decodeText } from '../../disk/text.ts';
import { AS_TYPED, type Language, plainOnly } from './escaping/context.ts';
import { css, sass } from './escaping/markup.ts';
import { php } from './escaping/php.ts';
import { JSON_STRING } from './escaping/script.ts';
import { html, json, script, scriptSource, xml } from './escaping/value.ts';

export const isPhp = (file: string): boolean => /\.(php|phtml|inc)$/i.test(file);

const catalogue: Language = (text) => (offset) =>
	/^#(?![~|])/.test(text.slice(text.lastIndexOf('\n', offset) + 1, offset)) ? AS_TYPED : JSON_STRING;

const prose: Language = () => () => AS_TYPED;

export const unknownLanguage: Language = () => () =>
	plainOnly('Themewright does not know how this kind of file escapes punctuation');

/** The language of a file, if its name tells. `isSource` is for scripts that the build reads, which may hold JSX. */
export function languageOf(file: string, isSource = false): Language | undefined {
	const languages: [RegExp, Language][] = [
		[/\.(blade\.php|twig|mustache|ya?ml|csv)$/i, unknownLanguage],
		[/\.(php|phtml|inc)$/i, php],
		[/\.[cm]?js$/i, isSource ? scriptSource(['jsx']) : script],
		[/\.[cm]?ts$/i, scriptSource(['typescript'])],
		[/\.[jt]sx$/i, scriptSource(['typescript', 'jsx'])],
		[/\.p?css$/i, css],
		[/\.(s[ac]ss|less)$/i, sass],
		[/\.(jsonc?|webmanifest)$/i, json],
		[/\.map$/i, () => () => JSON_STRING],
		[/\.html?$/i, html],
		[/\.(svg|xml|xsl)$/i, xml],
		[/\.pot?$/i, catalogue],
		[/\.(txt|md|markdown)$|(^|\/)(licen[cs]e|readme|copying|changelog|notice|credits)$/i, prose],
	];
	return languages.find(([pattern]) => pattern.test(file))?.[1];
}

/** A file opened for renaming, in such a way that all that is not renamed keeps its bytes. */
interface OpenText {
	text: string;
	/** Whether it is in a legacy encoding. `text` then has a character for each byte. */
	isLegacy: boolean;
	/** Spells a new value for `text`. It always ends up as Unicode, which is what WordPress serves. */
	encode: (value: string) => string;
	save: (text: string) => Buffer;
}

/** PHP prints a byte-order mark before the headers and cannot parse UTF-16, and WordPress reads these files with PHP. */
const mustBePlainUtf8 = (file: string): boolean => isPhp(file) || /\.(json|html)$|^readme\.txt$/i.test(file);

const hasWideCharacters = (bytes: Buffer): boolean => /^(fffe|feff|00|..00)/.test(bytes.toString('hex', 0, 2));

/** The text in a file, or nothing for a binary one. */
export function openText(file: string, bytes: Buffer, isHeaderFile: boolean): OpenText | undefined {
	// eslint-disable-next-line no-control-regex -- They are what tells data from text.
	if (!languageOf(file) && (!isUtf8(bytes) || /[\0-\x08]/.test(bytes.toString('latin1')))) return undefined;
	const isPlain = isHeaderFile || mustBePlainUtf8(file);
	const decoded = hasWideCharacters(bytes) ? decodeText(bytes) : undefined;
	const encode = (value: string): string => value;
	if (decoded && /^utf-(16|32)/.test(decoded.encoding)) {
		const save = (text: string): Buffer =>
			isPlain ? Buffer.from(text) : loadCommonJs('iconv-lite').encode(text, decoded.encoding, { addBOM: decoded.bom });
		return { text: decoded.text, isLegacy: false, encode, save };
	}
	const body = isPlain && bytes.toString('hex', 0, 3) === 'efbbbf' ? bytes.subarray(3) : bytes;
	if (isUtf8(body)) return { text: body.toString(), isLegacy: false, encode, save: (text) => Buffer.from(text) };
	return {
		text: body.toString('latin1'),
		isLegacy: true,
		encode: (value) => Buffer.from(value).toString('latin1'),
		save: (text) => Buffer.from(text, 'latin1'),
	};
}
