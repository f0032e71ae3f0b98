// Finds what a source imports. It matches text and compiles nothing, because it must work on Sass, Less and TypeScript
// before any package is installed or any config exists.
import { posix } from 'node:path';
import { withoutComments } from '../engine/resemblance.ts';
import { type FileIndex, languageOf } from './file-index.ts';

interface Imports {
	files: string[];
	/** Imports that are not files of the theme: packages, or files on a load path. */
	others: string[];
}

const IN_SCRIPT = /(?:\bfrom|\bimport\s*\(?|\brequire\s*\()\s*(['"])([^'"\n]+)\1/g;
const IN_SHEET = /@(?:import|use|forward)\s+(?:\(\w+\)\s*)?((?:(?:url\([^)]*\)|"[^"]*"|'[^']*')\s*,?\s*)+|[\w./-]+)/g;
const ENDINGS = {
	styles: ['', '.scss', '.sass', '.css', '.pcss', '.less'],
	scripts: ['', '.js', '.jsx', '.ts', '.tsx', '.mjs', '.cjs', '.es6', '.json'],
};

function requestsOf(code: string, isSheet: boolean): string[] {
	if (!isSheet) return [...code.matchAll(IN_SCRIPT)].map(([, , request = '']) => request);
	const items = [...code.matchAll(IN_SHEET)].flatMap(([, list = '']) => list.split(','));
	return items
		.map((item) => item.replace(/url\(|[)'"]/g, '').trim())
		.filter((item) => !/^(\w+:)?\/\/|^sass:|^$/.test(item));
}

/** The file that an import means. The import may leave out the extension, a partial's `_`, or `/index`. */
export function resolveImport({ files }: FileIndex, target: string, importer: string): string | undefined {
	const stems = [target, target.replace(/[^/]*$/, '_$&'), `${target}/index`, `${target}/_index`];
	const endings = ENDINGS[languageOf(importer) ?? 'scripts'];
	return stems.flatMap((stem) => endings.map((end) => stem + end)).find((file) => file !== importer && files.has(file));
}

const known = new WeakMap<FileIndex, Map<string, Imports>>();

export function importsOf(fileIndex: FileIndex, file: string): Imports {
	const table = known.get(fileIndex) ?? new Map<string, Imports>();
	known.set(fileIndex, table);
	const imports = table.get(file) ?? { files: [], others: [] };
	if (table.has(file) || !languageOf(file)) return imports;
	table.set(file, imports);
	const isSheet = languageOf(file) === 'styles';
	for (const request of requestsOf(withoutComments(fileIndex.read(file)), isSheet)) {
		const target = posix.join(posix.dirname(file), request);
		const found = request.includes('*')
			? [...fileIndex.files].filter(
					(one) => one.startsWith(target.replace(/\*.*/, '')) && one !== file && languageOf(one),
				)
			: [((isSheet || request.startsWith('.')) && resolveImport(fileIndex, target, file)) || []].flat();
		imports.files.push(...found);
		if (found.length === 0) imports.others.push(request);
	}
	return imports;
}

/** The given sources, plus every file of the theme that they import, directly or not. */
export function withImports(fileIndex: FileIndex, sources: readonly string[]): string[] {
	const files = new Set(sources);
	for (const file of files) for (const imported of importsOf(fileIndex, file).files) files.add(imported);
	return [...files];
}
