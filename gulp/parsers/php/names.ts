import type { Node } from 'php-parser';
import { is, type NodeOf } from './nodes.ts';

/** What names mean at one point of a file. PHP ignores case in them, so the keys are in lower case. */
export interface Scope {
	namespace: string;
	classes: Map<string, string>;
	functions: Map<string, string>;
}

export const emptyScope = (namespace = ''): Scope => ({ namespace, classes: new Map(), functions: new Map() });

export const qualified = ({ namespace }: Scope, name: string): string => (namespace ? `${namespace}\\${name}` : name);

/** What a `use` statement imports. */
export const importsOf = (group: NodeOf<'usegroup'>): { type: string; alias: string; name: string }[] =>
	group.items.map((item) => ({
		type: item.type ?? group.type ?? 'class',
		alias: item.alias?.name ?? item.name.slice(item.name.lastIndexOf('\\') + 1),
		name: [group.name, item.name].filter(Boolean).join('\\').replace(/^\\/, ''),
	}));

/** The scope from a node onwards. Call it on every node of a walk. */
export function scopeAfter(scope: Scope, node: Node): Scope {
	if (is(node, 'namespace')) {
		const inner = emptyScope([node.name].flat().join('\\'));
		for (const child of node.children) {
			if (is(child, 'function')) inner.functions.set(child.name.name.toLowerCase(), qualified(inner, child.name.name));
		}
		return inner;
	}
	for (const { type, alias, name } of is(node, 'usegroup') ? importsOf(node) : []) {
		if (type !== 'const') scope[type === 'class' ? 'classes' : 'functions'].set(alias.toLowerCase(), name);
	}
	return scope;
}

/** The full name of a class, without a leading backslash. */
export function className(scope: Scope, { name, resolution }: NodeOf<'name'>): string {
	if (name.startsWith('\\')) return name.slice(1);
	const [first = '', ...rest] = name.split('\\');
	const imported = resolution === 'rn' ? undefined : scope.classes.get(first.toLowerCase());
	return imported ? [imported, ...rest].join('\\') : qualified(scope, name);
}

/** The function that a node calls, in lower case. A bare name that the file does not claim is taken for a global one. */
export function calledFunction(scope: Scope, node: Node | undefined): string | undefined {
	if (!is(node, 'call') || !is(node.what, 'name')) return undefined;
	const { name, resolution } = node.what;
	const full = resolution === 'uqn' ? (scope.functions.get(name.toLowerCase()) ?? name) : className(scope, node.what);
	return full.toLowerCase();
}
