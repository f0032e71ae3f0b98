import type { Helpers, Plugin, Root } from 'postcss';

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
