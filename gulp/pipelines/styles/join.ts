import type { ChildNode, Plugin } from 'postcss';
import type { Source } from '../entries/source.ts';
import { inlineImports } from './imports.ts';
import { mapOptions, type Sheet } from './sheet.ts';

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
