import path from 'node:path';
import type { Root } from 'postcss';
import { sign } from '../../engine/signature.ts';
import type { Variant } from '../entries/variants.ts';
import { isThemeHeader, minify } from './minify.ts';
import type { Sheet } from './sheet.ts';

/** Puts first what must be first: the theme's header, or else the charset of a sheet that needs one. */
export function arrangeTop(root: Root): void {
	// Whatever the sources declared, the output is UTF-8.
	root.walkAtRules(/^charset$/i, (rule) => void rule.remove());
	const header = root.nodes.find((node) => node.type === 'comment' && isThemeHeader(node.text));
	const needsCharset = root.some((node) => node.type !== 'comment' && /[\u0080-\uffff]/.test(node.toString()));
	if (header) root.prepend(header.remove());
	else if (needsCharset) root.prepend({ name: 'charset', params: '"UTF-8"', source: root.source });
	if (root.first) root.first.raws.before = '';
}

/** Adds a built sheet to the outputs: minified under `--prod`, and otherwise with a source map. */
export async function finish(sheet: Sheet, root: Root, { stem, suffix, mayMinify }: Variant): Promise<void> {
	const file = `${stem}${suffix}.css`;
	const add = (name: string, text: string): void => void sheet.outputs.push({ path: name, contents: sign(name, text) });
	if (sheet.run.project.flags.prod)
		return add(file, (mayMinify ? await minify(root) : root.toResult({ to: file, map: false }).css).trimEnd());

	const { css, map } = root.toResult({ to: file, map: { inline: false, annotation: false, sourcesContent: true } });
	add(file, `${css.trimEnd()}\n/*# sourceMappingURL=${encodeURIComponent(path.basename(file))}.map */\n`);
	add(`${file}.map`, map.toString());
}
