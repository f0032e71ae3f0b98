// Mirrors what passes through custom properties: where it is used if that will do, and otherwise where it is set.
import type { AtRule, Declaration, Root } from 'postcss';
import { fill, slot, type Template, type Use, type ValueTools } from './values.ts';

/** A variable, a value that it is set to, and what that has to be in the twin, if anything will do. */
export type Need = [name: string, from: string, to: string | undefined];

/** How one declaration is mirrored. */
export interface Mirroring {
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
export function variableOf({ prop, parent }: Declaration): string | undefined {
	if (prop === 'initial-value' && parent?.type === 'atrule') return (parent as AtRule).params;
	return prop.startsWith('--') ? prop : undefined;
}

export const usesVariables = (node: Declaration): boolean => !variableOf(node) && HAS_VAR.test(node.value);

/** The values that each variable is set to. */
export function valuesIn(roots: Root[]): Map<string, Set<string>> {
	const values = new Map<string, Set<string>>();
	for (const root of roots)
		root.walkDecls((node) => {
			const name = variableOf(node);
			if (name) values.set(name, (values.get(name) ?? new Set<string>()).add(node.value.trim()));
		});
	return values;
}

/** A function that tells how to mirror a declaration, given the values that variables are known to take. */
export function mirrorer(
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

	/** What a slot that holds `text` has to hold in the twin. */
	function through(outer: Template, index: number, text: string, needs: Need[], depth: number): string | undefined {
		if (!HAS_VAR.test(text) || depth > DEPTH) return tools.needed(outer, index, text);
		const inner = tools.template(outer.prop, outer.value.split(slot(index)).join(text));
		return tools.needed(outer, index, text, mirrored(inner, needs, depth + 1));
	}

	/** A value in the twin. It follows each variable to its values, and those to the variables that they use. */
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
