import type { Plugin, Root } from 'postcss';
import { type Sheet, takeMessages } from '../sheet.ts';
import { hasDirective, mirrorVariables } from './settle.ts';
import { findKept } from './sided-rules.ts';
import { valueTools } from './values.ts';

/** Turns a sheet into its right-to-left twin. `shared` are the definitions that every sheet sees. */
export async function mirror(sheet: Sheet, twin: Root, shared: Root[]): Promise<void> {
	const [{ default: postcss }, { default: rtlcss }, { default: parseValue }] = await Promise.all([
		import('postcss'),
		import('rtlcss'),
		import('postcss-value-parser'),
	]);
	const kept = await findKept(twin);
	for (const root of shared) for (const [node, reason] of await findKept(root)) kept.set(node, reason);
	mirrorVariables(sheet, twin, shared, kept, valueTools(rtlcss, parseValue));
	// A directive of the author's comes before ours.
	for (const node of kept.keys())
		if (!hasDirective(node)) node.raws.between = `${node.raws.between ?? ': '}/*rtl:ignore*/`;
	const options = { from: sheet.source, map: false, stringifier: () => undefined };
	takeMessages(sheet, (await postcss([rtlcss()]).process(twin, options)).messages);
	// rtlcss leaves our directive in where the author's covers it.
	for (const { raws } of kept.keys()) raws.between = raws.between?.replace('/*rtl:ignore*/', '');
}

/** `rtl:ignore` covers the next node only, and preset-env turns one node into several, so it is made a range first. */
export const widenRtlDirectives = (): Plugin => ({
	postcssPlugin: 'themewright-rtl-directives',
	Once(root) {
		root.walkComments((comment) => {
			const [, bang, directive] = /^(!?)\s*rtl:(ignore|remove)$/.exec(comment.text) ?? [];
			const next = comment.next();
			if (!directive || !next || next.type === 'comment') return;
			comment.text = `${bang}rtl:begin:${directive}`;
			next.after(comment.clone({ text: `${bang}rtl:end:${directive}` }));
		});
	},
});
