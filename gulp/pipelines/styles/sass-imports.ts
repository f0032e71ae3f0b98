// Finds and reads the files that Sass asks for. Its own loader reads only UTF-8, and does not tell where it looked.
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as Sass from 'sass-embedded';
import { type Diagnostic, positionAt } from '../../disk/diagnostic.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { expandGlob, matchesNothing } from './globs.ts';
import { failsOnLinux, otherCase, spellingHint } from './letter-case.ts';
import { findInPackage } from './packages.ts';
import { importFolders, lastFolders, probe, readStyles, type Sheet } from './sheet.ts';

const EXTENSION = /\.(s[ac]ss|css)$/i;

/** A statement that loads files, or a comment, string or address, in which there is none. */
const STATEMENT =
	/\/\*[^]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|url\([^)]*\)|@(import|use|forward)\s+((?:(?:"[^"\n]*"|'[^'\n]*')(?:\s*,\s*)?)+|(?!url\()[\w.*/-]+)([ \t]+as[ \t]+\*)?/g;

export const isSass = (file: string): boolean => /\.s[ac]ss$/i.test(file);

export const syntaxOf = (file: string): Sass.Syntax =>
	/\.sass$/i.test(file) ? 'indented' : isSass(file) ? 'scss' : 'css';

/** The files that a path may mean by Sass's rules. Those of one group have the same rank. */
function candidates(file: string, fromImport: boolean): string[][] {
	const endings = EXTENSION.test(file)
		? [['']]
		: [...(fromImport ? [['.import.scss', '.import.sass']] : []), ['.scss', '.sass'], ['.css']];
	return [file, path.join(file, 'index')].flatMap((base) => {
		const partial = path.join(path.dirname(base), `_${path.basename(base)}`);
		return endings.map((group) => group.flatMap((ending) => [partial + ending, base + ending]));
	});
}

const spellings = (file: string): string[] => candidates(file, true).flat();

function complete(sheet: Sheet, file: string, fromImport: boolean): string | undefined {
	for (const group of candidates(file, fromImport)) {
		const found = group.filter((one) => probe(sheet, one));
		if (found.length > 1) throw new Error(`This could mean ${found.map((one) => path.basename(one)).join(' or ')}.`);
		if (found[0]) return found[0];
	}
	return undefined;
}

/** The hint for a statement whose file Sass did not find, if one of another case is there. */
export function misspelledIn(sheet: Sheet, file: string, statement: string): string | undefined {
	const other = otherCase(sheet, /["'](.*?)["']/.exec(statement)?.[1] ?? statement, file, spellings);
	return other && spellingHint(other);
}

/** The paths to put in place of a request: those that a glob matches. It also checks the letter case. */
function corrected(sheet: Sheet, file: string, request: string, say: (found: Diagnostic) => void): string[] {
	const fromFile = (target: string): string =>
		encodeURI(relativePath(path.dirname(file), target)).replaceAll('#', '%23');
	if (/^([a-z]+:|\/)/i.test(request)) return [request];
	if (request.includes('*')) {
		const files = expandGlob(sheet, request, file, EXTENSION);
		if (files.length === 0) say(matchesNothing(request));
		// With its extension, Sass would leave the import of a CSS file to the browser.
		return files.map((match) => fromFile(match).replace(/\.css$/i, ''));
	}
	const other = otherCase(sheet, request, file, spellings);
	const starts = [path.dirname(file), ...importFolders(sheet), ...lastFolders(sheet)];
	const opens = (one: string): boolean => one.toLowerCase() === other?.file.toLowerCase() && isFile(one);
	if (other && starts.some((start) => spellings(path.resolve(start, request)).some(opens))) {
		say(failsOnLinux(request, other));
		// The request stays, since it names a @use. A save is noticed under the name on disk.
		sheet.reads.add(other.file);
	}
	return [request];
}

/** A file's text with its globs spelled out, on the same lines where the syntax allows. */
export function prepare(sheet: Sheet, file: string, text: string, name = file): string {
	if (!isSass(name)) return text;
	const end = syntaxOf(name) === 'indented' ? '\n' : '; ';
	return text.replace(STATEMENT, (all, rule: string | undefined, list: string, as: string | undefined, at: number) => {
		if (!rule) return all;
		const say = (found: Diagnostic): void => void sheet.diagnostics.push({ ...found, file, ...positionAt(text, at) });
		const requests = list.match(/"[^"]*"|'[^']*'/g)?.map((quoted) => quoted.slice(1, -1)) ?? [list];
		const paths = requests.flatMap((request) => corrected(sheet, file, request, say));
		if (paths.join() === requests.join()) return all;
		const statements = rule === 'import' && paths.length > 0 ? [paths.join('", "')] : paths;
		return statements.map((one) => `@${rule} "${one}"${as ?? ''}`).join(end) + list.replace(/[^\n]/g, '');
	});
}

export const importer = (sheet: Sheet): Sass.Importer<'async'> => ({
	nonCanonicalScheme: 'pkg',
	async canonicalize(url, { containingUrl, fromImport }) {
		const find = (file: string): string | undefined => complete(sheet, file, fromImport);
		const folder = path.dirname(containingUrl ? fileURLToPath(containingUrl) : sheet.source);
		const inFolders = (found: string | undefined, start: string) => found ?? find(path.resolve(start, decodeURI(url)));
		const file = url.startsWith('file:')
			? find(fileURLToPath(url))
			: (importFolders(sheet).reduce(inFolders, undefined) ??
				(await findInPackage(sheet, decodeURI(url), folder, find, ['sass', 'style'])) ??
				lastFolders(sheet).reduce(inFolders, undefined));
		return file ? pathToFileURL(file) : null;
	},
	load(url) {
		const file = fileURLToPath(url);
		return { contents: prepare(sheet, file, readStyles(sheet, file)), syntax: syntaxOf(file), sourceMapUrl: url };
	},
});
