// Decides what each variable holds in the twin. All its uses have to agree, and a rule that cannot have what it needs
// stays as it was written: half a mirror image is worse than none.
import type { Declaration, Root } from 'postcss';
import { report, type Sheet } from '../sheet.ts';
import type { Kept } from './sided-rules.ts';
import type { ValueTools } from './values.ts';
import { mirrorer, type Need, usesVariables, valuesIn, variableOf } from './variables.ts';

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

/** Mirrors the declarations that use variables, and adds them to `kept`, since rtlcss is to leave them alone. */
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
			const message = `Rules that use ${name} as this one does are not mirrored in the right-to-left twin, since its value cannot be.`;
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
		} else if (/(?<![\w-])--/.test(value)) change(node, ...tools.flip(prop, value));
	});
}
