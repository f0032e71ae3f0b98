// What PHP makes of a string's source. php-parser's own `value` takes each `\xE2` for a character, where PHP means a
// byte of one, and loses a backslash in `\\"` and `\\'`. So values are worked out from the source, as bytes.
import type { Encapsed, Node, NowDoc, String as StringNode } from 'php-parser';

const ESCAPE = /\\(?:([nrtvef\\$"])|[xX]([\da-fA-F]{1,2})|([0-7]{1,3})|u\{([\da-fA-F]+)\})/g;
const CHARACTERS: Record<string, string> = { n: '\n', r: '\r', t: '\t', v: '\v', e: '\x1b', f: '\f' };
/** A quoted string of ASCII with no escape in it, as most are. */
const PLAIN = /^['"][ -[\]-~]+$/;

/** A character for each byte of the text's UTF-8. */
const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

function quotedBytes(raw: string): string {
	const body = asBytes(raw.replace(/^b?['"]/i, '').slice(0, -1));
	if (raw.endsWith("'")) return body.replace(/\\([\\'])/g, '$1');
	return body.replace(ESCAPE, (_, letter?: string, hex?: string, octal?: string, point?: string) => {
		if (letter) return CHARACTERS[letter] ?? letter;
		if (point) return asBytes(String.fromCodePoint(Math.min(parseInt(point, 16), 0x10ffff)));
		return String.fromCharCode((hex ? parseInt(hex, 16) : parseInt(octal ?? '', 8)) & 0xff);
	});
}

/**
 * Takes off the indentation of a heredoc's or nowdoc's closing label, and the line break before it. `pieces` is the
 * source up to that label, as cut by the variables in it.
 */
function dedent(pieces: string[]): string[] {
	const { length } = /(?<=^|[\r\n])[ \t]*$/.exec(pieces.at(-1) ?? '')?.[0] ?? '';
	return pieces.map((piece, index) => {
		const indentation = new RegExp(`(?<=${index === 0 ? '^|' : ''}[\\r\\n])[ \\t]{0,${length}}`, 'g');
		const text = piece.replace(indentation, '');
		return index === pieces.length - 1 ? text.replace(/(\r\n|\r|\n)$/, '') : text;
	});
}

function nowdocBytes({ raw }: NowDoc): string {
	const [, , body = ''] = /'(.+)'(?:\r\n|\r|\n)([^]*?(?<=[\r\n])[ \t]*)\1(?![\w\x80-\uffff])/.exec(raw) ?? [];
	return asBytes(dedent([body]).join(''));
}

/** The value of strings that are joined. One may end in the middle of a character that the next completes. */
export function textOf(strings: (StringNode | NowDoc)[]): string {
	const [only] = strings;
	if (strings.length === 1 && only && PLAIN.test(only.raw)) return only.raw.slice(1, -1);
	const bytes = strings.map((node) => (node.kind === 'nowdoc' ? nowdocBytes(node as NowDoc) : quotedBytes(node.raw)));
	return Buffer.from(bytes.join(''), 'latin1').toString();
}

/** The parts of a heredoc or of a string with variables in it, with each stretch of text as a quoted string. */
export function partsOfEncapsed({ type, value }: Encapsed): Node[] {
	const parts = value.map(({ expression }) => expression);
	let sources = parts.map((part) => (part.kind === 'string' ? (part as StringNode).raw : ''));
	// In a heredoc, the backslash of `\"` is text.
	if (type === 'heredoc') sources = dedent(sources).map((source) => source.replace(/(\\\\)|\\(?=")/g, '\\\\'));
	return parts.map((part, index) =>
		part.kind === 'string' ? ({ ...part, raw: `"${sources[index]}"` } as StringNode) : part,
	);
}
