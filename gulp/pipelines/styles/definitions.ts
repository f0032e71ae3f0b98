// What `dev.styles.importFrom` lets every sheet see: custom media, properties and selectors.
import path from 'node:path';
import type { AtRule, Helpers, Plugin, Root } from 'postcss';
import { relativePath } from '../../disk/paths.ts';
import { didYouMean } from '../../disk/suggest.ts';
import { inlineImports } from './imports.ts';
import { toCss } from './sass.ts';
import { probe, readStyles, report, type Sheet } from './sheet.ts';

/**
 * The plugins that put the definitions into a sheet and take them out again. preset-env collects definitions before it
 * walks a sheet, so they are gone before a later plugin could move or copy them.
 */
export async function lendDefinitions(definitions: Map<string, Root>): Promise<[lend: Plugin, takeBack: Plugin]> {
	const { default: globalData } = await import('@csstools/postcss-global-data');
	const pack = globalData({ files: [...definitions.keys()], prepend: true, lateRemover: true });
	const [inserter, remover] = (pack as unknown as { plugins: Plugin[] }).plugins;
	// postcss-global-data reads only plain CSS in UTF-8 and follows no @import, so it is handed the trees that we loaded.
	// Its remover would wait until every plugin has walked the sheet. Both need its hooks called by hand, so it is pinned.
	const postcss = { parse: (_css: string, { from }: { from: string }) => definitions.get(from) };
	return [
		{
			postcssPlugin: 'themewright-lend-definitions',
			Once: (root, helpers) =>
				inserter?.prepare?.(helpers.result).Once?.(root, { ...helpers, postcss } as unknown as Helpers),
		},
		{ postcssPlugin: 'themewright-take-back-definitions', Once: (root, helpers) => remover?.OnceExit?.(root, helpers) },
	];
}

/** The default config lists these, and a theme need not have them. */
const OPTIONAL = ['_custom-media.css', '_custom-properties.css'];

/** The tree of each file. */
export type Definitions = Map<string, Root>;

export async function loadDefinitions(sheet: Sheet): Promise<Definitions> {
	const { default: postcss } = await import('postcss');
	const { pipelines, config } = sheet.run.project;
	// A pipeline's own definitions come before those of the built-in one, which every sheet sees.
	const folders = [sheet.entry.pipeline, ...pipelines.filter(({ name }) => name === 'styles')].map(({ src }) => src);
	const definitions = new Map<string, Root>();
	for (const name of config.dev.styles.importFrom) {
		const places = folders.map((folder) => path.resolve(folder, name));
		const file = places.find((place) => probe(sheet, place));
		if (file) {
			const { text: css } = await toCss(sheet, { file, name: file, text: readStyles(sheet, file) });
			const { root } = await postcss([await inlineImports(sheet)]).process(css, { from: file, map: false });
			definitions.set(file, root);
		} else if (!OPTIONAL.includes(name)) {
			sheet.diagnostics.push({
				severity: 'warning',
				file: places.at(-1),
				message: 'dev.styles.importFrom names this file, which does not exist.',
			});
		}
	}
	return definitions;
}

/** A browser drops a query whose custom media is undefined, so that is an error. */
export function checkCustomMedia(sheet: Sheet, definitions: Definitions): Plugin {
	const defined = new Set<string>();
	const files = [...definitions.keys()].map((file) => relativePath(sheet.entry.pipeline.src, file));
	const origin =
		files.length > 0
			? `Definitions come from ${files.join(', ')}.`
			: 'Define it with @custom-media in _custom-media.css.';

	const check = async (root: Root, name: RegExp): Promise<void> => {
		const rules: AtRule[] = [];
		root.walkAtRules(name, (rule) => void rules.push(rule));
		for (const rule of rules) {
			for (const [, used = ''] of rule.params.matchAll(/\(\s*(--[^\s():]+)\s*\)/g)) {
				if (defined.has(used)) continue;
				const hint = [await didYouMean(used, defined), origin].filter(Boolean).join(' ');
				report(sheet, rule, { severity: 'error', message: `Unknown custom media "${used}".`, hint }, used);
			}
		}
	};

	return {
		postcssPlugin: 'themewright-custom-media',
		Once(root) {
			root.walkAtRules(/^custom-media$/i, ({ params }) => void defined.add(params.split(/[\s(]/)[0] ?? ''));
			return check(root, /^custom-media$/i);
		},
		OnceExit: (root) => check(root, /^media$/i),
	};
}
