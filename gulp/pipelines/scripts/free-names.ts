// `dev.scripts.define` and `.provide` in a classic script, which webpack does not see. Babel knows its scopes.
import type { NodePath, TransformOptions, types } from '@babel/core';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { isInNodeModules } from '../../disk/paths.ts';
import type { SourceMap } from '../plugins/source-map.ts';
import { definedValues } from './import-settings.ts';
import { isTypeScript, mayHoldJsx, type Script, type ScriptJob } from './job.ts';

type Code = Omit<Script, 'path'>;

function keyOf(key: types.Node, computed: boolean): string | undefined {
	if (key.type === 'StringLiteral') return key.value;
	return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** TypeScript's `declare` only promises that a name is there. */
function isDeclared(name: string, scope: NodePath['scope']): boolean {
	const binding = scope.getBinding(name);
	return Boolean(binding) && !(binding?.path.parent as { declare?: boolean }).declare;
}

/** Such as `process.env.KEY` or `typeof window`, unless the script declares the name that it starts with. */
function freeName(node: types.Node, scope: NodePath['scope']): string | undefined {
	if (node.type === 'Identifier') return isDeclared(node.name, scope) ? undefined : node.name;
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
export function withDefinedValues(job: ScriptJob, script: Code): Code {
	const mode = job.settings.prod ? 'production' : 'development';
	const define: Record<string, unknown> = { 'process.env.NODE_ENV': mode, ...definedValues(job) };
	if (!mentions(script.code, define)) return script;
	const { valueToNode } = loadCommonJs('@babel/core').types;
	const inputSourceMap = script.map && { version: 3, file: '', ...script.map };
	const options = { sourceMaps: job.settings.maps, inputSourceMap } as TransformOptions;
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
export function providedNameIn({ run }: ScriptJob, code: string): string | undefined {
	const { provide } = run.project.config.dev.scripts;
	if (!mentions(code, provide)) return undefined;
	let found: string | undefined;
	visitFreeNames(code, { code: false }, (name) => {
		if (Object.hasOwn(provide, name)) found ??= name;
	});
	return found;
}

/** A browser has no `process`, so reading a variable of it that nothing defines stops the script. */
export function undefinedVariables({ run }: ScriptJob, file: string, text: string, name = file): Diagnostic[] {
	const { define, provide } = run.project.config.dev.scripts;
	const isDefined = (variable: string): boolean =>
		['process', 'process.env', variable].some((key) => key in define || key in provide) ||
		variable === 'process.env.NODE_ENV';
	const mentioned = text.match(/\bprocess\.env\b(\.[\w$]+)?/g) ?? [];
	if (mentioned.every(isDefined) || /\btypeof\s*\(?\s*process\b/.test(text)) return [];
	const found = new Map<string, Diagnostic>();
	const plugins = [isTypeScript(name) && 'typescript', mayHoldJsx(name) && 'jsx', 'decorators'].filter(Boolean);
	const options = { code: false, sourceType: 'unambiguous', parserOpts: { plugins } } as TransformOptions;
	const visit = (read: string, at: NodePath): void => {
		const variables = read === 'process.env' ? keysTaken(at).map((key) => `${read}.${key}`) : [read];
		for (const variable of variables.filter((one) => /^process\.env\.[^.]+$/.test(one) && !isDefined(one))) {
			if (found.has(variable) || at.findParent((around) => around.isTryStatement())) continue;
			const { line, column = 0 } = at.node.loc?.start ?? {};
			// A function of a package may be one that only Node calls.
			const mayNotRun = isInNodeModules(file) && at.getFunctionParent();
			const message = `${variable} does not exist in a browser, so the script stops here.`;
			const hint = 'Give it a value in dev.scripts.define.';
			found.set(variable, { severity: mayNotRun ? 'note' : 'warning', file, line, column: column + 1, message, hint });
		}
	};
	try {
		visitFreeNames(text, options, visit);
	} catch {
		// The compiler reports a syntax error.
	}
	return [...found.values()];
}
