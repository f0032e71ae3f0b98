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

const kind =
	(wanted: string, property?: string): Test =>
	(node) =>
		node.kind === wanted && (!property || node[property]);
const type =
	(wanted: string): Test =>
	(node, parent) =>
		is(node, 'typereference', 'name') &&
		node.name.toLowerCase() === wanted &&
		(parent as { type?: unknown }).type === node;
const isUnion = (node: Node | undefined): boolean => node?.kind === 'uniontype';

/** Attributes are not here: before PHP 8, one on a line of its own is a comment. */
const SYNTAX: [version: string, name: string, test: Test][] = [
	['7.1', 'A nullable type', (node) => node.nullable],
	['7.1', 'The type void', type('void')],
	['7.1', "A constant's visibility", kind('classconstant', 'visibility')],
	['7.1', 'Unpacking with []', kind('list', 'shortForm')],
	['7.1', 'Catching several types', (node) => node.kind === 'catch' && (node.what as Node[]).length > 1],
	['7.2', 'The type object', type('object')],
	['7.4', 'An arrow function', kind('arrowfunc')],
	['7.4', 'A typed property', kind('property', 'type')],
	['7.4', '??=', (node) => node.operator === '??='],
	['7.4', 'Spreading into an array', kind('entry', 'unpack')],
	['7.4', 'A number with _', (node) => is(node, 'number') && String(node.value).includes('_')],
	['8.0', 'match', kind('match')],
	['8.0', '?->', kind('nullsafepropertylookup')],
	['8.0', 'A named argument', kind('namedargument')],
	['8.0', 'A union type', isUnion],
	['8.0', 'A promoted property', kind('parameter', 'flags')],
	['8.0', 'The type mixed', type('mixed')],
	['8.0', 'The type static', type('static')],
	['8.0', 'catch with no variable', (node) => node.kind === 'catch' && !node.variable],
	['8.0', 'throw as an expression', (node, parent) => node.kind === 'throw' && is(parent, 'bin', 'retif', 'arrowfunc')],
	[
		'8.0',
		'::class on an object',
		(node, parent) =>
			is(parent, 'staticlookup') && is(parent.what, 'variable') && is(node, 'identifier') && node.name === 'class',
	],
	['8.1', 'enum', kind('enum')],
	['8.1', 'A readonly property', (node) => node.readonly],
	['8.1', 'The type never', type('never')],
	['8.1', 'An intersection type', kind('intersectiontype')],
	['8.1', 'A callable made with (...)', kind('variadicplaceholder')],
	['8.1', 'A final constant', kind('classconstant', 'final')],
	['8.1', 'new in a default value', (node, parent) => is(node, 'new') && is(parent, 'parameter', 'constant')],
	['8.1', 'A number with 0o', (node) => is(node, 'number') && /^0o/i.test(String(node.value))],
	['8.2', 'A readonly class', kind('class', 'isReadonly')],
	['8.2', 'An intersection inside a union', (node, parent) => node.kind === 'intersectiontype' && isUnion(parent)],
	['8.2', 'The type true', type('true')],
	['8.2', "A trait's constant", (node, parent) => is(node, 'classconstant') && is(parent, 'trait')],
	['8.3', 'A typed constant', kind('classconstant', 'type')],
	['8.4', 'A property hook', kind('propertyhook')],
	['8.4', 'Asymmetric visibility', (node) => node.visibilitySet ?? node.flagsSet],
	[
		'8.4',
		'Using new without parentheses',
		(node, parent) => is(node, 'new') && is(parent, 'propertylookup') && !node.parenthesizedExpression,
	],
	['8.5', '|>', (node) => is(node, 'bin') && node.type === '|>'],
];

/** The first use of each kind of newer syntax in a file. */
export function newerSyntax(tree: Program): Syntax[] {
	const found = new Map<string, Syntax>();
	walkPhp(tree, (node, ancestors) => {
		const parent = ancestors.at(-1);
		for (const [version, name, test] of SYNTAX) {
			if (test(node as Parameters<Test>[0], parent) && !found.has(name)) found.set(name, { node, version, name });
		}
	});
	return [...found.values()];
}
