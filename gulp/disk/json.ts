import { isDeepStrictEqual } from 'node:util';
import type { Node, ParseError, ParseOptions } from 'jsonc-parser';
import { positionAt, UserError } from './diagnostic.ts';
import { LIMITS } from './limits.ts';

export type KeyPath = (string | number)[];

export const isObject = (value: unknown): value is Record<string, unknown> =>
	typeof value === 'object' && value !== null && !Array.isArray(value);

export const valueAt = (root: unknown, keys: KeyPath): unknown =>
	keys.reduce((value, key) => (value as Record<string | number, unknown> | undefined)?.[key], root);

interface JsonError {
	message: string;
	line: number;
	column: number;
	hint?: string;
}

/** Asked first, since jsonc-parser and most code that walks a value would run out of stack. */
function tooDeep(text: string): JsonError | undefined {
	let depth = 0;
	// No pattern spans a string, which may be megabytes of Base64.
	let closer: string | undefined;
	for (const { 0: token, index } of text.matchAll(/\\.|\/[/*]|\*\/|["\n[\]{}]/g)) {
		if (closer) closer = token === closer ? undefined : closer;
		else if (token === ']' || token === '}') depth--;
		else if (token !== '[' && token !== '{') closer = { '"': '"', '//': '\n', '/*': '*/' }[token];
		else if (++depth > LIMITS.jsonDepth) {
			const message = `This JSON is nested over ${LIMITS.jsonDepth} deep, which is the limit of PHP too.`;
			return { message, ...positionAt(text, index) };
		}
	}
	return undefined;
}

/** The value of a text that is strict JSON, as WordPress reads it, or else nothing. */
export function strictValue(text: string): unknown {
	try {
		return tooDeep(text) ? undefined : (JSON.parse(text) as unknown);
	} catch {
		return undefined;
	}
}

async function read(text: string, options: ParseOptions): Promise<{ value?: unknown; error?: JsonError }> {
	const error = tooDeep(text);
	if (error) return { error };
	const { parse, printParseErrorCode } = await import('jsonc-parser');
	const errors: ParseError[] = [];
	const value: unknown = parse(text, errors, options);
	const [first] = errors;
	if (!first) return { value };
	const reason = text.trim() ? printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&') : 'the file is empty';
	const message = `This is not valid JSON: ${reason.toLowerCase()}.`;
	const hint = reason.includes('Escape') ? 'Write a backslash in a string as two: "\\\\".' : undefined;
	return { error: { message, hint, ...positionAt(text, first.offset) } };
}

/** Why a text has no `strictValue`. */
export const strictError = async (text: string): Promise<JsonError> =>
	(await read(text, { disallowComments: true })).error ?? { message: 'This is not valid JSON.', line: 1, column: 1 };

/** Parses JSON as people write it, comments and trailing commas included. An empty file is an empty object, if it may be. */
export async function parseJson(text: string, file: string, { mayBeEmpty = true } = {}): Promise<unknown> {
	const strict = strictValue(text);
	if (strict !== undefined) return strict;
	const { value, error } = await read(text, { allowTrailingComma: true, allowEmptyContent: mayBeEmpty });
	if (error) throw new UserError({ file, ...error });
	return value ?? {};
}

/** Where a key stands in a JSON text, or else the nearest key around it. */
export async function positionOfKey(text: string, keys: KeyPath): Promise<{ line: number; column: number }> {
	const { parseTree, findNodeAtLocation } = await import('jsonc-parser');
	const tree = tooDeep(text) ? undefined : parseTree(text, [], { allowTrailingComma: true });
	for (let depth = keys.length; tree && depth > 0; depth--) {
		const node = findNodeAtLocation(tree, keys.slice(0, depth));
		if (node) return positionAt(text, (node.parent?.type === 'property' ? node.parent : node).offset);
	}
	return positionAt(text, tree?.offset ?? 0);
}

/** The keys whose value is lost, since their object has the same key again further down. */
export async function overriddenKeys(text: string): Promise<{ keys: KeyPath; line: number; column: number }[]> {
	// Strict JSON that keeps all of its strings has lost no key, and most runs then load no parser.
	const quotesIn = (json: string): number => json.replace(/\\./g, '').split('"').length;
	const strict = strictValue(text);
	if (strict !== undefined && quotesIn(JSON.stringify(strict)) === quotesIn(text)) return [];
	const { parseTree, getNodePath, getNodeValue } = await import('jsonc-parser');
	const lostIn = ({ type, children = [] }: Node): Node[] => {
		if (type !== 'object') return children.flatMap(lostIn);
		const last = new Map(children.map(({ children: [key, value] = [] }) => [key?.value as unknown, value]));
		return children.flatMap(({ children: [key, value] = [] }) => {
			const winner = last.get(key?.value);
			if (!key || !value || !winner) return [];
			if (winner === value) return lostIn(value);
			return isDeepStrictEqual(getNodeValue(value), getNodeValue(winner)) ? [] : [key];
		});
	};
	const tree = parseTree(text, [], { allowTrailingComma: true });
	return (tree ? lostIn(tree) : []).map((key) => ({ keys: getNodePath(key), ...positionAt(text, key.offset) }));
}
