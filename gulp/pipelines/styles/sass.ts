// Compiles Sass with sass-embedded. We find and read the project's own files, since Sass reads only UTF-8 and does not
// tell where it looked. It reads an installed package by itself, which spares two messages for each of its files.
import { realpathSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as Sass from 'sass-embedded';
import { hasMaps } from '../../config/project.ts';
import { importOptional, installCommand } from '../../config/user-code.ts';
import { type Diagnostic, messageOf, positionAt, UserError } from '../../disk/diagnostic.ts';
import { isFile, isInNodeModules, relativePath } from '../../disk/paths.ts';
import type { Source } from '../entries/steps.ts';
import { chainMaps, type SourceMap, traceBack, withSources } from '../plugins/source-map.ts';
import {
	expandGlob,
	failsOnLinux,
	findFile,
	matchesNothing,
	otherCase,
	searchedFolders,
	spellingHint,
} from './resolve.ts';
import { loadPostcss, probe, readStyles, type Sheet } from './sheet.ts';

const compilers = new Map<typeof Sass, Promise<Sass.AsyncCompiler>>();
let sharers = 0;

/** The sheets that are built during some work share one Sass process, whose start takes longer than a small sheet does. */
export async function sharingSass<Value>(work: () => Promise<Value>): Promise<Value> {
	sharers++;
	try {
		return await work();
	} finally {
		const idle = --sharers === 0 ? [...compilers.values()] : [];
		if (sharers === 0) compilers.clear();
		await Promise.allSettled(idle.map(async (compiler) => (await compiler).dispose()));
	}
}

const compileSass = (
	sass: typeof Sass,
	text: string,
	options: Sass.StringOptions<'async'>,
): Promise<Sass.CompileResult> =>
	sharingSass(async () => {
		const compiler = compilers.get(sass) ?? sass.initAsyncCompiler();
		compilers.set(sass, compiler);
		try {
			return await (await compiler).compileStringAsync(text, options);
		} catch (error) {
			// Its process has died, and `watch` needs another.
			if (!(error instanceof sass.Exception) && compilers.get(sass) === compiler) compilers.delete(sass);
			throw error;
		}
	});

const EXTENSION = /\.(s[ac]ss|css)$/i;

/** A statement that loads files, or a comment, string or address, in which there is none. */
const STATEMENT =
	/\/\*[^]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|url\([^)]*\)|@(import|use|forward)\s+((?:(?:"[^"\n]*"|'[^'\n]*')(?:\s*,\s*)?)+|(?!url\()[\w.*/-]+)([ \t]+as[ \t]+\*)?/g;

const isSass = (file: string): boolean => /\.s[ac]ss$/i.test(file);

const syntaxOf = (file: string): Sass.Syntax => (/\.sass$/i.test(file) ? 'indented' : isSass(file) ? 'scss' : 'css');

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
function misspelledIn(sheet: Sheet, file: string, statement: string): string | undefined {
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
	const starts = searchedFolders(sheet, file);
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

async function findSass(
	sheet: Sheet,
	url: string,
	{ containingUrl, fromImport }: Sass.CanonicalizeContext,
): Promise<string | undefined> {
	const find = (file: string): string | undefined => complete(sheet, file, fromImport);
	// Sass first asks for the path from the importing file, and then for the name as it is written.
	if (url.startsWith('file:')) return find(fileURLToPath(url));
	const from = containingUrl ? fileURLToPath(containingUrl) : sheet.source;
	return findFile(sheet, decodeURI(url), { from, complete: find, fields: ['sass', 'style'] });
}

/** A package that is linked to a folder of the user's is not. */
const isInstalled = (file: string): boolean => isInNodeModules(file) && isInNodeModules(realpathSync(file));

function importers(sheet: Sheet, isForSass: (file: string) => boolean): Partial<Sass.StringOptions<'async'>> {
	const finder = (isWanted: (file: string) => boolean) => async (url: string, context: Sass.CanonicalizeContext) => {
		const file = await findSass(sheet, url, context);
		return file && isWanted(file) ? pathToFileURL(file) : null;
	};
	const importer: Sass.Importer<'async'> = {
		nonCanonicalScheme: 'pkg',
		canonicalize: finder((file) => !isForSass(file)),
		load(url) {
			const file = fileURLToPath(url);
			return { contents: prepare(sheet, file, readStyles(sheet, file)), syntax: syntaxOf(file), sourceMapUrl: url };
		},
	};
	const findFileUrl: Sass.FileImporter<'async'>['findFileUrl'] = async (url, context) => {
		const found = await finder(isForSass)(url, context);
		// Sass now works by itself for a while.
		if (found) setImmediate(loadPostcss);
		return found;
	};
	return { importer, importers: [importer, { findFileUrl }] };
}

const positionOfSpan = (span?: Sass.SourceSpan): Partial<Diagnostic> =>
	span?.url?.protocol === 'file:'
		? { file: fileURLToPath(span.url), line: span.start.line + 1, column: span.start.column + 1 }
		: {};

/** Old code draws the same deprecation hundreds of times, so each kind is one note. */
function logger(sheet: Sheet): Sass.Logger {
	const deprecations = new Set<string>();
	return {
		debug: (message, { span }) => void sheet.diagnostics.push({ severity: 'note', message, ...positionOfSpan(span) }),
		warn(text, options) {
			const where = { file: sheet.source, ...positionOfSpan(options.span) };
			if (!options.deprecation) return void sheet.diagnostics.push({ severity: 'warning', message: text, ...where });
			if (isInNodeModules(where.file) || deprecations.has(options.deprecationType.id)) return;
			deprecations.add(options.deprecationType.id);
			const message = text.replace(/\s*(Suggestions?:\s*)?\n[^]*/, '');
			sheet.diagnostics.push({ severity: 'note', once: true, message, ...where });
		},
	};
}

/** A source as CSS: compiled where it is Sass, and otherwise as it is. */
export async function toCss(sheet: Sheet, source: Source): Promise<Source> {
	const { file, name, text } = source;
	if (!isSass(name)) return source;
	const message = 'This file needs Sass, and "sass-embedded" is not installed.';
	const sass = await importOptional<typeof Sass>(sheet.run.project, 'sass-embedded', { file, message });
	if (!/^sass-embedded\s+1\./.test(sass.info)) {
		const hint = `Run: ${installCommand('sass-embedded')}`;
		throw new UserError({
			file,
			message: 'This needs Sass 1.x: later versions compile older code wrongly, with no error.',
			hint,
		});
	}
	const mapOf = (other: string): SourceMap | undefined => (other === file ? source.map : undefined);
	const prepared = prepare(sheet, file, text, name);
	const compile = (isForSass: (file: string) => boolean): Promise<Sass.CompileResult> =>
		compileSass(sass, prepared, {
			url: pathToFileURL(file),
			syntax: syntaxOf(name),
			...importers(sheet, isForSass),
			logger: logger(sheet),
			charset: false,
			verbose: true,
			// Bootstrap draws hundreds of deprecations, and each would be formatted and sent here.
			quietDeps: true,
			sourceMap: true,
			sourceMapIncludeSources: hasMaps(sheet.run.project),
		});
	try {
		const { css, sourceMap, loadedUrls } = await compile(isInstalled).catch((error: unknown) => {
			// A package may have a glob, or a file in another encoding.
			const isInPackage = error instanceof sass.Exception && isInNodeModules(positionOfSpan(error.span).file ?? '');
			if (!isInPackage && !/UTF-8/.test(messageOf(error))) throw error;
			return compile(() => false);
		});
		for (const read of loadedUrls.filter(({ protocol }) => protocol === 'file:').map((url) => fileURLToPath(url))) {
			sheet.reads.add(read);
			sheet.inputs.add(read);
		}
		const map = sourceMap && withSources(sourceMap, (url) => (url.startsWith('file:') ? fileURLToPath(url) : url));
		return { ...source, text: css, map: map && (await chainMaps(map, mapOf)) };
	} catch (error) {
		if (!(error instanceof sass.Exception)) throw error;
		const diagnostic = { file, ...positionOfSpan(error.span), message: error.sassMessage.replace(/^Error: /, '') };
		const hint = /^Can't find stylesheet/.test(diagnostic.message)
			? misspelledIn(sheet, diagnostic.file, error.span.text)
			: undefined;
		throw new UserError(await traceBack({ ...diagnostic, hint }, mapOf(diagnostic.file)));
	}
}
