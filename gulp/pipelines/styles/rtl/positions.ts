// rtlcss does not count var(), env(), min(), max() or clamp() as a part of a position. In `var(--x) 0` it would take the
// vertical offset for the horizontal one, and in `var(--at) / 20px` the size.
import type ValueParser from 'postcss-value-parser';

type Node = ValueParser.Node;

const OPAQUE = /^(var|env|min|max|clamp)$/i;

export const mayMisreadPosition = (prop: string, value: string): boolean =>
	/^(background|(background|object)-position)$/i.test(prop) && /\b(var|env|min|max|clamp)\(/i.test(value);

const isOpaque = (node?: Node): boolean => node?.type === 'function' && OPAQUE.test(node.value);

const isVariable = (node?: Node): boolean => node?.type === 'function' && /^var$/i.test(node.value);

const isOffset = ({ type, value }: Node): boolean =>
	type === 'function' ? /^calc$/i.test(value) : type === 'word' && /^[-+]?\.?\d/.test(value);

const isKeyword = ({ type, value }: Node): boolean =>
	type === 'word' && /^(left|right|top|bottom|center)$/i.test(value);

const isImage = ({ type, value }: Node): boolean => type === 'function' && /url|gradient|image/i.test(value);

/** The parts of one layer that rtlcss would misread: a pair of offsets, or a size with no plain position before it. */
function misreadIn(prop: string, layer: Node[]): { pair?: [Node, Node]; size: Node[] } {
	const slash = layer.findIndex(({ type, value }) => type === 'div' && value === '/');
	const position = slash < 0 ? layer : layer.slice(0, slash);
	const size = slash < 0 ? [] : layer.slice(slash + 1).filter(isOffset);
	if (position.some(isKeyword)) return { size: [] };
	const [offset, second] = position.filter(isOffset);
	if (!offset) return { size };
	// In the shorthand, a lone variable may as well be the picture.
	const isPicture = /^background$/i.test(prop) && !layer.some(isImage) && layer.filter(isVariable).length === 1;
	const [before, after] = [-1, 1].map((step) => position[position.indexOf(offset) + step]);
	const isPart = (node?: Node): node is Node => !second && isOpaque(node) && !(isPicture && isVariable(node));
	if (isPart(after)) return { pair: [offset, after], size };
	return isPart(before) ? { pair: [before, offset], size } : { size: [] };
}

/** Mirrors a value with `flip`, which is rtlcss, and keeps from it what it would misread. */
export function flipPosition(
	parse: typeof ValueParser,
	prop: string,
	value: string,
	flip: (prop: string, value: string) => string,
): string {
	const { nodes } = parse(value);
	const layers: Node[][] = [[]];
	for (const node of nodes) {
		if (node.type === 'div' && node.value === ',') layers.push([]);
		else if (node.type !== 'space' && node.type !== 'comment') layers.at(-1)?.push(node);
	}
	const textOf = (node: Node): string => parse.stringify(node);
	const hidden = new Map<Node, string>();
	for (const { pair, size } of layers.map((layer) => misreadIn(prop, layer))) {
		for (const node of size) hidden.set(node, textOf(node));
		if (!pair) continue;
		const [x, y] = pair;
		// A variable is mirrored where it is set.
		const asOffset = isOpaque(x) ? `calc(${textOf(x)})` : textOf(x);
		const [, across = textOf(x), down = ''] = isVariable(x)
			? []
			: (/^(.*?) (top )?1px$/s.exec(flip('background-position', `${asOffset} 1px`)) ?? []);
		hidden.set(x, across).set(y, down + textOf(y));
	}
	const keys = [...hidden.keys()];
	const masked = nodes.map((node) => (hidden.has(node) ? `var(hidden${keys.indexOf(node)})` : textOf(node))).join('');
	return flip(prop, masked).replace(
		/var\(hidden(\d+)\)/g,
		(all, index: string) => [...hidden.values()][Number(index)] ?? all,
	);
}
