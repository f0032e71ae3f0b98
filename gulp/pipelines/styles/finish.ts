import path from 'node:path';
import type { Root } from 'postcss';
import { seal } from '../../run/outputs/seal.ts';
import type { Variant } from '../entries/variants.ts';
import { dropProxies } from './memory.ts';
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
	const { prod } = sheet.run.project.flags;
	const file = `${stem}${suffix}.css`;
	dropProxies(root);
	const options = { to: file, map: !prod && { inline: false, annotation: false, sourcesContent: true } };
	const { css, map } = prod && mayMinify ? { css: await minify(root), map: undefined } : root.toResult(options);

	const mapComment = map ? `\n/*# sourceMappingURL=${encodeURIComponent(path.basename(file))}.map */\n` : '';
	sheet.outputs.push({ path: file, contents: seal(file, css.trimEnd() + mapComment) });
	// As bytes, a large map takes half the memory while the twin is made.
	if (map) sheet.outputs.push({ path: `${file}.map`, contents: Buffer.from(seal(`${file}.map`, map.toString())) });
}
