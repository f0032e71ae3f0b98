// The rules that mean the same side in either direction, and so are not mirrored.
import type { ChildNode, Container, Declaration, Root, Rule } from 'postcss';
import type SelectorParser from 'postcss-selector-parser';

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
export async function findKept(root: Root): Promise<Kept> {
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
