// Where types and JSX are all that keep the browsers from running a script, Sucrase compiles it, and Babel is not loaded.
import type { Program } from 'acorn';
import { loadCommonJs } from '../../disk/packages.ts';
import { parseJavaScript, visitNodes } from '../../parsers/javascript.ts';
import { findBabelConfigs } from './babel-config.ts';
import { browserSupport } from './browser-support.ts';
import type { ScriptJob } from './job.ts';
import { isFromPackage, isTypeScript, mayHoldJsx } from './source.ts';

/** What has a meaning at run time, or may be read in another way by Sucrase. A match in a comment only costs time. */
const MORE_THAN_TYPES = [
	/\b(enum|namespace|module)\s+[\w$.]+\s*\{/,
	/\bconstructor\s*\([^{]*\b(public|private|protected|readonly|override)\b/,
	/\bimport\s*(\{\s*(type\b[^,}]*,?\s*)*\}|[\w$]+\s*=)|\bexport\s*=/,
	/\b(abstract|accessor|declare\s+(?!global\b))/,
];

/** Sucrase keeps the import of a type that the file exports again, and webpack would not find that export. */
function hasUnusedImport(tree: Program): boolean {
	const imports = tree.body.flatMap((node) => (node.type === 'ImportDeclaration' ? node.specifiers : []));
	const unused = new Set(imports.map(({ local }) => local.name));
	visitNodes(tree, (node) => {
		if (node.type === 'Identifier') unused.delete(node.name);
		return node.type !== 'ImportDeclaration';
	});
	return unused.size > 0;
}

/**
 * A file with types or JSX as plain JavaScript on the same lines, or nothing where Babel has to see it. Columns move, so a build
 * with source maps is left to Babel too.
 */
export function withoutBabel(job: ScriptJob, file: string, text: string): string | undefined {
	const isModule = /^\s*(import|export)\s/m.test(text);
	const hasJsx = mayHoldJsx(file) && /<\/[\w.]*>|\/>/.test(text);
	if (!job.settings.prod || isFromPackage(file) || !(hasJsx || isTypeScript(file))) return undefined;
	// JSX adds an import, which would make a module of a script.
	if (hasJsx && (!isModule || text.includes('@jsx'))) return undefined;
	if (isTypeScript(file) && MORE_THAN_TYPES.some((pattern) => pattern.test(text))) return undefined;
	const { edition, hasUnknownTransform } = browserSupport(job);
	if (hasUnknownTransform || findBabelConfigs(job, file).length > 0) return undefined;
	let code: string;
	try {
		({ code } = loadCommonJs('sucrase').transform(text, {
			transforms: [...(isTypeScript(file) ? ['typescript' as const] : []), ...(hasJsx ? ['jsx' as const] : [])],
			jsxRuntime: 'automatic',
			production: true,
			disableESTransforms: true,
		}));
	} catch {
		return undefined; // Babel reports what is a real mistake.
	}
	const tree = parseJavaScript(code, { ecmaVersion: edition });
	if (!tree || hasUnusedImport(tree)) return undefined;
	// A module whose imports and exports were all types would turn into a script.
	return tree.sourceType === 'module' || !/\b(import|export)\b/.test(text) ? code : undefined;
}
