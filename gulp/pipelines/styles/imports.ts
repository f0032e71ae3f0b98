import path from 'node:path';
import type { AtRule, ChildNode, Plugin } from 'postcss';
import { LIMITS } from '../../project/limits.ts';
import { relativePath } from '../../project/paths.ts';
import type { Source } from '../entries/source.ts';
import { findInPackage } from './packages.ts';
import { authoredFile, importFolders, mapOptions, probe, readStyles, report, type Sheet } from './sheet.ts';

function complete(sheet: Sheet, file: string): string | undefined {
	const partial = path.join(path.dirname(file), `_${path.basename(file)}`);
	const spellings = [file, `${file}.css`, partial, `${partial}.css`, path.join(file, 'index.css')];
	return spellings.find((spelling) => probe(sheet, spelling));
}

async function findImport(sheet: Sheet, request: string, rule: AtRule): Promise<string | undefined> {
	const folder = path.dirname(authoredFile(sheet, rule));
	for (const start of [folder, ...importFolders(sheet)]) {
		const file = complete(sheet, path.resolve(start, request));
		if (file) return file;
	}
	return findInPackage(sheet, request, folder, (file) => complete(sheet, file));
}

/** What is wrong with importing a file at the end of a chain of imports, if anything. */
function refusal(sheet: Sheet, chain: string[], file: string): string | undefined {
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
		const file = await findImport(sheet, request, rule);
		const message = file ? refusal(sheet, chain, file) : `Cannot find "${request}".`;
		if (file && !message) {
			chains.set(file, [...chain, file]);
			return [file];
		}
		const hint = file
			? undefined
			: 'It was looked for beside this file, in the styles folder, in dev.styles.loadPaths and among npm packages.';
		report(sheet, rule, { severity: 'error', message: message ?? '', hint }, request);
		return [];
	};

	const options = {
		// Its published types lack the fourth argument.
		resolve: resolve as () => Promise<string[]>,
		load: (file: string) => readStyles(sheet, file),
		filter: (request: string) => !/^(\/|data:)/i.test(request),
		warnOnEmpty: false,
	};
	return postcssImport(options);
}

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
