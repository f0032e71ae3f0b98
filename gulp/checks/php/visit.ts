import type { Node, Program } from 'php-parser';
import { calledFunction, emptyScope, type Scope, scopeAfter } from '../../parsers/php/names.ts';
import { walkPhp } from '../../parsers/php/walk.ts';

/** A node with all that a rule needs to judge it. */
export interface Visit {
	node: Node;
	/** The visit of its parent. */
	up?: Visit;
	scope: Scope;
	/** The function that the node calls, if it is a call. */
	calls?: string;
}

/** Every node of a file, a parent before its children, so that the rules share one walk. */
export function visitsOf(tree: Program): Visit[] {
	const visits: Visit[] = [];
	const open: Visit[] = [];
	let scope = emptyScope();
	walkPhp(tree, (node, { length: depth }) => {
		scope = scopeAfter(scope, node);
		visits.push((open[depth] = { node, up: open[depth - 1], scope, calls: calledFunction(scope, node) }));
	});
	return visits;
}

/** The nearest visit around one that passes a test. */
export function closest({ up }: Visit, test: (around: Visit) => boolean): Visit | undefined {
	while (up && !test(up)) up = up.up;
	return up;
}
