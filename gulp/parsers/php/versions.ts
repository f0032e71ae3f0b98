// The syntax that came after PHP 7.0, by the version that brought it.
import type { Node, Program } from 'php-parser';
import { is } from './nodes.ts';
import { walkPhp } from './walk.ts';

export interface Syntax {
	node: Node;
	/** Such as `8.1`. */
	version: string;
	name: string;
}

type Test = (node: Node & Record<string, unknown>, parent: Node | undefined) => unknown;

const has =
	(property: string): Test =>
	(node) =>
		node[property];
const named =
	(wanted: string): Test =>
	(node, parent) =>
		String(node.name).toLowerCase() === wanted && (parent as { type?: unknown }).type === node;

const TYPE = 'typereference name';
const TYPED = 'parameter property classconstant function method closure arrowfunc';

/** Attributes are not here: before PHP 8, one on a line of its own is a comment. */
const SYNTAX: [version: string, name: string, kinds: string, test?: Test][] = [
	['7.1', 'A nullable type', TYPED, has('nullable')],
	['7.1', 'The type void', TYPE, named('void')],
	['7.1', "A constant's visibility", 'classconstant', has('visibility')],
	['7.1', 'Unpacking with []', 'list', has('shortForm')],
	['7.1', 'Catching several types', 'catch', (node) => (node.what as Node[]).length > 1],
	['7.2', 'The type object', TYPE, named('object')],
	['7.4', 'An arrow function', 'arrowfunc'],
	['7.4', 'A typed property', 'property', has('type')],
	['7.4', '??=', 'assign', (node) => node.operator === '??='],
	['7.4', 'Spreading into an array', 'entry', has('unpack')],
	['7.4', 'A number with _', 'number', (node) => String(node.value).includes('_')],
	['8.0', 'match', 'match'],
	['8.0', '?->', 'nullsafepropertylookup'],
	['8.0', 'A named argument', 'namedargument'],
	['8.0', 'A union type', 'uniontype'],
	['8.0', 'A promoted property', 'parameter', has('flags')],
	['8.0', 'The type mixed', TYPE, named('mixed')],
	['8.0', 'The type static', TYPE, named('static')],
	['8.0', 'catch with no variable', 'catch', (node) => !node.variable],
	['8.0', 'throw as an expression', 'throw', (_, parent) => is(parent, 'bin', 'retif', 'arrowfunc')],
	[
		'8.0',
		'::class on an object',
		'identifier',
		(node, parent) => node.name === 'class' && is(parent, 'staticlookup') && is(parent.what, 'variable'),
	],
	['8.1', 'enum', 'enum'],
	['8.1', 'A readonly property', 'property parameter', has('readonly')],
	['8.1', 'The type never', TYPE, named('never')],
	['8.1', 'An intersection type', 'intersectiontype'],
	['8.1', 'A callable made with (...)', 'variadicplaceholder'],
	['8.1', 'A final constant', 'classconstant', has('final')],
	['8.1', 'new in a default value', 'new', (_, parent) => is(parent, 'parameter', 'constant')],
	['8.1', 'A number with 0o', 'number', (node) => /^0o/i.test(String(node.value))],
	['8.2', 'A readonly class', 'class', has('isReadonly')],
	['8.2', 'An intersection inside a union', 'intersectiontype', (_, parent) => parent?.kind === 'uniontype'],
	['8.2', 'The type true', TYPE, named('true')],
	['8.2', "A trait's constant", 'classconstant', (_, parent) => is(parent, 'trait')],
	['8.3', 'A typed constant', 'classconstant', has('type')],
	['8.4', 'A property hook', 'propertyhook'],
	['8.4', 'Asymmetric visibility', 'propertystatement parameter', (node) => node.visibilitySet ?? node.flagsSet],
	[
		'8.4',
		'Using new without parentheses',
		'new',
		(node, parent) => is(parent, 'propertylookup') && !node.parenthesizedExpression,
	],
	['8.5', '|>', 'bin', (node) => node.type === '|>'],
];

const rowsByKind = new Map<string, typeof SYNTAX>();

function rowsFor({ kind }: Node): typeof SYNTAX {
	let rows = rowsByKind.get(kind);
	if (!rows) rowsByKind.set(kind, (rows = SYNTAX.filter(([, , kinds]) => kinds.split(' ').includes(kind))));
	return rows;
}

/** The first use of each kind of newer syntax in a file. */
export function newerSyntax(tree: Program): Syntax[] {
	const found = new Map<string, Syntax>();
	walkPhp(tree, (node, ancestors) => {
		for (const [version, name, , test] of rowsFor(node)) {
			if (found.has(name) || (test && !test(node as Parameters<Test>[0], ancestors.at(-1)))) continue;
			found.set(name, { node, version, name });
		}
	});
	return [...found.values()];
}
