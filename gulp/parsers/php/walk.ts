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

interface Order {
	nodes: Node[];
	depths: number[];
}

/** Several checks walk a tree in turn. A WeakMap would hold every tree until the next full collection. */
let latest: Order | undefined;

/** It has its own stack, because a long chain of `.` is as deep as it is long. */
function orderOf(root: Node): Order {
	if (latest?.nodes[0] === root) return latest;
	const order: Order = { nodes: [], depths: [] };
	const [pending, depths] = [[root], [0]];
	for (let node; (node = pending.pop());) {
		const depth = depths.pop() ?? 0;
		order.nodes.push(node);
		order.depths.push(depth);
		const children = childrenOf(node);
		for (let child; (child = children.pop()); depths.push(depth + 1)) pending.push(child);
	}
	return (latest = order);
}

/** Visits every node once, a parent before its children. `ancestors` ends with the parent, and holds only during the call. */
export function walkPhp(root: Node, visit: (node: Node, ancestors: readonly Node[]) => void): void {
	const { nodes, depths } = orderOf(root);
	const ancestors: Node[] = [];
	nodes.forEach((node, index) => {
		while (ancestors.length > (depths[index] ?? 0)) ancestors.pop();
		visit(node, ancestors);
		ancestors.push(node);
	});
}
