// Makes the RTL stylesheet with rtlcss. Rules that mean the same side in either direction are not mirrored.
import type { ChildNode, Container, Declaration, Plugin, Root, Rule } from 'postcss';
import type SelectorParser from 'postcss-selector-parser';
import { relativePath } from '../../../disk/paths.ts';
import type { Variant } from '../../entries/steps.ts';
import { type Sheet, takeMessages } from '../sheet.ts';
import { coreUseOf } from './core-sheets.ts';
import { hasDirective, mirrorVariables, valueTools } from './variables.ts';

/** What a rule was written for: a direction, or the side that one of WordPress's alignments names. */
type Purpose = 'direction' | 'left' | 'right';

/** Why each declaration that is not mirrored stays as it is. */
export type Kept = Map<Declaration, Purpose | 'directive'>;

const MAY_HAVE_PURPOSE = /rtl|ltr|align|lang/i;
const NAMES_DIRECTION = /(^|[-_])(rtl|ltr)($|[-_])/i;
const RTL_LANGUAGE = /^["']?(ar|arc|ary|azb|ckb|dv|fa|haz|he|ps|sd|skr|syr|ug|ur|yi)\b/i;

function purposeOfPart(part: SelectorParser.Node): Purpose | undefined {
	const value = part.value?.toLowerCase() ?? '';
	if (part.type === 'class') {
		const side = /^(?:align|has-text-align-)(left|right)$/.exec(value)?.[1] as Purpose | undefined;
		return side ?? (NAMES_DIRECTION.test(value) ? 'direction' : undefined);
	}
	if (part.type === 'attribute') {
		if (part.attribute === 'data-align' && (value === 'left' || value === 'right')) return value;
		return (part.attribute === 'lang' ? RTL_LANGUAGE : NAMES_DIRECTION).test(value) ? 'direction' : undefined;
	}
	if (part.type !== 'pseudo') return undefined;
	if (value === ':dir' || (value === ':lang' && RTL_LANGUAGE.test(part.nodes.join().trim()))) return 'direction';
	const [first, ...others] = part.nodes.map(purposeOf);
	if (others.some((other) => other !== first)) return undefined;
	// What is not aligned left may be anywhere, but what is not right to left is left to right.
	return value === ':not' && first !== 'direction' ? undefined : first;
}

function purposeOf(selector: SelectorParser.Selector): Purpose | undefined {
	const purposes = selector.nodes.map(purposeOfPart);
	return purposes.includes('direction') ? 'direction' : purposes.findLast(Boolean);
}

function purposesIn(parser: typeof SelectorParser, selectors: string[]): (Purpose | undefined)[] {
	const purposes = selectors.map((selector) => {
		try {
			return MAY_HAVE_PURPOSE.test(selector) ? purposeOf(parser().astSync(selector).first) : undefined;
		} catch {
			return undefined; // A browser drops it too.
		}
	});
	// What both alignments share is about neither side.
	const hasBoth = purposes.includes('left') && purposes.includes('right');
	return purposes.map((purpose) => (hasBoth && purpose !== 'direction' ? undefined : purpose));
}

/** Moves the selectors that have a purpose to a copy of the rule, where they share it with others that have none. */
function split(rule: Rule, purposes: (Purpose | undefined)[]): Rule {
	if (purposes.every(Boolean)) return rule;
	const { selectors } = rule;
	rule.selectors = selectors.filter((_, index) => !purposes[index]);
	return rule.cloneBefore({ selector: selectors.filter((_, index) => purposes[index]).join(', ') });
}

/** An animation that only such rules use belongs to them. */
function keepKeyframes(root: Root, kept: Kept): void {
	const isKept = new Map<string, boolean>();
	root.walkDecls(/animation(-name)?$/i, (use) => {
		for (const word of use.value.split(/[\s,]+/)) isKept.set(word, kept.has(use) && isKept.get(word) !== false);
	});
	root.walkAtRules(/keyframes$/i, (frames) => {
		if (isKept.get(frames.params)) frames.walkDecls((declaration) => void kept.set(declaration, 'directive'));
	});
}

/** Finds the declarations that stay as they are, those under `rtl:ignore` included. It may split rules to that end. */
async function findKept(root: Root): Promise<Kept> {
	const { default: parser } = await import('postcss-selector-parser');
	const kept: Kept = new Map();
	let isIgnoring = false;

	const visit = (node: ChildNode, around?: Purpose): void => {
		if (node.type === 'comment') {
			const edge = /^!?\s*rtl:(begin|end):ignore/.exec(node.text)?.[1];
			if (edge) isIgnoring = edge === 'begin';
		} else if (node.type === 'decl') {
			const reason = around ?? (isIgnoring ? 'directive' : undefined);
			if (reason) kept.set(node, reason);
		} else if (node.type === 'rule' && !around && MAY_HAVE_PURPOSE.test(node.selector)) {
			const purposes = purposesIn(parser, node.selectors);
			const purpose = purposes.find(Boolean);
			const sided = purpose && !isIgnoring && split(node, purposes);
			if (sided) enter(sided, purpose);
			if (sided !== node) enter(node);
		} else {
			const scope = node.type === 'atrule' && node.name === 'scope' && /^\((.*?)\)(\s*to\b|$)/s.exec(node.params)?.[1];
			enter(node, around ?? (scope ? purposesIn(parser, [scope])[0] : undefined));
		}
	};
	const enter = ({ nodes = [] }: Container, around?: Purpose): void =>
		[...nodes].forEach((node) => visit(node, around));
	enter(root);
	keepKeyframes(root, kept);
	return kept;
}

/** The file x.min-rtl.css for x.min.css, and how it is loaded, if WordPress looks for it. */
export function coreRtlVariant(sheet: Sheet, variant: Variant): { variant: Variant; isAdded: boolean } | undefined {
	const { suffix } = variant;
	// An RTL stylesheet that is written by hand goes by the name of its sheet.
	const stem = variant.stem.replace(/-rtl$/, '');
	const use =
		suffix && coreUseOf(sheet.coreSheets, relativePath(sheet.run.project.paths.theme, `${stem}${suffix}.css`));
	return use ? { variant: { ...variant, stem, suffix: `${suffix}-rtl` }, isAdded: use === 'added' } : undefined;
}

/** The rules that take back what a sheet sets on one side. */
export function undoSides(root: Root): Root {
	const undo = root.clone();
	undo.walk((node) => {
		const isSided = node.type === 'decl' && /^(?!--).*\b(left|right)\b/i.test(node.prop);
		const isGroup = node.type === 'atrule' && node.nodes && /^(media|supports|container|layer|scope)$/i.test(node.name);
		if (isSided) node.value = 'revert';
		else if (node.type !== 'rule' && !isGroup) node.remove();
	});
	undo.walkRules((rule) => void (rule.nodes.length === 0 && rule.remove()));
	return undo;
}

/**
 * An RTL stylesheet that is loaded on top of its sheet. Without `undo`, a margin on the left would become one on both
 * sides.
 */
export function onTop(rtl: Root, undo: Root): Root {
	const whole = rtl.clone();
	const first = whole.nodes.find((node) => node.type === 'rule' || (node.type === 'atrule' && node.nodes));
	first?.before(undo.clone().nodes);
	return whole;
}

/** Turns a sheet into its RTL stylesheet. `shared` are the definitions that every sheet sees. */
export async function mirror(sheet: Sheet, rtl: Root, shared: Root[]): Promise<void> {
	const [{ default: postcss }, { default: rtlcss }, { default: parseValue }] = await Promise.all([
		import('postcss'),
		import('rtlcss'),
		import('postcss-value-parser'),
	]);
	const kept = await findKept(rtl);
	for (const root of shared) for (const [node, reason] of await findKept(root)) kept.set(node, reason);
	mirrorVariables(sheet, rtl, shared, kept, valueTools(rtlcss, parseValue));
	// A directive of the author's comes before ours.
	for (const node of kept.keys())
		if (!hasDirective(node)) node.raws.between = `${node.raws.between ?? ': '}/*rtl:ignore*/`;
	const options = { from: sheet.source, map: false, stringifier: () => undefined };
	takeMessages(sheet, (await postcss([rtlcss()]).process(rtl, options)).messages);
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
