import type * as Php from 'php-parser';
import { UserError } from '../project/diagnostic.ts';

/** Where a theme lists its components: the array in `Theme::get_default_components()`. */
export interface ComponentList {
	namespace: string;
	/** The classes that the method creates, as they are written. */
	classes: string[];
	/** The offsets of the array's closing bracket, and of its last item if it has one. */
	close: number;
	last?: { start: number; end: number };
}

function* descendants(value: unknown): Generator<Php.Node> {
	if (typeof value !== 'object' || value === null) return;
	if ('kind' in value) yield value as Php.Node;
	for (const child of Object.values(value)) yield* descendants(child);
}

const allOf = <Node extends Php.Node>(kind: string, root: unknown): Node[] =>
	[...descendants(root)].filter((node): node is Node => node.kind === kind);

const nameOf = (name: unknown): string => (typeof name === 'string' ? name : String((name as Php.Identifier).name));

/** The array of `return array( … );` or of `$components = array( … );`. */
function arrayIn(statement: Php.Node): Php.Array | undefined {
	const assignment = (statement as Php.ExpressionStatement).expression as Php.Assign | undefined;
	const assigned = assignment?.kind === 'assign' && nameOf(assignment.left) === 'components' ? assignment.right : null;
	const value = statement.kind === 'return' ? (statement as Php.Return).expr : assigned;
	return value?.kind === 'array' ? (value as Php.Array) : undefined;
}

export function findComponentList(program: Php.Program | undefined, file: string): ComponentList {
	const [namespace] = allOf<Php.Namespace>('namespace', program);
	const method = allOf<Php.Method>('method', program).find(({ name }) => nameOf(name) === 'get_default_components');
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
		namespace: namespace.name,
		classes: allOf<Php.New>('new', method).map(({ what }) => nameOf(what)),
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
