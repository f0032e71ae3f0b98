import type { Node } from 'php-parser';

/** Positions and comments hang on nodes too, but are not code. */
const NOT_CODE = new Set(['loc', 'leadingComments', 'trailingComments', 'comments', 'errors', 'tokens']);

function collect(value: unknown, found: Node[]): void {
	if (typeof value !== 'object' || value === null) return;
	if (typeof (value as Partial<Node>).kind === 'string') found.push(value as Node);
	else for (const item of Object.values(value)) collect(item, found);
}

/** The nodes directly inside a node. Every property is searched, so no kind of node, however new, hides any. */
export function childrenOf(node: Node): Node[] {
	const found: Node[] = [];
	for (const key of Object.keys(node)) {
		const value = (node as unknown as Record<string, unknown>)[key];
		if (typeof value === 'object' && !NOT_CODE.has(key)) collect(value, found);
	}
	return found;
}

/**
 * Visits every node once, a parent before its children. `ancestors` ends with the parent, and holds only during the
 * call. It keeps its own stack, because a long chain of `.` is as deep as it is long.
 */
export function walkPhp(root: Node, visit: (node: Node, ancestors: readonly Node[]) => void): void {
	const pending: [node: Node, depth: number][] = [[root, 0]];
	const ancestors: Node[] = [];
	for (let next; (next = pending.pop());) {
		const [node, depth] = next;
		ancestors.length = depth;
		visit(node, ancestors);
		ancestors.push(node);
		for (const child of childrenOf(node).reverse()) pending.push([child, depth + 1]);
	}
}
