// A script that imports and exports nothing is not bundled: a bundle's wrapper would hide its globals.
import type { AnyNode } from 'acorn';
import { type Diagnostic, UserError } from '../../disk/diagnostic.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { packageOf } from '../../disk/paths.ts';
import { globalsDeclaredBy, namesBoundBy, parseJavaScript, visitNodes } from '../../parsers/javascript.ts';
import type { Source } from '../entries/steps.ts';
import { type SourceMap, traceBack } from '../plugins/source-map.ts';
import { providedNameIn, undefinedVariables, withDefinedValues } from './free-names.ts';
import { type Compiled, isTypeScript, mayHoldJsx, type Script, type ScriptJob } from './job.ts';
import { babelDiagnostic, transpilationOf } from './transpile.ts';

/** JSX is among them because it imports React. */
const MODULE_SYNTAX = /^(Import|Export|JSX|TSExternalModuleReference|TSExportAssignment)/;
/** As most modules do, after any comments, which saves parsing them here. */
const STARTS_WITH_IMPORT = /^(\s|\/\/.*\n|\/\*([^*]|\*(?!\/))*\*\/)*import\s/;
const UMD_TEST = /\btypeof\s*\(?\s*(module|exports|require|define)\b/;

function parseAnyScript(file: string, text: string): AnyNode | undefined {
	const plain = isTypeScript(file) ? undefined : parseJavaScript(text, { ecmaVersion: 'latest' });
	if (plain) return plain;
	const { parse } = loadCommonJs('@babel/parser');
	const plugins = [isTypeScript(file) && 'typescript', mayHoldJsx(file) && 'jsx', 'decorators', 'estree'] as const;
	try {
		return parse(text, { sourceType: 'unambiguous', plugins: plugins.filter((name) => name !== false) })
			.program as unknown as AnyNode;
	} catch {
		return undefined; // Babel reports it, unless the theme's config teaches it this syntax.
	}
}

/** The CommonJS name that a node uses, as in `require(…)`, `module.exports` and `exports.name`. */
function commonJsName(node: AnyNode): string | undefined {
	const is = (part: AnyNode, name: string): boolean => part.type === 'Identifier' && part.name === name;
	if (node.type === 'CallExpression') return is(node.callee, 'require') ? 'require' : undefined;
	if (node.type !== 'MemberExpression') return undefined;
	if (is(node.object, 'module') && is(node.property, 'exports')) return 'module';
	return ['exports', 'require'].find((name) => is(node.object, name));
}

function isClassic(file: string, text: string): boolean {
	if (/\.m[jt]s$/i.test(file) || STARTS_WITH_IMPORT.test(text)) return false;
	const tree = parseAnyScript(file, text);
	if (tree?.type !== 'Program' || tree.sourceType === 'module') return false;
	let hasModuleSyntax = false;
	const used = new Set<string | undefined>();
	const bound = new Set<string | undefined>([undefined]);
	visitNodes(tree, (node) => {
		hasModuleSyntax ||= MODULE_SYNTAX.test(node.type);
		used.add(commonJsName(node));
		for (const name of namesBoundBy(node)) bound.add(name);
		// A library that asks whether CommonJS is there has a branch for a script tag too.
		const test = 'test' in node ? node.test : node.type === 'LogicalExpression' && node.left;
		return !test || !UMD_TEST.test(text.slice(test.start, test.end));
	});
	return !hasModuleSyntax && [...used].every((name) => bound.has(name));
}

const lineByLine = (text: string): string => `AAAA${';AACA'.repeat(text.split('\n').length - 1)}`;

async function transform(job: ScriptJob, source: Source): Promise<Omit<Script, 'path'>> {
	const { file, name, text } = source;
	const { stripped, babel: options } = await transpilationOf(job, source);
	const origin = { sources: [file], sourcesContent: [text] };
	if (!options) return stripped ?? { code: text, map: { ...origin, names: [], mappings: lineByLine(text) } };
	const babel = loadCommonJs('@babel/core');
	try {
		const result = await babel.transformAsync(stripped?.code ?? text, { ...options, sourceType: 'script' });
		const { externalDependencies = [] } = result as { externalDependencies?: Iterable<string> };
		for (const read of externalDependencies) job.reads.add(read);
		return { code: result?.code ?? '', map: result?.map ? { ...(result.map as SourceMap), ...origin } : undefined };
	} catch (error) {
		throw new UserError([await traceBack(babelDiagnostic(error, name, file), stripped?.map)]);
	}
}

/** A note that names the globals that a classic script loses in a bundle. `reason` follows "is bundled because". */
export function hiddenGlobalsNote(source: Source, reason: string): Diagnostic[] {
	const tree = isClassic(source.name, source.text) && parseAnyScript(source.name, source.text);
	const names = tree ? globalsDeclaredBy(tree) : [];
	if (names.length === 0) return [];
	const message = `This script is bundled because ${reason}, so these are not global: ${names.join(', ')}.`;
	const hint = `Where other scripts need one, add: window.${names[0]} = ${names[0]};`;
	return [{ severity: 'note', once: true, file: source.file, message, hint }];
}

/** That note for each of a bundle's classic scripts that uses a name from `dev.scripts.provide`. */
export async function providedNotes(job: ScriptJob): Promise<Diagnostic[]> {
	if (Object.keys(job.run.project.config.dev.scripts.provide).length === 0) return [];
	const notes = [];
	for (const source of job.sources.filter(({ name, text }) => isClassic(name, text))) {
		const name = providedNameIn(job, (await transform(job, source)).code);
		if (name) notes.push(...hiddenGlobalsNote(source, `it uses ${name} from dev.scripts.provide`));
	}
	return notes;
}

/**
 * Nothing, where the source needs bundling. That includes one that uses a provided name, and one to which the theme's
 * Babel config adds imports, as polyfills do.
 */
export async function compileClassic(job: ScriptJob, source: Source): Promise<Compiled | undefined> {
	if (!isClassic(source.name, source.text)) return undefined;
	const { code, map } = await transform(job, source);
	if (code !== source.text && /\brequire\(/.test(code) && !isClassic(job.output, code)) return undefined;
	if (providedNameIn(job, code)) return undefined;
	const packages = { [packageOf(source.file)]: Buffer.byteLength(code) };
	const scripts = [{ path: job.output, ...withDefinedValues(job, { code, map }), packages }];
	const diagnostics = undefinedVariables(job, source.file, source.text, source.name);
	return { scripts, media: [], sheets: [], dependencies: [], modules: [source.file], folders: [], diagnostics };
}
