// Minifies with cssnano, and keeps from it the text that it would damage.
import { createRequire, Module } from 'node:module';
import type Cssnano from 'cssnano';
import type { AcceptedPlugin, Container, Plugin, Root } from 'postcss';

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
function shield(): [hide: () => Plugin, restore: () => Plugin] {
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

export const isThemeHeader = (comment: string): boolean => /^[ \t/*#@!]*Theme Name:/im.test(comment);

/**
 * cssnano loads its default preset even when it is given another. That takes a third of a second, and fails on a
 * Browserslist config that only we can read. So it is handed a preset that loads when someone calls it.
 * That relies on which module it requires and when, so cssnano is pinned.
 */
function loadCssnano(): typeof Cssnano {
	const require = createRequire(createRequire(import.meta.url).resolve('cssnano'));
	const preset = require.resolve('cssnano-preset-default');
	if (require.cache[preset]) return require('cssnano') as typeof Cssnano;
	const exports = (options: unknown): unknown => (require(preset) as (options: unknown) => unknown)(options);
	require.cache[preset] = Object.assign(new Module(preset), { exports, loaded: true });
	try {
		return require('cssnano') as typeof Cssnano;
	} finally {
		delete require.cache[preset];
	}
}

/** Stands in for postcss-minify-selectors, which also reads the Browserslist config as it loads. */
const joinSelectors = (): Plugin => ({
	postcssPlugin: 'themewright-join-selectors',
	OnceExit: (root) => void root.walkRules((rule) => void (rule.selector = rule.selectors.join(','))),
});

/** Stands in for postcss-discard-empty, which also drops an empty keyframe, and with that an animation's events. */
const dropEmptyRules = (): Plugin => {
	const prune = (parent: Container): void =>
		void parent.each((node) => {
			if (node.type !== 'rule' && !(node.type === 'atrule' && /^(media|supports|container|layer)$/i.test(node.name)))
				return;
			prune(node);
			// An empty layer still has its place in the order.
			if (node.nodes?.length === 0 && !(node.type === 'atrule' && /^layer$/i.test(node.name))) node.remove();
		});
	return { postcssPlugin: 'themewright-drop-empty-rules', OnceExit: prune };
};

/**
 * cssnano, with only the steps that cannot change what a sheet means. Its default preset also reorders and merges
 * declarations, rounds colours and calc(), and rewrites inline SVG, for little gain once the file is gzipped.
 */
async function minifier(): Promise<AcceptedPlugin> {
	const [comments, whitespace, utilities] = await Promise.all([
		import('postcss-discard-comments'),
		import('postcss-normalize-whitespace'),
		import('cssnano-utils'),
	]);
	const keep = (text: string): boolean => /^!(?!\s*rtl:)|@license|@preserve/.test(text) || isThemeHeader(text);
	const [hide, restore] = shield();
	const plugins = [
		[hide, {}],
		[comments.default, { remove: (text: string) => !keep(text) }],
		[joinSelectors, {}],
		[whitespace.default, {}],
		[restore, {}],
		[dropEmptyRules, {}],
		[utilities.default.rawCache, {}],
	];
	return loadCssnano()({ preset: { plugins } });
}

/** A minified sheet. cssnano works in place, so it is given a copy. */
export async function minify(root: Root): Promise<Root> {
	const { default: postcss } = await import('postcss');
	const copy = root.clone({ raws: { semicolon: true } });
	return (
		await postcss([await minifier()]).process(copy, { from: undefined, map: false, stringifier: () => undefined })
	).root;
}
