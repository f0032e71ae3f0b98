// The addresses in a stylesheet, or in one declaration's value.
import type { Node } from 'postcss-value-parser';
import { loadCommonJs } from '../disk/packages.ts';

export interface CssAddress {
	/** `import` is either form of `@import`, and `image-set` a bare string in that function. */
	kind: 'url' | 'import' | 'image-set';
	/** As a browser reads it: without CSS's escapes, and with the URL's own. */
	address: string;
	/** As it is written between `start` and `end`, which leave out the quotes. */
	raw: string;
	start: number;
	end: number;
}

export const mayHoldAddress = (css: string): boolean => /url\(|image-set\(|@import/i.test(css);

export const unescapeCss = (text: string): string =>
	text.replace(/\\(?:([\da-f]{1,6})(?:\r\n|\s)?|\r\n|[\r\n\f]|([^]))/gi, (_all, hex?: string, character?: string) =>
		hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)) : (character ?? ''),
	);

/**
 * postcss-value-parser reads values, so it takes `}@import` or `50%url` for one word, and it knows `url(` only in
 * lower case. This text has the same offsets.
 */
const asValue = (css: string): string => css.replace(/[{};%]/g, ',').replace(/url\(/gi, 'url(');

const SUPPORTS = /^(\ufeff?@supports\(?|supports\()$/i;

/** What a browser may fetch for this CSS, in order. Comments and other strings are passed over. */
export function cssAddresses(css: string): CssAddress[] {
	if (!mayHoldAddress(css)) return [];
	const found: CssAddress[] = [];

	function add(kind: CssAddress['kind'], node: Node): void {
		const start = node.sourceIndex + (node.type === 'string' ? 1 : 0);
		const end = start + node.value.length;
		const raw = css.slice(start, end);
		if (raw) found.push({ kind, address: unescapeCss(raw), raw, start, end });
	}

	function read(nodes: Node[], isImageSet: boolean): void {
		let atRule: string | undefined;
		// The condition of `@supports` or `supports()` only asks whether a value parses. A `{` or `;`, here a comma, ends it.
		let isCondition = false;
		for (const node of nodes) {
			if (node.type === 'space' || node.type === 'comment') continue;
			if (node.type === 'div') isCondition = false;
			else if (node.type !== 'string')
				isCondition ||= SUPPORTS.test(node.value + (node.type === 'function' ? '(' : ''));
			if (isCondition) continue;
			if (node.type === 'string' && (isImageSet || atRule === '@import'))
				add(isImageSet ? 'image-set' : 'import', node);
			else if (node.type === 'function' && node.value !== 'url') read(node.nodes, /image-set$/i.test(node.value));
			// A namespace is a name, though it is written as an address.
			else if (node.type === 'function' && node.nodes[0] && atRule !== '@namespace')
				add(atRule === '@import' ? 'import' : 'url', node.nodes[0]);
			if (node.type !== 'word') atRule = undefined;
			else if (atRule !== '@namespace') atRule = node.value.replace(/^\ufeff/, '').toLowerCase();
		}
	}

	read(loadCommonJs('postcss-value-parser')(asValue(css)).nodes, false);
	return found;
}

/** Puts new text in place of each address. `replacements` is in the order of `addresses`, and is written as it is. */
export function replaceAddresses(css: string, addresses: CssAddress[], replacements: string[]): string {
	const parts = addresses.map(
		({ start, raw }, index) => css.slice(addresses[index - 1]?.end ?? 0, start) + (replacements[index] ?? raw),
	);
	return parts.join('') + css.slice(addresses.at(-1)?.end ?? 0);
}
