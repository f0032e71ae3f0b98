import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as Sass from 'sass-embedded';
import { importOptional, installCommand } from '../../config/user-code.ts';
import { type Diagnostic, UserError } from '../../disk/diagnostic.ts';
import type { Source } from '../entries/source.ts';
import { chainMaps, type SourceMap, traceBack, withSources } from '../plugins/source-map.ts';
import { importer, isSass, misspelledIn, prepare, syntaxOf } from './sass-imports.ts';
import { compileSass } from './sass-process.ts';
import type { Sheet } from './sheet.ts';

const positionOf = (span?: Sass.SourceSpan): Partial<Diagnostic> =>
	span?.url?.protocol === 'file:'
		? { file: fileURLToPath(span.url), line: span.start.line + 1, column: span.start.column + 1 }
		: {};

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
	const loader = importer(sheet);
	const mapOf = (other: string): SourceMap | undefined => (other === file ? source.map : undefined);
	try {
		const { css, sourceMap } = await compileSass(sass, prepare(sheet, file, text, name), {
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
		const hint = /^Can't find stylesheet/.test(problem.message)
			? misspelledIn(sheet, problem.file, error.span.text)
			: undefined;
		throw new UserError(await traceBack({ ...problem, hint }, mapOf(problem.file)));
	}
}
