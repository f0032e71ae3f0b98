import type { Bin, Encapsed, Node, NowDoc, String as StringNode } from 'php-parser';

const ESCAPE = /\\(?:([nrtvef\\$"])|x([\da-fA-F]{1,2})|([0-7]{1,3})|u\{([\da-fA-F]+)\})/g;
const CHARACTERS: Record<string, string> = { n: '\n', r: '\r', t: '\t', v: '\v', e: '\x1b', f: '\f' };

const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

/** php-parser's own value takes each `\xE2` for a character, where PHP means a byte of one. */
function quotedValue(raw: string): string {
	const body = raw.replace(/^b?['"]/i, '').slice(0, -1);
	if (raw.endsWith("'")) return body.replace(/\\([\\'])/g, '$1');
	const bytes = asBytes(body).replace(ESCAPE, (_, letter?: string, hex?: string, octal?: string, point?: string) => {
		if (letter) return CHARACTERS[letter] ?? letter;
		if (point) return asBytes(String.fromCodePoint(Math.min(parseInt(point, 16), 0x10ffff)));
		return String.fromCharCode((hex ? parseInt(hex, 16) : parseInt(octal ?? '', 8)) & 0xff);
	});
	return Buffer.from(bytes, 'latin1').toString();
}

function pieceOf(node: Node): string | undefined {
	if (node.kind === 'string') return quotedValue((node as StringNode).raw);
	if (node.kind === 'nowdoc') return (node as NowDoc).value;
	if (node.kind !== 'encapsed' || (node as Encapsed).type !== 'heredoc') return undefined;
	const parts = (node as Encapsed).value.map(({ expression }) => expression);
	if (parts.some(({ kind }) => kind !== 'string')) return undefined;
	return parts.map((part) => (part as StringNode).value).join('');
}

/** The value of an expression that is fixed text: quoted strings, heredocs and nowdocs, alone or joined by `.`. */
export function literalValue(expression: Node): string | undefined {
	let value = '';
	const pending = [expression];
	for (let node; (node = pending.pop());) {
		if (node.kind === 'bin' && (node as Bin).type === '.') {
			pending.push((node as Bin).right, (node as Bin).left);
			continue;
		}
		const piece = pieceOf(node);
		if (piece === undefined) return undefined;
		value += piece;
	}
	return value;
}
