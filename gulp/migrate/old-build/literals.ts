// Evaluates the parts of a JavaScript config that can be known without running it.
import path from 'node:path';
import type { CallExpression, Node } from '@babel/types';
import { loadCommonJs } from '../../disk/packages.ts';
import { type FileIndex, objectOf, readObject } from '../file-index.ts';
import { resolveImport } from '../imports.ts';

export interface Script {
	/** Every node, outer ones first. */
	nodes: Node[];
	/** A node's value. Anything unknown is `undefined`, also inside an array or an object. */
	valueOf: (node: Node | null | undefined) => unknown;
	/** The package that a variable, a `require()`, or a call of either refers to. */
	packageOf: (node: Node | null | undefined) => string | undefined;
}

function nodesOf(code: string): Node[] {
	const nodes: Node[] = [];
	const visit = (value: unknown): void => {
		if (Array.isArray(value)) return value.forEach(visit);
		if (typeof objectOf(value).type !== 'string') return;
		nodes.push(value as Node);
		Object.values(objectOf(value)).forEach(visit);
	};
	try {
		const lenient = { errorRecovery: true, allowReturnOutsideFunction: true, attachComment: false };
		visit(
			loadCommonJs('@babel/parser').parse(code, { ...lenient, sourceType: 'unambiguous', plugins: ['typescript'] })
				.program,
		);
	} catch {
		// A config that does not parse tells us nothing.
	}
	return nodes;
}

/** The last name in an expression: `c` for each of `c`, `a.b.c`, `'c'` and `a.c()`. */
export function nameOf(node: Node | null | undefined): string {
	if (node?.type === 'CallExpression' || node?.type === 'NewExpression') return nameOf(node.callee);
	if (node?.type === 'MemberExpression') return nameOf(node.property);
	return node?.type === 'Identifier' ? node.name : node?.type === 'StringLiteral' ? node.value : '';
}

export const isRequire = ({ callee }: CallExpression): boolean =>
	callee.type === 'Identifier' && callee.name === 'require';

const concatenated = (parts: unknown[], join = (texts: string[]) => texts.join('')): string | undefined =>
	parts.every((part) => typeof part === 'string') ? join(parts) : undefined;

/**
 * A config that switches between two builds assigns its variables again, and `reassigned` picks those later values.
 * `importers` stops an import cycle.
 */
export function readScript(fileIndex: FileIndex, file: string, reassigned = false, importers: string[] = []): Script {
	const nodes = nodesOf(fileIndex.read(file));
	const open = new Set<Node>();

	/** The nearest declaration before a use. Scopes are not tracked. */
	function bindingOf(use: Node): Node | null | undefined {
		const bound = nodes.flatMap((node) => {
			if (node.type === 'VariableDeclarator' && nameOf(node.id) === nameOf(use)) return node.init ?? [];
			if (node.type === 'ImportDeclaration')
				return node.specifiers.some(({ local }) => local.name === nameOf(use)) ? node : [];
			const isSet = reassigned && node.type === 'AssignmentExpression' && node.left.type === 'Identifier';
			return isSet && nameOf(node.left) === nameOf(use) ? node.right : [];
		});
		return bound.findLast(({ end }) => (end ?? 0) <= (use.start ?? 0)) ?? bound[0];
	}

	function exportOf(request: unknown): unknown {
		const target = typeof request === 'string' && request.startsWith('.') && path.posix.join(file, '..', request);
		const found = target && resolveImport(fileIndex, target, file);
		if (!found || importers.includes(found)) return undefined;
		if (found.endsWith('.json')) return readObject(fileIndex, found);
		const other = readScript(fileIndex, found, reassigned, [...importers, file]);
		const exported = other.nodes.flatMap((node) => {
			if (node.type === 'ExportDefaultDeclaration') return node.declaration;
			return node.type === 'AssignmentExpression' && nameOf(node.left) === 'exports' ? node.right : [];
		});
		return other.valueOf(exported.at(-1));
	}

	function evaluate(node: Node): unknown {
		switch (node.type) {
			case 'StringLiteral':
			case 'NumericLiteral':
			case 'BooleanLiteral':
				return node.value;
			case 'TemplateLiteral':
				return concatenated(
					node.quasis.flatMap(({ value, tail }, at) => [value.cooked, tail ? '' : valueOf(node.expressions[at])]),
				);
			case 'BinaryExpression':
				return node.operator === '+' ? concatenated([valueOf(node.left), valueOf(node.right)]) : undefined;
			case 'ArrayExpression':
				return node.elements.flatMap((item) =>
					item?.type === 'SpreadElement' ? valueOf(item.argument) : [valueOf(item)],
				);
			case 'ObjectExpression':
				return Object.fromEntries(
					node.properties.flatMap((one): [string, unknown][] => {
						if (one.type === 'SpreadElement') return Object.entries(objectOf(valueOf(one.argument)));
						const key = one.computed ? valueOf(one.key) : nameOf(one.key);
						return typeof key === 'string'
							? [[key, one.type === 'ObjectProperty' ? valueOf(one.value) : undefined]]
							: [];
					}),
				);
			case 'Identifier':
				return node.name === '__dirname' ? path.resolve(fileIndex.theme, file, '..') : valueOf(bindingOf(node));
			case 'MemberExpression':
				return objectOf(valueOf(node.object))[node.computed ? String(valueOf(node.property)) : nameOf(node)];
			case 'ImportDeclaration':
				return exportOf(node.source.value);
			case 'CallExpression': {
				const [name, given] = [nameOf(node), node.arguments.map(valueOf)];
				const home = path.resolve(fileIndex.theme, fileIndex.home);
				if (name === 'join' && given.length > 1) return concatenated(given, (parts) => path.join(...parts));
				if (name === 'resolve' || name === 'cwd') return concatenated(given, (parts) => path.resolve(home, ...parts));
				return isRequire(node) ? exportOf(given[0]) : undefined;
			}
			default:
				return undefined;
		}
	}

	const values = new Map<Node, unknown>();
	function valueOf(node: Node | null | undefined): unknown {
		if (!node) return undefined;
		// Set first, so that a value which depends on itself is unknown.
		if (!values.has(node)) values.set(node, undefined).set(node, evaluate(node));
		return values.get(node);
	}

	function packageOf(node: Node | null | undefined): string | undefined {
		if (node?.type === 'ImportDeclaration') return node.source.value;
		if (node?.type === 'StringLiteral') return node.value;
		if (node?.type === 'CallExpression') return packageOf(isRequire(node) ? node.arguments[0] : node.callee);
		if (node?.type !== 'Identifier' || open.has(node)) return undefined;
		const found = open.add(node) && packageOf(bindingOf(node));
		open.delete(node);
		return found;
	}
	return { nodes, valueOf, packageOf };
}

/** The values of all properties whose name matches, at any depth. */
export const propertiesOf = ({ nodes, valueOf }: Script, name: RegExp): unknown[] =>
	nodes.flatMap((node) => (node.type === 'ObjectProperty' && name.test(nameOf(node.key)) ? [valueOf(node.value)] : []));
