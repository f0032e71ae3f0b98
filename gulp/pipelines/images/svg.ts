// A theme's SVG may be inlined, styled by the page, or used a symbol at a time, so most of svgo's defaults are unsafe:
// what looks unused inside the file is not. No drawn element, id, class or attribute is removed or merged.
import type { CustomPlugin, PluginConfig } from 'svgo/browser';
import { UserError } from '../../disk/diagnostic.ts';
import { LIMITS } from '../../disk/limits.ts';
import { decodeText } from '../../disk/text.ts';

const CREDIT = /licen[sc]e|copyright|©/i;

/** Scripts can see any change, and svgo drops the spaces between HTML elements. */
const MUST_STAY = /<(\w+:)?(script|foreignObject)\b|\son[a-z]+\s*=|<!ATTLIST/i;
/** Selectors, morphing and markers depend on how values and paths are spelled. */
const DEPENDS_ON_SPELLING = /<(\w+:)?(animate\w*|set|marker)\b|<\?xml-stylesheet|@import|@keyframes|transition/i;
const STRUCTURAL_SELECTOR = /<(\w+:)?style\b[^>]*>[^<]*?([[+~]|-child|:empty)[^<{}]*\{/;

const LEFTOVERS: PluginConfig[] = [
	'removeDoctype',
	'removeXMLProcInst',
	{ name: 'removeComments', params: { preservePatterns: [/^!/, CREDIT] } },
];

const SHORTER_PATHS: PluginConfig = {
	name: 'convertPathData',
	params: {
		// Enough for a path in a viewBox of one unit.
		floatPrecision: 6,
		// These would show once the page gives the path a stroke.
		applyTransforms: false,
		removeUseless: false,
		convertToZ: false,
		collapseRepeated: false,
	},
};

const requireSvgRoot: CustomPlugin = {
	name: 'requireSvgRoot',
	fn({ children }) {
		if (children.some((node) => node.type === 'element' && /^(\w+:)?svg$/.test(node.name))) return;
		throw new UserError({ message: 'This file has no <svg> element.' });
	},
};

function pluginsFor(text: string): PluginConfig[] {
	if (DEPENDS_ON_SPELLING.test(text) || STRUCTURAL_SELECTOR.test(text.replace('<![CDATA[', ''))) return LEFTOVERS;
	const metadata: PluginConfig[] = CREDIT.test(text) ? [] : ['removeMetadata'];
	return [...LEFTOVERS, ...metadata, 'removeEditorsNSData', SHORTER_PATHS, 'removeUnusedNS'];
}

export async function optimiseSvg(bytes: Buffer): Promise<Buffer> {
	if (bytes.length > LIMITS.textBytes) return bytes;
	// The same code as "svgo" in one file, which loads five times as fast.
	const { optimize } = await import('svgo/browser');
	const { text, encoding } = decodeText(bytes);
	const mustStay = encoding !== 'utf-8' || MUST_STAY.test(text);
	try {
		const { data } = optimize(text, { plugins: [requireSvgRoot, ...(mustStay ? [] : pluginsFor(text))] });
		return mustStay ? bytes : Buffer.from(data);
	} catch (error) {
		if (error instanceof UserError) throw error;
		const { reason, line, column } = error as { reason?: string; line?: number; column?: number };
		// Well-formed, but beyond svgo, as some CSS is.
		if (!reason) return bytes;
		throw new UserError({ line, column: column || 1, message: `This is not valid SVG: ${reason}.` });
	}
}
