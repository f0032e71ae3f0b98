// Mirrors what passes through custom properties: where it is used if that will do, and otherwise where it is set.
import type { Declaration, Root } from 'postcss';
import { fill, slot, type Template, type Use, type ValueTools } from './values.ts';

/** How one declaration is mirrored. */
export interface Mirroring {
	prop: string;
	value: string;
	/** What it needs of the variables: a name, a value that it is set to, and what that has to be in the twin. */
	needs: [name: string, from: string, to: string | undefined][];
}

const DEPTH = 4;
const HAS_VAR = /\bvar\(/i;
const SIGNED = /^(translate(x|3d)?|rotate[yz]?|skew[xy]?)$/i;
const SIDE = /^(float|clear|text-align)$/i;
const QUANTITY = /^([-+]?[\d.]+[a-z%]+|(calc|min|max|clamp)\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))$/i;

export const usesVariables = ({ variable, value }: Declaration): boolean => !variable && HAS_VAR.test(value);

/** The values that each variable is set to. */
export function valuesIn(roots: Root[]): Map<string, Set<string>> {
	const values = new Map<string, Set<string>>();
	for (const root of roots)
		root.walkDecls(
			/^--/,
			({ prop, value }) => void values.set(prop, (values.get(prop) ?? new Set<string>()).add(value.trim())),
		);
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

	/** Follows a variable to its values, and those to the variables that they use. */
	function follow(template: Template, index: number, use: Use, needs: Mirroring['needs'], depth: number): void {
		for (const text of knownFor(use)) needs.push([use.name, text, through(template, index, text, needs, depth)]);
	}

	function through(
		outer: Template,
		index: number,
		text: string,
		needs: Mirroring['needs'],
		depth: number,
	): string | undefined {
		if (HAS_VAR.test(text) && depth < DEPTH) {
			const inner = tools.template(outer.prop, outer.value.split(slot(index)).join(text));
			inner.uses.forEach((use, at) => {
				if (!use.name.startsWith('--')) return;
				follow(inner, at, use, needs, depth + 1);
				if (use.fallback && through(inner, at, use.fallback, needs, depth + 1) !== use.fallback)
					needs.push([use.name, use.fallback, undefined]);
			});
		}
		return tools.needed(outer, index, text);
	}

	function work(prop: string, value: string): Mirroring {
		const template = tools.template(prop, value);
		const needs: Mirroring['needs'] = [];
		const texts = template.uses.map((use, index) => {
			const atUse = negated(template, index, use);
			if (atUse) needs.push(...knownFor(use).map((text): Mirroring['needs'][0] => [use.name, text, text]));
			if (atUse) return atUse;
			follow(template, index, use, needs, 0);
			if (SIDE.test(prop) && !values.has(use.name) && !use.fallback) needs.push([use.name, '', undefined]);
			const fallback = use.fallback && through(template, index, use.fallback, needs, 0);
			if (use.fallback && !fallback) needs.push([use.name, use.fallback, undefined]);
			return fallback && fallback !== use.fallback ? `var(${use.name}, ${fallback})` : use.text;
		});
		const [mirroredProp, mirrored] = tools.flip(prop, template.value);
		const distinct = new Map(needs.map((need) => [need.join('\0'), need]));
		return { prop: mirroredProp, value: fill(mirrored, texts), needs: [...distinct.values()] };
	}

	const answers = new Map<string, Mirroring>();
	return ({ prop, value }) => {
		const key = `${prop}:${value}`;
		return answers.get(key) ?? answers.set(key, work(prop, value)).get(key)!;
	};
}
