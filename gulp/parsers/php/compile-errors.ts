// What has PHP's grammar, so that php-parser takes it, and still stops PHP as it compiles the file.
import type { Node, Program } from 'php-parser';
import { importsOf } from './names.ts';
import { is } from './nodes.ts';
import { walkPhp } from './walk.ts';

export type CompileError = [node: Node, message: string];

const LOOPS = ['for', 'foreach', 'while', 'do', 'switch'];

const isFunction = (node: Node): boolean => is(node, 'function', 'method', 'closure', 'arrowfunc');

const isParenthesized = (node: Node): boolean => 'parenthesizedExpression' in node;

/** What a node declares for the rest of the list that it stands in: a phrase for each name. */
function declaredBy(node: Node): string[] {
	if (is(node, 'function', 'method')) return [`${node.kind} ${node.name.name}()`];
	if (is(node, 'class', 'interface', 'trait', 'enum')) return [`class ${node.name?.name}`];
	if (is(node, 'usegroup')) return importsOf(node).map(({ type, alias }) => `imported ${type} ${alias}`);
	if (is(node, 'propertystatement')) return node.properties.map(({ name }) => `property $${name.name}`);
	if (is(node, 'classconstant')) return node.constants.map(({ name }) => `constant ${name.name}`);
	return is(node, 'parameter') ? [`parameter $${node.name.name}`] : [];
}

function* duplicates(list: readonly Node[]): Generator<CompileError> {
	const seen = new Set<string>();
	for (const node of list) {
		// A class is declared when its line runs, which a `return` before it can prevent.
		if (node.kind === 'return') return;
		for (const phrase of declaredBy(node)) {
			const key = /\$|const/.test(phrase) ? phrase : phrase.toLowerCase();
			if (seen.has(key)) yield [node, `the ${phrase} is declared twice`];
			seen.add(key);
		}
	}
}

function* misplacedOpenings({ children }: Program): Generator<CompileError> {
	const isShebang = (node: Node): boolean => is(node, 'inline') && /^#!.*\r?\n$/.test(node.value);
	const statements = children.filter((node) => node.kind !== 'noop' && !isShebang(node));
	const firstCode = statements.findIndex(({ kind }) => kind !== 'declare');
	const namespace = statements.find(({ kind }) => kind === 'namespace');
	if (namespace && statements[firstCode] !== namespace) {
		yield [namespace, 'nothing may come before the namespace, not even a space or a byte-order mark before "<?php"'];
	}
	const late = firstCode < 0 ? [] : statements.slice(firstCode);
	for (const node of late.flatMap((statement) => (is(statement, 'namespace') ? statement.children : statement))) {
		if (is(node, 'declare') && node.directives.some(({ key }) => key.name === 'strict_types')) {
			yield [node, 'strict_types must be the very first statement'];
		}
	}
}

function errorInMethod(node: Node, owner: Node | undefined): string | undefined {
	const isMisplaced = is(node, 'method') && node.isAbstract && is(owner, 'class') && !owner.isAbstract;
	return isMisplaced ? `${node.name.name}() is abstract, and its class is not` : undefined;
}

function errorInJump(node: Node, ancestors: readonly Node[]): string | undefined {
	if (!is(node, 'break', 'continue', 'return')) return undefined;
	const start = ancestors.findLastIndex(isFunction);
	if (!is(node, 'return')) {
		const loops = ancestors.slice(start + 1).filter(({ kind }) => LOOPS.includes(kind));
		return loops.length < Number(node.level?.value ?? 1) ? `this "${node.kind}" has no loop to leave` : undefined;
	}
	const owner = ancestors[start];
	const type: Node | undefined = is(owner, 'function', 'method', 'closure') ? owner.type : undefined;
	const isVoid = is(type, 'typereference') && type.name.toLowerCase() === 'void';
	return isVoid && node.expr ? 'a void function cannot return a value' : undefined;
}

function errorInExpression(node: Node): string | undefined {
	if (is(node, 'isset') && node.variables.some((value) => is(value, 'call', 'bin', 'string', 'name'))) {
		return 'isset() takes variables, not the result of an expression';
	}
	if (is(node, 'assign') && is(node.left, 'call')) return 'the result of a call cannot be assigned to';
	if (is(node, 'assign') && node.operator === '=' && is(node.left, 'variable') && node.left.name === 'this') {
		return '$this cannot be assigned to';
	}
	if (is(node, 'retif') && is(node.test, 'retif') && !isParenthesized(node.test)) {
		if (node.trueExpr || node.test.trueExpr) return 'since PHP 8, a ternary inside another needs parentheses';
	}
	return is(node, 'cast') && /real|unset/i.test(node.raw) ? `PHP 8 has no ${node.raw} cast` : undefined;
}

/** The common mistakes that PHP reports as fatal before it runs a line of the file. */
export function compileErrors(tree: Program): CompileError[] {
	const errors = [...misplacedOpenings(tree), ...duplicates(tree.children)];
	walkPhp(tree, (node, ancestors) => {
		if (is(node, 'namespace')) errors.push(...duplicates(node.children));
		else if (is(node, 'class', 'interface', 'trait', 'enum')) errors.push(...duplicates(node.body));
		else if (is(node, 'function', 'method', 'closure', 'arrowfunc')) errors.push(...duplicates(node.arguments));
		const message = errorInMethod(node, ancestors.at(-1)) ?? errorInJump(node, ancestors) ?? errorInExpression(node);
		if (message) errors.push([node, message]);
	});
	return errors;
}
