// The stylesheet that is being built, and how its steps read files and report.
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { CssSyntaxError, Message, Node, Root, SourceMapOptions, Warning } from 'postcss';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { isFile } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import type { BuildContext } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import type { Entry } from '../entries/entries.ts';
import type { Language } from '../entries/steps.ts';
import { mapFrom, type SourceMap, withSources } from '../plugins/source-map.ts';
import type { CoreSheet } from './rtl/core-sheets.ts';

/** Plain data, so that another process can do it. */
export interface SheetJob {
	entry: Entry;
	needsRtl: boolean;
	/** Whether its sources are what a script imports, among which a `*.module.*` is a CSS module. */
	isImported?: boolean;
	browsers: string[];
	/** The sheets that WordPress loads by itself: it looks for their RTL stylesheets, and may print them inline. */
	coreSheets: CoreSheet[];
	/** The images and files whose names only their pipelines know, each with its source or "". Paths start at the project. */
	made: [output: string, source: string][];
}

/** One sheet in the making. */
export interface Sheet extends SheetJob, BuildContext {
	run: Pick<Run, 'project' | 'record'>;
	/** Its first source. */
	source: string;
	/** The built file, before it has a suffix. */
	output: string;
	/** Warns where the sheet, with this text, will not fit in memory. */
	beforeParsing: (text: string) => void;
}

export const LANGUAGE: Language = {
	names: /\.(css|pcss|postcss|scss|sass)$/i,
	extension: '.css',
	// A package's own source map is dropped, since its sources are seldom there.
	read: (file) =>
		readText(file)
			.replace(/\r\n?/g, '\n')
			.replace(/^\/\*# sourceMappingURL=.*\*\/$/gm, ''),
};

/** Whether a file exists. The sheet depends on the answer either way. */
export function probe(sheet: Sheet, file: string): boolean {
	sheet.reads.add(file);
	return isFile(file);
}

export function readStyles(sheet: Sheet, file: string): string {
	sheet.reads.add(file);
	sheet.inputs.add(file);
	return LANGUAGE.read(file);
}

export const positionOf = ({ file, line, column }: CssSyntaxError): Pick<Diagnostic, 'file' | 'line' | 'column'> => ({
	file,
	line,
	column,
});

/** The file that a node was written in, through Sass's source map where there is one. */
export function authoredFile(sheet: Sheet, { source }: Node): string {
	const origin = source?.start && source.input.origin(source.start.line, source.start.column);
	return (origin && origin.file) || (source?.input.file ?? sheet.source);
}

/** A node's place in what was written, as text. */
export function authoredPlace({ source }: Node): string {
	const { line = 0, column = 0 } = source?.start ?? {};
	const origin = (source?.start && source.input.origin(line, column)) || { file: source?.input.file, line, column };
	return `${origin.file}:${origin.line}:${origin.column}`;
}

/** Adds a diagnostic at a node, or at a word in it. */
export function report(sheet: Sheet, node: Node, diagnostic: Diagnostic, word?: string): void {
	const position = positionOf(node.error(diagnostic.message, { word }));
	sheet.diagnostics.push({ ...diagnostic, ...position, file: position.file ?? sheet.source });
}

/** Takes in what plugins report: warnings, and the files and folders that their output depends on. */
export function takeMessages(sheet: Sheet, messages: Message[]): void {
	for (const message of messages) {
		const { type, plugin, file, dir, glob } = message as Message & Partial<Record<'file' | 'dir' | 'glob', string>>;
		if (type === 'dir-dependency' || type === 'context-dependency')
			sheet.folders.push({ folder: dir ?? file ?? '', glob });
		else if (type.endsWith('dependency') && file) sheet.reads.add(file);
		if (type !== 'warning') continue;
		const { node, text } = message as Warning;
		// postcss-import only warns of an @import that it cannot follow, whose styles would be lost.
		const diagnostic = { severity: plugin === 'postcss-import' ? 'error' : 'warning', message: text } as const;
		if (node) report(sheet, node, diagnostic);
		else sheet.diagnostics.push({ ...diagnostic, file: sheet.source });
	}
}

/** PostCSS's `map` option for reading a text whose map, if it has one, leads to what was written. */
export const mapOptions = (file: string, map: SourceMap | undefined): SourceMapOptions | false =>
	map ? { prev: mapFrom(file, map), inline: false, annotation: false } : false;

/** A tree as the text of a file, with the map that leads from there to what was written. */
export function printWithMap(root: Root, file: string): { text: string; map: SourceMap } {
	const { css, map } = root.toResult({ to: file, map: { inline: false, annotation: false, sourcesContent: true } });
	const toFile = (address: string): string => fileURLToPath(new URL(address, pathToFileURL(file)));
	return { text: css, map: withSources(map.toJSON(), toFile) };
}

/** Loads the largest packages of the PostCSS chain while there is nothing else to do. A failure is for the sheet to report. */
export const loadPostcss = (): void =>
	void Promise.allSettled([import('postcss-preset-env'), import('autoprefixer'), import('gulp-postcss')]);
