import type { AnyNode, Options, Parser, Program } from 'acorn';
import { loadCommonJs } from '../disk/packages.ts';

let jsxParser: typeof Parser | undefined;

/**
 * The tree of plain JavaScript, as a script or else as a module, unless `sourceType` says which to try first. There is none
 * where it needs a later edition.
 */
export function parseJavaScript(text: string, options: Options, withJsx = false): Program | undefined {
	const { Parser } = loadCommonJs('acorn');
	const parser = withJsx ? (jsxParser ??= Parser.extend(loadCommonJs('acorn-jsx')())) : Parser;
	for (const sourceType of new Set([options.sourceType ?? 'script', 'script', 'module'] as const)) {
		try {
			if (Array.isArray(options.onComment)) options.onComment.length = 0;
			return parser.parse(text, { ...options, sourceType });
		} catch {
			// Babel reports what is a real mistake.
		}
	}
	return undefined;
}

const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null)?.type === 'string';

/** Visits a tree in no fixed order, and skips the inside of a node for which `visit` returns false. */
export function visitNodes(tree: AnyNode, visit: (node: AnyNode) => boolean | void): void {
	// Not by recursion: generated code can nest deeper than the stack.
	const pending = [tree];
	for (let node; (node = pending.pop());) {
		if (visit(node) === false) continue;
		for (const value of Object.values(node)) {
			if (isNode(value)) pending.push(value);
			else if (Array.isArray(value)) for (const item of value) if (isNode(item)) pending.push(item);
		}
	}
}

function namesIn(pattern: AnyNode | null | undefined): string[] {
	switch (pattern?.type) {
		case 'Identifier':
			return [pattern.name];
		case 'ObjectPattern':
			return pattern.properties.flatMap((item) => namesIn(item.type === 'Property' ? item.value : item));
		case 'ArrayPattern':
			return pattern.elements.flatMap(namesIn);
		case 'AssignmentPattern':
			return namesIn(pattern.left);
		case 'RestElement':
			return namesIn(pattern.argument);
		default:
			return [];
	}
}

/** The names that a function or a block binds for its own inside. */
export function namesBoundBy(node: AnyNode): string[] {
	if ('params' in node && Array.isArray(node.params)) return node.params.flatMap(namesIn);
	if (node.type !== 'BlockStatement' && node.type !== 'Program') return [];
	return node.body.flatMap((statement) => {
		if (statement.type === 'FunctionDeclaration') return namesIn(statement.id);
		return statement.type === 'VariableDeclaration' ? statement.declarations.flatMap(({ id }) => namesIn(id)) : [];
	});
}

/** What a script tag makes global: the declarations at the top, and each `var` outside a function. Sorted. */
export function globalsDeclaredBy(tree: AnyNode): string[] {
	const top = new Set<AnyNode>(tree.type === 'Program' ? tree.body : []);
	const names: string[] = [];
	visitNodes(tree, (node) => {
		if ('declare' in node && node.declare) return false;
		if (node.type === 'VariableDeclaration' && (node.kind === 'var' || top.has(node))) {
			names.push(...node.declarations.flatMap(({ id }) => namesIn(id)));
		} else if (top.has(node) && /^(Function|Class|TSEnum)Declaration$/.test(node.type) && 'id' in node) {
			names.push(...namesIn(node.id));
		}
		return !/Function|Class|TSModule/.test(node.type);
	});
	return [...new Set(names)].sort();
}
