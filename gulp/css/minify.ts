import type { AcceptedPlugin } from 'postcss';

export const isThemeHeader = (comment: string): boolean => /^[ \t/*#@!]*Theme Name:/im.test(comment);

/**
 * cssnano, with only the steps that cannot change what a sheet means. Its default preset also reorders and merges
 * declarations, rounds colours and calc(), and rewrites inline SVG, for little gain once the file is gzipped.
 */
export async function minifier(): Promise<AcceptedPlugin> {
	const [cssnano, comments, selectors, whitespace, empty, utilities] = await Promise.all([
		import('cssnano'),
		import('postcss-discard-comments'),
		import('postcss-minify-selectors'),
		import('postcss-normalize-whitespace'),
		import('postcss-discard-empty'),
		import('cssnano-utils'),
	]);
	const keep = (text: string): boolean => /^!(?!\s*rtl:)|@license|@preserve/.test(text) || isThemeHeader(text);
	const plugins = [
		[comments.default, { remove: (text: string) => !keep(text) }],
		[selectors.default, { sort: false, convertToIs: false }],
		[whitespace.default, {}],
		[empty.default, {}],
		[utilities.default.rawCache, {}],
	];
	return cssnano.default({ preset: { plugins } });
}
