// Inlines `@import` with postcss-import, and joins the sources of an entry that has several.
import path from 'node:path';
import type { AtRule, ChildNode, Helpers, Plugin, Root } from 'postcss';
import { type Diagnostic, isError } from '../../disk/diagnostic.ts';
import { LIMITS } from '../../disk/limits.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { cssAddresses } from '../../parsers/css.ts';
import type { Source } from '../entries/steps.ts';
import {
	expandGlob,
	failsOnLinux,
	findFile,
	matchesNothing,
	otherCase,
	spellingHint,
	WHERE_IT_LOOKED,
} from './resolve.ts';
import { authoredFile, authoredPlace, mapOptions, probe, readStyles, report, type Sheet } from './sheet.ts';
import { extraPlugins, followTurns, usesTailwind } from './user-plugins.ts';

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
	// The plugin that wrote it has probably looked at the whole folder.
	if (isOnDisk(request)) sheet.folders.push({ folder: path.dirname(path.resolve(request)) });
	return findFile(sheet, request, { from, complete });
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

const isImport = (node: ChildNode): node is AtRule => node.type === 'atrule' && /^import$/i.test(node.name);

const hasBlock = (node: ChildNode): boolean =>
	node.type === 'rule' || (node.type === 'atrule' && node.nodes !== undefined);

const requestOf = ({ params }: AtRule): string => cssAddresses(`@import ${params}`)[0]?.raw ?? '';

// Tailwind's own tools inline an `@import` wherever it stands. postcss-import does so only at the top of a file, and
// drops the others. So those are hidden from it under another name, and then each is given a file's top to itself.
const LATE = 'themewright-late-import';

function hideLateImports(root: Root): void {
	const onTop = new Set<ChildNode>();
	for (const node of root.nodes) {
		const mayComeFirst = node.type === 'atrule' && /^(charset|layer)$/.test(node.name) && !node.nodes;
		if (isImport(node)) onTop.add(node);
		else if (node.type !== 'comment' && !(mayComeFirst && onTop.size === 0)) break;
	}
	root.walkAtRules('import', (rule) => void (onTop.has(rule) || (rule.name = LATE)));
}

async function inlineLateImports(root: Root, inliner: Plugin, helpers: Helpers): Promise<void> {
	const late: AtRule[] = [];
	root.walkAtRules(LATE, (rule) => void late.push(rule));
	for (const rule of late) {
		rule.name = 'import';
		const alone = helpers.postcss.root({ source: root.source }).append(rule.clone());
		await inliner.Once?.(alone, helpers);
		await inlineLateImports(alone, inliner, helpers);
		// One that stays, as of a web font, counts in a browser only before every rule.
		const first = rule.parent === root && root.nodes.slice(0, root.index(rule)).find(hasBlock);
		if (first) first.before(alone.nodes.filter(isImport));
		rule.replaceWith(alone.nodes);
	}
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
				say({
					severity: 'error',
					message: `Cannot find "${request}".`,
					hint: other ? spellingHint(other) : WHERE_IT_LOOKED,
				});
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
	const hasTailwind = usesTailwind(sheet);
	const options = {
		// Its published types lack the fourth argument.
		resolve: resolve as () => Promise<string[]>,
		load(file: string) {
			const text = readStyles(sheet, file);
			sheet.beforeParsing(text);
			return text;
		},
		filter: isInlined,
		plugins: hasTailwind ? [...plugins, hideLateImports] : plugins,
		warnOnEmpty: false,
	};
	const inliner = postcssImport(options) as unknown as Plugin;
	return {
		postcssPlugin: 'postcss-import',
		// It gives its `plugins` only the imported files.
		async Once(root, helpers) {
			const { postcss, result } = helpers;
			if (plugins.length > 0) result.messages.push(...(await postcss(plugins).process(root, result.opts)).messages);
			if (hasTailwind) hideLateImports(root);
			await inliner.Once?.(root, helpers);
			if (hasTailwind) await inlineLateImports(root, inliner, helpers);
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
			if (!isImport(rule) || !isInlined(requestOf(rule))) continue;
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

/**
 * A script's sheets are compiled one by one, so each has the rules of a partial that they all use. A second copy would
 * undo what the sheets before it have overridden. This gives the nodes of `part` that `earlier` does not have.
 */
function withoutRepeats(earlier: Root, part: Root): ChildNode[] {
	const byText = new Map<string, ChildNode[]>();
	for (const node of earlier.nodes) byText.set(String(node), [...(byText.get(String(node)) ?? []), node]);
	const isRepeat = (node: ChildNode): boolean =>
		byText.get(String(node))?.some((other) => authoredPlace(other) === authoredPlace(node)) ?? false;
	return part.nodes.filter((node) => {
		// A directive for rtlcss stays for as long as what it is about may.
		const directive = node.type === 'comment' && /^!?\s*rtl:(begin|end)?/.exec(node.text);
		return directive ? Boolean(directive[1]) || !isRepeat(node.next() ?? node) : !isRepeat(node);
	});
}

/** Adds the further sources of a joined entry. An import that stays, as of a web font, has to come before every rule. */
export const joinSheets = (sheet: Sheet, sources: Source[]): Plugin => ({
	postcssPlugin: 'themewright-join',
	async Once(root, { postcss, result }) {
		for (const { file, text, map } of sources) {
			const part = await postcss([await inlineImports(sheet)]).process(text, {
				from: file,
				map: mapOptions(file, map),
			});
			result.messages.push(...part.messages);
			const firstRule = root.nodes.find(hasBlock);
			for (const node of sheet.isImported ? withoutRepeats(root, part.root) : [...part.root.nodes]) {
				node.raws.before ||= '\n';
				if (firstRule && isImport(node)) firstRule.before(node);
				else root.append(node);
			}
		}
	},
});
