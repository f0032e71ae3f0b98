import type { Plugin } from 'postcss';
import type { Project } from '../../project/project.ts';
import type { EntryFile } from '../entries/entries.ts';

/** The right-to-left twin's path, as WordPress's `rtl` style data expects it. A twin written by hand is not made again. */
export function twinOf({ config }: Project, { stem, output }: EntryFile, entries: EntryFile[]): string | undefined {
	const byHand = stem.endsWith('-rtl') || entries.some((other) => other.stem === `${stem}-rtl`);
	return config.dev.styles.rtl && !byHand ? `${stem}-rtl${output.slice(stem.length)}` : undefined;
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
