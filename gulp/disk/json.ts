import type { ParseError } from 'jsonc-parser';
import { positionAt, UserError } from './diagnostic.ts';

export type KeyPath = (string | number)[];

export const isObject = (value: unknown): value is Record<string, unknown> =>
	typeof value === 'object' && value !== null && !Array.isArray(value);

export const valueAt = (root: unknown, keys: KeyPath): unknown =>
	keys.reduce((value, key) => (value as Record<string | number, unknown> | undefined)?.[key], root);

/** Parses JSON as people write it, comments and trailing commas included. An empty file is an empty object. */
export async function parseJson(text: string, file: string): Promise<unknown> {
	try {
		return JSON.parse(text) as unknown;
	} catch {
		const { parse, printParseErrorCode } = await import('jsonc-parser');
		const errors: ParseError[] = [];
		const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
		const [first] = errors;
		if (!first) return value ?? {};
		const reason = printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&');
		throw new UserError({
			file,
			...positionAt(text, first.offset),
			message: `This is not valid JSON: ${reason.toLowerCase()}.`,
			hint: reason.includes('Escape') ? 'Write a backslash in a string as two: "\\\\".' : undefined,
		});
	}
}

/** Where a key stands in a JSON text, or else the nearest key around it. */
export async function positionOfKey(text: string, keys: KeyPath): Promise<{ line: number; column: number }> {
	const { parseTree, findNodeAtLocation } = await import('jsonc-parser');
	const tree = parseTree(text, [], { allowTrailingComma: true });
	for (let depth = keys.length; tree && depth > 0; depth--) {
		const node = findNodeAtLocation(tree, keys.slice(0, depth));
		if (node) return positionAt(text, (node.parent?.type === 'property' ? node.parent : node).offset);
	}
	return positionAt(text, tree?.offset ?? 0);
}
