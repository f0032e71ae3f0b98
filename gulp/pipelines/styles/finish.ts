import path from 'node:path';
import type { Root } from 'postcss';
import { sign } from '../../engine/signature.ts';
import type { Variant } from '../entries/variants.ts';
import { collectAfter } from './memory.ts';
import { isThemeHeader, minify } from './minify.ts';
import { printInParts } from './parts.ts';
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
	const { css, map } = prod
		? { css: mayMinify ? await minify(root) : root.toResult({ to: file, map: false }).css, map: undefined }
		: await printInParts(root, file);
	const add = (name: string, text: string): void => {
		collectAfter(text.length);
		// As bytes, a large text takes half the memory while the twin is made.
		sheet.outputs.push({ path: name, contents: Buffer.from(sign(name, text)) });
	};

	const mapComment = map ? `\n/*# sourceMappingURL=${encodeURIComponent(path.basename(file))}.map */\n` : '';
	add(file, css.trimEnd() + mapComment);
	if (map) add(`${file}.map`, map);
}
