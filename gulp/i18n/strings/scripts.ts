import path from 'node:path';
import type { ParserPlugin } from '@babel/parser';
import type { CallExpression, File, Node, OptionalCallExpression } from '@babel/types';
import { messageOf, UserError } from '../../disk/diagnostic.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { type Occurrence, SCRIPT_FUNCTIONS } from '../gettext.ts';
import { type Call, withNotes } from './translator-comments.ts';

type CallNode = CallExpression | OptionalCallExpression;

function parseScript(file: string, code: string): File {
	const { parse } = loadCommonJs('@babel/parser');
	const extension = path.extname(file);
	const plugins: ParserPlugin[] = ['decorators-legacy', 'deprecatedImportAssert'];
	if (extension.includes('ts')) plugins.push('typescript');
	// In plain TypeScript, `<T>value` is a cast.
	if (!extension.endsWith('ts')) plugins.push('jsx');
	try {
		return parse(code, { sourceType: 'unambiguous', errorRecovery: true, attachComment: false, plugins });
	} catch (error) {
		const { line, column = 0 } = (error as { loc?: { line: number; column: number } }).loc ?? {};
		const reason = messageOf(error).replace(/\.? \(\d+:\d+\)$/, '');
		const message = `This script does not parse, so its strings cannot be extracted: ${reason}.`;
		throw new UserError({ file, line, column: column + 1, message });
	}
}

function* nodesIn(root: Node): Generator<Node> {
	const pending: unknown[] = [root];
	while (pending.length > 0) {
		const value = pending.pop();
		if (typeof value !== 'object' || value === null) continue;
		if ('type' in value) yield value as Node;
		else if (!Array.isArray(value)) continue;
		for (const child of Object.values(value)) pending.push(child);
	}
}

function literalValue(node: Node | undefined): string | undefined {
	switch (node?.type) {
		case 'StringLiteral':
			return node.value;
		case 'TemplateLiteral':
			return node.expressions.length === 0 ? node.quasis[0]?.value.cooked : undefined;
		case 'TSAsExpression':
		case 'TSSatisfiesExpression':
		case 'TSTypeAssertion':
			return literalValue(node.expression);
		case 'BinaryExpression': {
			const right = node.operator === '+' ? literalValue(node.right) : undefined;
			const left = right === undefined ? undefined : literalValue(node.left);
			return left === undefined ? undefined : left + right;
		}
		default:
			return undefined;
	}
}

/** The name in `__`, `wp.i18n.__`, `i18n['__']`, and in webpack's `(0, i18n.__)` and `Object(i18n.__)`. */
function nameOf(node: Node | undefined): string | undefined {
	switch (node?.type) {
		case 'Identifier':
			return node.name;
		case 'MemberExpression':
		case 'OptionalMemberExpression':
			return node.computed ? literalValue(node.property) : nameOf(node.property);
		case 'SequenceExpression':
			return nameOf(node.expressions.at(-1));
		case 'CallExpression':
			return nameOf(node.callee) === 'Object' ? nameOf(node.arguments[0]) : undefined;
		case 'TSNonNullExpression':
			return nameOf(node.expression);
		default:
			return undefined;
	}
}

/** The local name and the real one in `import { __ as t }`, `const { __: t } = wp.i18n` and `const t = wp.i18n.__`. */
function aliasesIn(node: Node): [Node, Node | undefined][] {
	if (node.type === 'ImportSpecifier') return [[node.local, node.imported]];
	if (node.type === 'VariableDeclarator') return [[node.id, node.init ?? undefined]];
	if (node.type !== 'ObjectPattern') return [];
	return node.properties.flatMap((property) => ('key' in property ? [[property.value, property.key]] : []));
}

function readCall(node: CallNode, name: string, domain: string): Call {
	const parameters = SCRIPT_FUNCTIONS.get(name) ?? [];
	const values = parameters.map((_, index) => literalValue(node.arguments[index]));
	const span = { start: node.arguments[0]?.start ?? node.start ?? 0, end: node.end ?? 0 };
	const [text] = values;
	const isFixed = parameters.every((parameter, index) => parameter === 'number' || values[index] !== undefined);
	if (!text || !isFixed || values.at(-1) !== domain) return span;
	const [context, plural] = [values[parameters.indexOf('context')], values[parameters.indexOf('plural')]];
	const { line = 1, column = 0 } = node.loc?.start ?? {};
	return { ...span, occurrence: { text, context, plural, line, column: column + 1, language: 'js' } };
}

/** The strings of a text domain in JavaScript, JSX or TypeScript. */
export async function scriptStrings(file: string, code: string, domain: string): Promise<Occurrence[]> {
	// Most modules and every library fail this test, which spares parsing them.
	if (!code.includes(domain) || !/\b(__|_x|_nx?)\b/.test(code)) return [];
	const { program, comments } = parseScript(file, code);
	const functions = new Map([...SCRIPT_FUNCTIONS.keys()].map((name) => [name, name]));
	const nodes: CallNode[] = [];
	for (const node of nodesIn(program)) {
		if (node.type === 'CallExpression' || node.type === 'OptionalCallExpression') nodes.push(node);
		for (const [local, original] of aliasesIn(node)) {
			const name = nameOf(original) ?? '';
			if (local.type === 'Identifier' && SCRIPT_FUNCTIONS.has(name)) functions.set(local.name, name);
		}
	}
	const calls: Call[] = [];
	const evaluated: Occurrence[] = [];
	for (const node of nodes.reverse()) {
		const called = nameOf(node.callee) ?? '';
		const name = functions.get(called);
		if (name) calls.push(readCall(node, name, domain));
		// A development build of webpack keeps each module in a string.
		const inner = called === 'eval' ? await scriptStrings(file, literalValue(node.arguments[0]) ?? '', domain) : [];
		evaluated.push(...inner.map((found) => ({ ...found, line: node.loc?.start.line, column: undefined })));
	}
	const spans = (comments ?? []).map(({ start = 0, end = 0 }) => ({ start, end }));
	return [...withNotes(code, calls, spans), ...evaluated];
}
