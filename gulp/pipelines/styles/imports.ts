// Inlines `@import` with postcss-import, and joins the sources of an entry that has several.
import path from 'node:path';
import type { AtRule, ChildNode, Plugin } from 'postcss';
import { type Diagnostic, isError } from '../../disk/diagnostic.ts';
import { LIMITS } from '../../disk/limits.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { cssAddresses } from '../../parsers/css.ts';
import type { Source } from '../entries/steps.ts';
import { expandGlob, failsOnLinux, findInPackage, matchesNothing, otherCase, spellingHint } from './resolve.ts';
import {
	authoredFile,
	importFolders,
	lastFolders,
	mapOptions,
	probe,
	readStyles,
	report,
	type Sheet,
} from './sheet.ts';
import { extraPlugins, followTurns } from './user-plugins.ts';

const spellings = (file: string): string[] => {
	const partial = path.join(path.dirname(file), `_${path.basename(file)}`);
	return [file, `${file}.css`, partial, `${partial}.css`, path.join(file, 'index.css')];
};

/** A path of this machine, as a plugin writes it, and not one of the site. */
const isOnDisk = (request: string): boolean => path.isAbsolute(request) && isFile(request);

const isInlined = (request: string): boolean =>
	isOnDisk(request) || !/^(\/|[a-z][a-z\d+.-]+:\/\/|data:)/i.test(request);

async function findImport(sheet: Sheet, request: string, from: string): Promise<string | undefined> {
	const complete = (file: string): string | undefined => spellings(file).find((spelling) => probe(sheet, spelling));
	const inFolders = (folders: string[]): string | undefined =>
		folders.reduce<string | undefined>((found, start) => found ?? complete(path.resolve(start, request)), undefined);
	// The plugin that wrote it has probably looked at the whole folder.
	if (isOnDisk(request)) sheet.folders.push({ folder: path.dirname(path.resolve(request)) });
	const folder = path.dirname(from);
	return (
		inFolders([folder, ...importFolders(sheet)]) ??
		(await findInPackage(sheet, request, folder, complete)) ??
		inFolders(lastFolders(sheet))
	);
}

/** What is wrong with importing a file at the end of a chain of imports, if anything. */
function importError(sheet: Sheet, chain: string[], file: string): string | undefined {
	if (/\.s[ac]ss$/i.test(file)) return 'Plain CSS cannot import Sass. Load it with @use from a .scss entry.';
	if (chain.length > LIMITS.importDepth)
		return `Imports nest more than ${LIMITS.importDepth} deep, which is the limit.`;
	if (!chain.includes(file)) return undefined;
	const circle = [...chain.slice(chain.indexOf(file)), file];
	const names = circle.map((link) => relativePath(sheet.entry.pipeline.src, link));
	return `These files import each other: ${names.join(' -> ')}.`;
}

/** postcss-import, with every file it tries recorded, and with errors where it would skip in silence. */
export async function inlineImports(sheet: Sheet): Promise<Plugin> {
	const { default: postcssImport } = await import('postcss-import');
	// It goes depth first, so the latest chain that led to a file is the one being followed.
	const chains = new Map<string, string[]>();

	const resolve = async (request: string, _base: string, _options: unknown, rule: AtRule): Promise<string[]> => {
		const importer = rule.source?.input.file ?? sheet.source;
		const chain = chains.get(importer) ?? [importer];
		const from = authoredFile(sheet, rule);
		const say = (diagnostic: Diagnostic): void => report(sheet, rule, diagnostic, request);
		const isGlob = request.includes('*');
		const files = isGlob
			? expandGlob(sheet, request, from, /\.(p|post)?css$/i)
			: [await findImport(sheet, request, from)];
		if (files.length === 0) say(matchesNothing(request));
		const other = isGlob ? undefined : otherCase(sheet, request, from, spellings);
		return files.flatMap((found) => {
			if (!found) {
				const hint =
					'It was looked for beside this file, in the styles folder, in dev.styles.loadPaths and among npm packages.';
				say({ severity: 'error', message: `Cannot find "${request}".`, hint: other ? spellingHint(other) : hint });
				return [];
			}
			const isMisspelled = other?.file.toLowerCase() === found.toLowerCase();
			if (isMisspelled) say(failsOnLinux(request, other));
			const file = isMisspelled ? other.file : found;
			const message = importError(sheet, chain, file);
			if (message) say({ severity: 'error', message });
			else chains.set(file, [...chain, file]);
			return message ? [] : file;
		});
	};

	const early = await extraPlugins(sheet, 'before');
	const plugins = early.length > 0 ? [followTurns(sheet), ...early] : [];
	// What such a plugin reads is not known.
	if (plugins.length > 0) sheet.folders.push({ folder: sheet.entry.pipeline.src });
	const options = {
		// Its published types lack the fourth argument.
		resolve: resolve as () => Promise<string[]>,
		load(file: string) {
			const text = readStyles(sheet, file);
			sheet.beforeParsing(text);
			return text;
		},
		filter: isInlined,
		plugins,
		warnOnEmpty: false,
	};
	const inliner = postcssImport(options) as unknown as Plugin;
	return {
		postcssPlugin: 'postcss-import',
		// It gives its `plugins` only the imported files.
		async Once(root, helpers) {
			const { postcss, result } = helpers;
			if (plugins.length > 0) result.messages.push(...(await postcss(plugins).process(root, result.opts)).messages);
			await inliner.Once?.(root, helpers);
		},
	};
}

/** Inlines, where they stand, the imports that a plugin has added. */
export const inlineAddedImports = (sheet: Sheet): Plugin => ({
	postcssPlugin: 'themewright-added-imports',
	async Once(root, { postcss, result }) {
		// After an error, the imports that are left have been reported.
		if (sheet.diagnostics.some(isError) || result.warnings().some(({ plugin }) => plugin === 'postcss-import')) return;
		for (const rule of [...root.nodes]) {
			if (rule.type !== 'atrule' || !/^import$/i.test(rule.name)) continue;
			if (!isInlined(cssAddresses(`@import ${rule.params}`)[0]?.raw ?? '')) continue;
			const alone = postcss.root({ source: root.source }).append(rule.clone({ source: rule.source ?? root.source }));
			const part = await postcss([await inlineImports(sheet)]).process(alone, { from: sheet.source, map: false });
			result.messages.push(...part.messages);
			rule.replaceWith(part.root.nodes);
		}
	},
});

/** postcss-import passes over an `@import` inside a block, and browsers ignore it. */
export const refuseNestedImports = (sheet: Sheet): Plugin => ({
	postcssPlugin: 'themewright-nested-imports',
	Once(root) {
		root.walkAtRules(/^import$/i, (rule) => {
			if (rule.parent === root) return;
			report(sheet, rule, { severity: 'error', message: '@import must be at the top of a file, not inside a block.' });
		});
	},
});

/** Adds the further sources of a joined entry. An import that stays, as of a web font, has to come before every rule. */
export const joinSheets = (sheet: Sheet, sources: Source[]): Plugin => ({
	postcssPlugin: 'themewright-join',
	async Once(root, { postcss, result }) {
		const isRule = (node: ChildNode): boolean =>
			node.type === 'rule' || (node.type === 'atrule' && node.nodes !== undefined);
		for (const { file, text, map } of sources) {
			const part = await postcss([await inlineImports(sheet)]).process(text, {
				from: file,
				map: mapOptions(file, map),
			});
			result.messages.push(...part.messages);
			const firstRule = root.nodes.find(isRule);
			for (const node of [...part.root.nodes]) {
				node.raws.before ||= '\n';
				if (firstRule && node.type === 'atrule' && /^import$/i.test(node.name)) firstRule.before(node);
				else root.append(node);
			}
		}
	},
});
