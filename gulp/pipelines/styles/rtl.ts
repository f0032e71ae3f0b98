import type { Plugin, Root } from 'postcss';
import { type Sheet, takeMessages } from './sheet.ts';

/** The right-to-left twin of a sheet. */
export async function mirror(sheet: Sheet, root: Root): Promise<Root> {
	const [{ default: postcss }, { default: rtlcss }] = await Promise.all([import('postcss'), import('rtlcss')]);
	const twin = root.clone();
	takeMessages(
		sheet,
		(await postcss([rtlcss()]).process(twin, { from: sheet.source, map: false, stringifier: () => undefined }))
			.messages,
	);
	return twin;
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
