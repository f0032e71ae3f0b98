// `dev.scripts.define` and `.provide` in a classic script, which webpack does not see. Babel knows its scopes.
import type { NodePath, TransformOptions, types } from '@babel/core';
import { loadCommonJs } from '../../project/common-js.ts';
import type { SourceMap } from '../plugins/source-map.ts';
import type { Job, Script } from './job.ts';

type Code = Omit<Script, 'path'>;

function keyOf(key: types.Node, computed: boolean): string | undefined {
	if (key.type === 'StringLiteral') return key.value;
	return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** Such as `process.env.KEY` or `typeof window`, unless the script declares the name that it starts with. */
function freeName(node: types.Node, scope: NodePath['scope']): string | undefined {
	if (node.type === 'Identifier') return scope.getBinding(node.name) ? undefined : node.name;
	if (node.type === 'UnaryExpression' && node.operator === 'typeof') {
		const name = freeName(node.argument, scope);
		return name && `typeof ${name}`;
	}
	if (node.type !== 'MemberExpression' && node.type !== 'OptionalMemberExpression') return undefined;
	const key = keyOf(node.property, node.computed);
	const object = key && freeName(node.object, scope);
	return object && `${object}.${key}`;
}

function isWritten({ key, parent, parentPath }: NodePath): boolean {
	if (key === 'left') return /^(Assignment|ForIn|ForOf)/.test(parent.type);
	if (key === 'value') return parentPath?.parent.type === 'ObjectPattern';
	if (parent.type === 'UnaryExpression') return parent.operator === 'delete';
	return ['UpdateExpression', 'ArrayPattern', 'RestElement'].includes(parent.type);
}

/** Calls `visit` where the code reads a name that it does not declare, longest name first. */
function visitFreeNames(
	code: string,
	options: TransformOptions,
	visit: (name: string, at: NodePath) => void,
): ReturnType<typeof import('@babel/core').transformSync> {
	const Expression = (at: NodePath): void => {
		const isRead = !isWritten(at) && (at.node.type !== 'Identifier' || at.isReferencedIdentifier());
		const name = isRead && freeName(at.node, at.scope);
		if (name) visit(name, at);
	};
	return loadCommonJs('@babel/core').transformSync(code, {
		configFile: false,
		babelrc: false,
		browserslistConfigFile: false,
		sourceType: 'script',
		compact: false,
		plugins: [{ visitor: { Expression } }],
		...options,
	});
}

/** Spares most scripts from loading Babel. */
const mentions = (code: string, names: object): boolean =>
	Object.keys(names).some((name) => name.split(/[. ]/).every((part) => code.includes(part)));

/** The keys that `const { A, B } = value` takes. */
function keysTaken({ parent }: NodePath): (string | undefined)[] {
	if (parent.type !== 'VariableDeclarator' || parent.id.type !== 'ObjectPattern') return [];
	return parent.id.properties.map((one) => (one.type === 'ObjectProperty' ? keyOf(one.key, one.computed) : undefined));
}

/** The script with each defined name replaced by its value. */
export function withDefinedValues({ run, settings }: Job, script: Code): Code {
	const { define } = run.project.config.dev.scripts;
	if (!mentions(script.code, define)) return script;
	const { valueToNode } = loadCommonJs('@babel/core').types;
	const inputSourceMap = script.map && { version: 3, file: '', ...script.map };
	const options = { sourceMaps: !settings.prod, inputSourceMap } as TransformOptions;
	let isChanged = false;
	const result = visitFreeNames(script.code, options, (name, at) => {
		const keys = keysTaken(at);
		const isTakenApart = keys.length > 0 && keys.every((key) => Object.hasOwn(define, `${name}.${key}`));
		if (!isTakenApart && !Object.hasOwn(define, name)) return;
		const parts = keys.map((key) => [key, define[`${name}.${key}`]]);
		at.replaceWith(valueToNode(isTakenApart ? Object.fromEntries(parts) : define[name]));
		at.skip();
		isChanged = true;
	});
	if (!isChanged) return script;
	const { names = [], mappings = '' } = (result?.map ?? {}) as Partial<SourceMap>;
	return { code: result?.code ?? '', map: script.map && { ...script.map, names, mappings } };
}

/** The first provided name that the code uses without declaring it. */
export function providedNameIn({ run }: Job, code: string): string | undefined {
	const { provide } = run.project.config.dev.scripts;
	if (!mentions(code, provide)) return undefined;
	let found: string | undefined;
	visitFreeNames(code, { code: false }, (name) => {
		if (Object.hasOwn(provide, name)) found ??= name;
	});
	return found;
}
