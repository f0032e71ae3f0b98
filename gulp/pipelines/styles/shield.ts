// Keeps from cssnano the text that it would damage.
import type { Plugin, Root } from 'postcss';

/** An escape, or a comment mark beside a string or address. cssnano's steps take these apart without regard to quotes. */
const FRAGILE = /\\|(["']|url\()[^]*\/\*|\/\*[^]*(["']|url\()|\S\/\*[^]*\*\/\S|url\([^"')]*[\s'"]/i;

const TOKEN = /\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|url\(\s*(?![\s"'])(?:\\.|[^)\\])*\)|\/\*.*?\*\//gis;

/** A comment that touches its neighbour may be all that parts two words, so an empty one stays there. */
const withoutComments = (text: string): string =>
	text.replace(TOKEN, (token, at: number) => {
		if (!token.startsWith('/*')) return token;
		return /\S/.test(text.charAt(at - 1) + text.charAt(at + token.length)) ? '/**/' : '';
	});

/** Two steps: one puts fragile values, selectors and conditions out of cssnano's sight, and one brings them back. */
export function shield(): [hide: () => Plugin, restore: () => Plugin] {
	const hidden: (() => void)[] = [];
	const hide = (root: Root): void =>
		void root.walk((node) => {
			if (node.type === 'comment') return;
			const field = ({ decl: 'value', rule: 'selector', atrule: 'params' } as const)[node.type];
			const texts = node as unknown as Record<typeof field, string>;
			const raws = node.raws as Partial<Record<typeof field, { value: string; raw: string }>>;
			const text = raws[field]?.value === texts[field] ? raws[field].raw : texts[field];
			// Utility classes are full of escapes, which are safe until white space is among them.
			if (!FRAGILE.test(field === 'selector' ? text.replace(/\\[^\s\da-f]/gi, '') : text)) return;
			texts[field] = 'x';
			delete raws[field];
			// In a variable, Chromium takes the mark in such an address for a comment, which the next real one ends.
			hidden.push(() => (texts[field] = /url\((\\.|[^"')\\])*\/\*/i.test(text) ? text : withoutComments(text)));
		});
	return [
		() => ({ postcssPlugin: 'themewright-hide', OnceExit: hide }),
		() => ({ postcssPlugin: 'themewright-restore', OnceExit: () => hidden.splice(0).forEach((restore) => restore()) }),
	];
}
