import type { Node, Program } from 'php-parser';
import { UserError } from '../disk/diagnostic.ts';
import { is, type NodeOf } from '../parsers/php/nodes.ts';
import { childrenOf, walkPhp } from '../parsers/php/walk.ts';

/** Where a theme lists its components: the array in `Theme::get_default_components()`. */
export interface ComponentList {
	namespace: string;
	/** The classes that the method creates, as they are written. */
	classes: string[];
	/** The offsets of the array's closing bracket, and of its last item if it has one. */
	close: number;
	last?: { start: number; end: number };
}

function nodesIn(root: Node | undefined): Node[] {
	const nodes: Node[] = [];
	if (root) walkPhp(root, (node) => nodes.push(node));
	return nodes;
}

/** The array of `return array( … );` or of `$components = array( … );`. */
function arrayIn(statement: Node): NodeOf<'array'> | undefined {
	const [first] = childrenOf(statement);
	const isAssigned = is(first, 'assign') && is(first.left, 'variable') && first.left.name === 'components';
	const value = is(statement, 'return') ? first : isAssigned ? first.right : undefined;
	return is(value, 'array') ? value : undefined;
}

export function findComponentList(program: Program | undefined, file: string): ComponentList {
	const nodes = nodesIn(program);
	const namespace = nodes.find((node) => is(node, 'namespace'));
	const method = nodes.filter((node) => is(node, 'method')).find(({ name }) => name.name === 'get_default_components');
	const list = method?.body?.children.map(arrayIn).find(Boolean);
	if (!namespace || !list?.loc) {
		throw new UserError({
			file,
			line: method?.loc?.start.line,
			message: 'There is no list of components here to add to.',
			hint: 'The class needs a namespace, and a get_default_components() that returns an array or assigns one to $components.',
		});
	}

	const last = list.items.at(-1)?.loc;
	return {
		namespace: String(namespace.name),
		classes: nodesIn(method).flatMap((node) => (is(node, 'new') && is(node.what, 'name') ? node.what.name : [])),
		close: list.loc.end.offset - 1,
		last: last ? { start: last.start.offset, end: last.end.offset } : undefined,
	};
}

const lineStart = (text: string, offset: number): number => text.lastIndexOf('\n', offset - 1) + 1;

const indentAt = (text: string, offset: number): string =>
	/^[ \t]*/.exec(text.slice(lineStart(text, offset)))?.[0] ?? '';

/** The text with one more item at the end of the list, laid out like its neighbours. Nothing else changes. */
export function appendToList(text: string, { close, last }: ComponentList, item: string): string {
	const insert = (into: string, at: number, added: string): string => into.slice(0, at) + added + into.slice(at);
	const closingLine = lineStart(text, close);
	const isOnOneLine = text.slice(closingLine, close).trim() !== '';
	if (isOnOneLine) return last ? insert(text, last.end, `, ${item}`) : insert(text, close, ` ${item} `);

	const indent = last ? indentAt(text, last.start) : `${indentAt(text, close)}\t`;
	const listed = insert(text, closingLine, `${indent}${item},${text.includes('\r\n') ? '\r\n' : '\n'}`);
	const hasComma = !last || /^(\s|\/\*[^]*?\*\/|(\/\/|#).*\r?\n)*,/.test(text.slice(last.end, close));
	return hasComma ? listed : insert(listed, last.end, ',');
}
