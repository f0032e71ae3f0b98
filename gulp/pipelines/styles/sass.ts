import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as Sass from 'sass-embedded';
import { type Diagnostic, UserError } from '../../project/diagnostic.ts';
import { importOptional, installCommand } from '../../project/optional-packages.ts';
import type { Source } from '../entries/source.ts';
import { chainMaps, type SourceMap, traceBack, withSources } from '../plugins/source-map.ts';
import { findInPackage } from './packages.ts';
import { importFolders, probe, readStyles, type Sheet } from './sheet.ts';

const isSass = (file: string): boolean => /\.s[ac]ss$/i.test(file);

const syntaxOf = (file: string): Sass.Syntax => (/\.sass$/i.test(file) ? 'indented' : isSass(file) ? 'scss' : 'css');

const positionOf = (span?: Sass.SourceSpan): Partial<Diagnostic> =>
	span?.url?.protocol === 'file:'
		? { file: fileURLToPath(span.url), line: span.start.line + 1, column: span.start.column + 1 }
		: {};

/** The file that Sass's rules give for a path: with or without "_" and an extension, or a folder's index. */
function complete(sheet: Sheet, file: string, fromImport: boolean): string | undefined {
	const endings = /\.(s[ac]ss|css)$/i.test(file)
		? [['']]
		: [...(fromImport ? [['.import.scss', '.import.sass']] : []), ['.scss', '.sass'], ['.css']];
	for (const base of [file, path.join(file, 'index')]) {
		for (const group of endings) {
			const names = group.flatMap((ending) => [`_${path.basename(base)}${ending}`, path.basename(base) + ending]);
			const [found, ...others] = names.filter((name) => probe(sheet, path.join(path.dirname(base), name)));
			if (others.length > 0) throw new Error(`This could mean ${[found, ...others].join(' or ')}.`);
			if (found) return path.join(path.dirname(base), found);
		}
	}
	return undefined;
}

/** Sass's own loader reads only UTF-8, and does not tell which files it looked for. */
function importer(sheet: Sheet): Sass.Importer<'async'> {
	return {
		nonCanonicalScheme: 'pkg',
		async canonicalize(url, { containingUrl, fromImport }) {
			const find = (file: string): string | undefined => complete(sheet, file, fromImport);
			const folder = path.dirname(containingUrl ? fileURLToPath(containingUrl) : sheet.source);
			const inFolders = (found: string | undefined, start: string) =>
				found ?? find(path.resolve(start, decodeURI(url)));
			const file = url.startsWith('file:')
				? find(fileURLToPath(url))
				: (importFolders(sheet).reduce(inFolders, undefined) ??
					(await findInPackage(sheet, decodeURI(url), folder, find, ['sass', 'style'])));
			return file ? pathToFileURL(file) : null;
		},
		load: (url) => ({
			contents: readStyles(sheet, fileURLToPath(url)),
			syntax: syntaxOf(url.pathname),
			sourceMapUrl: url,
		}),
	};
}

/** Old code draws the same deprecation hundreds of times, so each kind is one note. */
function logger(sheet: Sheet): Sass.Logger {
	const deprecations = new Set<string>();
	return {
		debug: (message, { span }) => void sheet.diagnostics.push({ severity: 'note', message, ...positionOf(span) }),
		warn(text, options) {
			const where = { file: sheet.source, ...positionOf(options.span) };
			if (!options.deprecation) return void sheet.diagnostics.push({ severity: 'warning', message: text, ...where });
			if (where.file.includes('node_modules') || deprecations.has(options.deprecationType.id)) return;
			deprecations.add(options.deprecationType.id);
			sheet.diagnostics.push({ severity: 'note', message: text.split('\n')[0] ?? text, ...where });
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
	const loader = importer(sheet);
	const mapOf = (other: string): SourceMap | undefined => (other === file ? source.map : undefined);
	try {
		const { css, sourceMap } = await sass.compileStringAsync(text, {
			url: pathToFileURL(file),
			syntax: syntaxOf(name),
			importer: loader,
			importers: [loader],
			logger: logger(sheet),
			charset: false,
			verbose: true,
			sourceMap: true,
			sourceMapIncludeSources: true,
		});
		const map = sourceMap && withSources(sourceMap, (url) => (url.startsWith('file:') ? fileURLToPath(url) : url));
		return { ...source, text: css, map: map && (await chainMaps(map, mapOf)) };
	} catch (error) {
		if (!(error instanceof sass.Exception)) throw error;
		const problem = { file, ...positionOf(error.span), message: error.sassMessage.replace(/^Error: /, '') };
		throw new UserError(await traceBack(problem, mapOf(problem.file)));
	}
}
