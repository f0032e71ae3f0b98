// A `*.module.*` sheet that a script imports gets class names of its own. The plugins are those that css-loader uses.
import { createRequire } from 'node:module';
import type { PluginCreator, Root } from 'postcss';
import { UserError } from '../../disk/diagnostic.ts';
import { hashOf } from '../../disk/hash.ts';
import { pathInNodeModules, relativePath } from '../../disk/paths.ts';
import type { Source } from '../entries/steps.ts';
import { findFile } from './resolve.ts';
import { toCss } from './sass.ts';
import { mapOptions, printWithMap, readStyles, type Sheet } from './sheet.ts';

type Names = Record<string, string>;

interface Icss {
	extractICSS: (root: Root) => { icssImports: Record<string, Names>; icssExports: Names };
	replaceSymbols: (root: Root, names: Names) => void;
	replaceValueSymbols: (value: string, names: Names) => string;
}

interface CssModule {
	root: Root;
	/** What each name that the author wrote has become. */
	names: Names;
	/** The sheets that it takes classes or values from, which must come before it. */
	needs: string[];
}

export const isCssModule = (file: string): boolean => /\.module\.\w+$/i.test(file);

/** The same in development and production, and on every machine. */
function scopedName({ run }: Sheet, file: string, name: string): string {
	const relative = relativePath(run.project.paths.theme, file);
	const inPackage = pathInNodeModules(relative);
	const place = inPackage === undefined ? relative : `node_modules/${inPackage}`;
	return `${name}_${hashOf(`${run.project.config.theme.slug ?? ''} ${place}`).slice(0, 6)}`;
}

async function findSheet(sheet: Sheet, request: string, from: string): Promise<string> {
	const file = await findFile(sheet, request, { from });
	if (file) return file;
	throw new UserError({ file: from, message: `Cannot find "${request}".` });
}

/** `css` is a source after Sass. `above` are the sheets that are waiting for this one. */
async function scopeModule(sheet: Sheet, css: Source, above: string[] = []): Promise<CssModule> {
	const { file, text, map } = css;
	if (above.includes(file))
		throw new UserError({ file, message: 'This stylesheet composes from one that composes from it.' });
	const load = createRequire(import.meta.url);
	const icss = load('icss-utils') as Icss;
	const options = { generateScopedName: (name: string) => scopedName(sheet, file, name) };
	const plugins = ['values', 'local-by-default', 'extract-imports', 'scope'].map((step) =>
		(load(`postcss-modules-${step}`) as PluginCreator<object>)(options),
	);
	const { default: postcss } = await import('postcss');
	const { root } = await postcss(plugins).process(text, { from: file, map: mapOptions(file, map) });
	const { icssImports, icssExports } = icss.extractICSS(root);

	const taken: Names = {};
	const needs: string[] = [];
	for (const [request, wanted] of Object.entries(icssImports)) {
		const other = await findSheet(sheet, request, file);
		const { names } = isCssModule(other) ? await readModule(sheet, other, [...above, file]) : { names: undefined };
		needs.push(other);
		for (const [alias, name] of Object.entries(wanted)) {
			if (names && !Object.hasOwn(names, name))
				throw new UserError({ file, message: `"${request}" has no "${name}".` });
			taken[alias] = names?.[name] ?? name;
		}
	}
	icss.replaceSymbols(root, taken);
	const names = Object.entries(icssExports).map(([name, value]) => [name, icss.replaceValueSymbols(value, taken)]);
	return { root, names: Object.fromEntries(names) as Names, needs };
}

export const readModule = async (sheet: Sheet, file: string, above?: string[]): Promise<CssModule> =>
	scopeModule(sheet, await toCss(sheet, { file, name: file, text: readStyles(sheet, file) }), above);

/** A step of the styles pipeline, which leaves any other source as it is. */
export async function withScopedNames(sheet: Sheet, css: Source): Promise<Source> {
	if (!sheet.isImported || !isCssModule(css.file)) return css;
	const { root } = await scopeModule(sheet, css);
	return { ...css, ...printWithMap(root, css.file) };
}
