// Where types are all that keeps the browsers from running a script, Sucrase takes them out in a tenth of Babel's time.
import type { Program } from 'acorn';
import { loadCommonJs } from '../../project/common-js.ts';
import { findBabelConfigs } from './babel-config.ts';
import { browserSupport } from './browser-support.ts';
import type { Job } from './job.ts';
import { isTypeScript, mayHoldJsx } from './source.ts';
import { parseJavaScript, visitNodes } from './syntax.ts';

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
 * A TypeScript file as plain JavaScript on the same lines, or nothing where Babel has to see it. Columns move, so a build
 * with source maps is left to Babel too.
 */
export function withoutTypes(job: Job, file: string, text: string): string | undefined {
	if (!job.settings.prod || !isTypeScript(file) || mayHoldJsx(file)) return undefined;
	const { edition, hasUnknownTransform } = browserSupport(job);
	if (hasUnknownTransform || MORE_THAN_TYPES.some((pattern) => pattern.test(text))) return undefined;
	if (findBabelConfigs(job, file).length > 0) return undefined;
	let code: string;
	try {
		({ code } = loadCommonJs('sucrase').transform(text, { transforms: ['typescript'], disableESTransforms: true }));
	} catch {
		return undefined; // Babel reports what is a real mistake.
	}
	const tree = parseJavaScript(code, { ecmaVersion: edition });
	if (!tree || hasUnusedImport(tree)) return undefined;
	// A module whose imports and exports were all types would turn into a script.
	return tree.sourceType === 'module' || !/\b(import|export)\b/.test(text) ? code : undefined;
}
