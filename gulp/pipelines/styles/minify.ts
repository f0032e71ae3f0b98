import { createRequire, Module } from 'node:module';
import type Cssnano from 'cssnano';
import type { AcceptedPlugin, Container, Plugin, Root } from 'postcss';
import { shield } from './shield.ts';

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
export async function minifier(): Promise<AcceptedPlugin> {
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

/** A sheet's minified text. cssnano works in place, so it is given a copy. */
export async function minify(root: Root): Promise<string> {
	const { default: postcss } = await import('postcss');
	const copy = root.clone({ raws: { semicolon: true } });
	return (await postcss([await minifier()]).process(copy, { from: undefined, map: false })).css;
}
