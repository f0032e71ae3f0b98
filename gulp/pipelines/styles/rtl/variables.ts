// Mirrors what passes through custom properties: where it is used if that will do, and otherwise where it is set.
// rtlcss cannot see through var(), so it is asked what it does with each value that the variable may have.
import type { AtRule, Declaration, Root } from 'postcss';
import type ValueParser from 'postcss-value-parser';
import type Rtlcss from 'rtlcss';
import { report, type Sheet } from '../sheet.ts';
import type { Kept } from './mirror.ts';
import { flipPosition, mayMisreadPosition } from './positions.ts';

interface Use {
	name: string;
	fallback?: string;
	text: string;
	/** The function that it is an argument of. */
	within?: string;
}

/** A value with a slot, `var(v0)` and so on, in place of each use. */
interface Template {
	prop: string;
	value: string;
	uses: Use[];
}

const MATH = /^(calc|min|max|clamp)$/i;

const slot = (index: number): string => `var(v${index})`;

const fill = (value: string, texts: string[]): string =>
	value.replace(/var\(v(\d+)\)/g, (all, index: string) => texts[Number(index)] ?? all);

/** Most of a framework's variables are used in these, and asking rtlcss about each value would take a fifth of the build. */
const HAS_NO_SIDES =
	/^((background-|outline-|text-decoration-)?color|font(-\w+)?|line-height|opacity|z-index|(min-|max-)?(width|height)|(\w+-)?(top|bottom)|border|outline|gap)$/;

/** Sheets share most of their values, and so do the builds of one sheet under `watch`. */
const answers = new Map<string, [string, string]>();
const MOST_ANSWERS = 20_000;

export function valueTools(rtlcss: typeof Rtlcss, parse: typeof ValueParser): ValueTools {
	if (answers.size > MOST_ANSWERS) answers.clear();

	const processor = rtlcss.configure({ options: { processEnv: false } });

	function ask(prop: string, value: string): [string, string] {
		const [, to = prop, text = value] = /^a\{([^:]*):(.*)\}$/s.exec(processor.process(`a{${prop}:${value}}`).css) ?? [];
		return [to, text];
	}

	function flip(prop: string, value: string): [string, string] {
		if (HAS_NO_SIDES.test(prop)) return [prop, value];
		const key = `${prop}:${value}`;
		const known = answers.get(key);
		if (known) return known;
		// rtlcss would mirror a word in a name, as in --slide-left.
		const names: string[] = [];
		const masked = value.replace(/(?<![\w-])--[^\s,()]+/g, (name) => `--${'n'.repeat(names.push(name))}`);
		let answer: [string, string] = [prop, value];
		try {
			const [to, text] = mayMisreadPosition(prop, masked)
				? [prop, flipPosition(parse, prop, masked, (...declaration) => ask(...declaration)[1])]
				: ask(prop, masked);
			answer = [to, text.replace(/(?<![\w-])--(n+)/g, (all, id: string) => names[id.length - 1] ?? all)];
		} catch {
			// A variable may hold what is no value of this property.
		}
		answers.set(key, answer);
		return answer;
	}

	function template(prop: string, value: string): Template {
		const uses: Use[] = [];
		const print = (nodes: ValueParser.Node[], within?: string): string =>
			parse.stringify(nodes, (node) => {
				if (node.type === 'comment') return ' ';
				if (node.type !== 'function' || /^url$/i.test(node.value)) return undefined;
				if (!/^var$/i.test(node.value))
					return `${node.value}(${node.before}${print(node.nodes, within && MATH.test(within) ? within : node.value)}${node.after})`;
				const [name, comma, ...rest] = node.nodes.filter(({ type }) => type !== 'comment');
				const fallback = comma && parse.stringify(rest).trim();
				return slot(uses.push({ name: name?.value ?? '', fallback, text: parse.stringify(node), within }) - 1);
			});
		return { prop, value: print(parse(value).nodes), uses };
	}

	function needed({ prop, value, uses }: Template, index: number, text: string, mirrored?: string): string | undefined {
		if (!text || MATH.test(uses[index]?.within ?? '')) return text;
		const [before = '', after = ''] = flip(prop, value)[1].split(slot(index));
		const whole = mirrored ?? flip(prop, value.split(slot(index)).join(text))[1];
		const fits = whole.length >= before.length + after.length && whole.startsWith(before) && whole.endsWith(after);
		return fits ? whole.slice(before.length, whole.length - after.length) : undefined;
	}

	return { flip, template, needed };
}

interface ValueTools {
	/** A declaration as rtlcss mirrors it. */
	flip: (prop: string, value: string) => [prop: string, value: string];
	template: (prop: string, value: string) => Template;
	/** What a slot that holds `text` has to hold in the mirrored value, if anything will do. `mirrored` is the whole, where known. */
	needed: (template: Template, index: number, text: string, mirrored?: string) => string | undefined;
}

/** A variable, a value that it is set to, and what that has to be in the RTL stylesheet, if anything will do. */
type Need = [name: string, from: string, to: string | undefined];

/** How one declaration is mirrored. */
interface Mirroring {
	prop: string;
	value: string;
	needs: Need[];
}

const DEPTH = 4;
const HAS_VAR = /\bvar\(/i;
const SIGNED = /^(translate(x|3d)?|rotate[yz]?|skew[xy]?)$/i;
const SIDE = /^(float|clear|text-align)$/i;
const QUANTITY = /^([-+]?[\d.]+[a-z%]+|(calc|min|max|clamp)\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))$/i;

/** The variable that a declaration sets, if it does. */
function variableOf({ prop, parent }: Declaration): string | undefined {
	if (prop === 'initial-value' && parent?.type === 'atrule') return (parent as AtRule).params;
	return prop.startsWith('--') ? prop : undefined;
}

const usesVariables = (node: Declaration): boolean => !variableOf(node) && HAS_VAR.test(node.value);

/** The values that each variable is set to. */
function valuesIn(roots: Root[]): Map<string, Set<string>> {
	const values = new Map<string, Set<string>>();
	for (const root of roots)
		root.walkDecls((node) => {
			const name = variableOf(node);
			if (name) values.set(name, (values.get(name) ?? new Set<string>()).add(node.value.trim()));
		});
	return values;
}

/** A function that tells how to mirror a declaration, given the values that variables are known to take. */
function mirrorer(
	tools: ValueTools,
	values: Map<string, Set<string>>,
): (declaration: Pick<Declaration, 'prop' | 'value'>) => Mirroring {
	const knownFor = ({ name }: Use): string[] => [...(values.get(name) ?? [])];

	/** The use times -1, where mirroring changes its sign and calc() can. It refuses a 0 without a unit. */
	function negated(template: Template, index: number, use: Use): string | undefined {
		const isPair = template.prop === 'translate' && /\s/.test(template.value);
		const known = knownFor(use);
		if (known.length === 0 && !SIGNED.test(use.within ?? '') && !isPair) return undefined;
		if (use.within === 'translate' && !template.value.includes(`${slot(index)},`)) return undefined;
		const fallback =
			use.fallback === '0' ? `0${/^(rotate|skew)/i.test(use.within ?? template.prop) ? 'deg' : 'px'}` : use.fallback;
		if (![...known, fallback ?? '1px'].every((text) => QUANTITY.test(text))) return undefined;
		if (tools.needed(template, index, '1deg') !== '-1deg') return undefined;
		return `calc(-1 * var(${use.name}${fallback ? `, ${fallback}` : ''}))`;
	}

	/** What a slot that holds `text` has to hold in the RTL stylesheet. */
	function through(outer: Template, index: number, text: string, needs: Need[], depth: number): string | undefined {
		if (!HAS_VAR.test(text) || depth > DEPTH) return tools.needed(outer, index, text);
		const inner = tools.template(outer.prop, outer.value.split(slot(index)).join(text));
		return tools.needed(outer, index, text, mirrored(inner, needs, depth + 1));
	}

	/** A value in the RTL stylesheet. It follows each variable to its values, and those to the variables that they use. */
	function mirrored(template: Template, needs: Need[], depth: number): string {
		const texts = template.uses.map((use, index) => {
			const { name, fallback, text } = use;
			// A slot of the value that this one is put into.
			if (!name.startsWith('--')) return text;
			const atUse = negated(template, index, use);
			for (const value of knownFor(use))
				needs.push([name, value, atUse ? value : through(template, index, value, needs, depth)]);
			if (atUse) return atUse;
			if (SIDE.test(template.prop) && !values.has(name) && !fallback) needs.push([name, '', undefined]);
			const other = fallback && through(template, index, fallback, needs, depth);
			if (fallback && !other) needs.push([name, fallback, undefined]);
			return other && other !== fallback ? `var(${name}, ${other})` : text;
		});
		return fill(tools.flip(template.prop, template.value)[1], texts);
	}

	function work(prop: string, written: string): Mirroring {
		const template = tools.template(prop, written);
		const needs: Need[] = [];
		const value = mirrored(template, needs, 0);
		const distinct = new Map(needs.map((need) => [need.join('\0'), need]));
		return { prop: tools.flip(prop, template.value)[0], value, needs: [...distinct.values()] };
	}

	const answers = new Map<string, Mirroring>();
	return ({ prop, value }) => {
		const key = `${prop}:${value}`;
		return answers.get(key) ?? answers.set(key, work(prop, value)).get(key)!;
	};
}

const SHADOW = /^(inset\s+)?-?[\d.]+(px|r?em)\s+-?[\d.]+(px|r?em)?\s.*(#|(rgb|hsl|lch|lab|mix)a?\(|\b[a-z]{3,}$)/is;

const keyOf = (name: string, value: string): string => `${name}:${value}`;

export const hasDirective = ({ raws, value }: Declaration): boolean =>
	/\/\*\s*!?\s*rtl:/.test(`${raws.between} ${raws.value?.raw ?? value} ${raws.important}`);

/** Other sheets rely on a shared variable, so it changes only where its value alone tells how. */
function sharedValue({ flip }: ValueTools, value: string): string {
	const prop = /^[\w-]+-gradient\(/i.test(value) ? 'background-image' : SHADOW.test(value) && 'box-shadow';
	return prop ? flip(prop, value)[1] : value;
}

/** The variables that their author mirrors: in a rule for a direction, or with a directive. */
function mirroredByHand(roots: Root[], kept: Kept): Set<string> {
	const names = new Set<string>();
	for (const root of roots)
		root.walkDecls(/^--/, (set) => void ((kept.get(set) === 'direction' || hasDirective(set)) && names.add(set.prop)));
	return names;
}

/**
 * Mirrors the declarations that use variables, and adds them to `kept`, since rtlcss is to leave them alone. All uses of a
 * variable have to agree. A rule that cannot have what it needs stays as written: half a mirror image is worse than none.
 */
export function mirrorVariables(sheet: Sheet, root: Root, shared: Root[], kept: Kept, tools: ValueTools): void {
	const mirror = mirrorer(tools, valuesIn([...shared, root]));
	const byHand = mirroredByHand([...shared, root], kept);
	const settled = new Map<string, string | undefined>();
	for (const [name, values] of valuesIn(shared))
		for (const value of values) settled.set(keyOf(name, value), sharedValue(tools, value));

	const uses: Declaration[] = [];
	root.walkDecls((node) => {
		const key = keyOf(node.prop, node.value.trim());
		if (node.variable && kept.has(node) && !settled.has(key)) settled.set(key, node.value.trim());
		if (!usesVariables(node)) return;
		const isByHand = byHand.size > 0 && tools.template(node.prop, node.value).uses.some(({ name }) => byHand.has(name));
		if (isByHand || hasDirective(node)) kept.set(node, 'directive');
		uses.push(node);
	});

	const differs = ({ prop, value }: Declaration): boolean => tools.flip(prop, value).join(':') !== keyOf(prop, value);
	const noted = new Set<string>();
	let wanted = new Map<string, string | undefined>();
	const isUnmet = ([name, from, to]: Need): boolean =>
		!byHand.has(name) && (to === undefined || wanted.get(keyOf(name, from)) !== to);
	for (let isOpen = true; isOpen;) {
		wanted = new Map(settled);
		for (const use of uses) {
			for (const [name, from, to] of mirror(use).needs) {
				const [key, value] = [keyOf(name, from), kept.has(use) ? from : (to ?? from)];
				if (!settled.has(key)) wanted.set(key, (wanted.get(key) ?? value) === value ? value : from);
			}
		}
		isOpen = false;
		for (const use of uses) {
			const [name, from] = (!kept.has(use) && mirror(use).needs.find(isUnmet)) || [];
			if (!name) continue;
			isOpen = true;
			const rule = use.parent?.nodes.filter((node) => node.type === 'decl') ?? [];
			for (const node of rule) if (!node.variable) kept.set(node, 'directive');
			if (noted.has(name) || (!from && !rule.some(differs))) continue;
			noted.add(name);
			const message = `Rules that use ${name} as this one does are not mirrored in the RTL stylesheet, since its value cannot be.`;
			const hint = `Use logical properties, or set ${name} in a [dir="rtl"] rule.`;
			report(sheet, use, { severity: 'note', message, hint });
		}
	}

	const change = (node: Declaration, prop: string, value: string): void => {
		const swapped = value.replace(
			/(env\(\s*safe-area-inset-)(left|right)/g,
			(_all, start: string, side) => start + (side === 'left' ? 'right' : 'left'),
		);
		kept.set(node.assign({ prop, value: swapped }), 'directive');
	};
	root.walkDecls((node) => {
		if (kept.has(node) || hasDirective(node)) return;
		const { prop, value } = node;
		const name = variableOf(node);
		if (usesVariables(node)) change(node, mirror(node).prop, mirror(node).value);
		else if (name) {
			const to = byHand.has(name) ? undefined : wanted.get(keyOf(name, value.trim()));
			if (to && to !== value.trim()) change(node, prop, to);
			else if (/--[\w-]*safe-area/.test(value)) change(node, prop, value);
		} else if (/(?<![\w-])--/.test(value) || mayMisreadPosition(prop, value)) change(node, ...tools.flip(prop, value));
	});
}
