import type { CssSyntaxError, Node } from 'postcss';
import type { Diagnostic } from '../../project/diagnostic.ts';
import { isFile } from '../../project/paths.ts';
import { readText } from '../../project/text.ts';
import type { Output } from '../../run/outputs/output.ts';
import type { Run } from '../../run/run.ts';
import type { FolderRead } from '../../run/unit.ts';
import type { EntryFile } from '../entries/entries.ts';

/** One entry in the making: what its steps have read, emitted and found so far. */
export interface Sheet extends EntryFile {
	run: Pick<Run, 'project' | 'record'>;
	reads: Set<string>;
	folders: FolderRead[];
	outputs: Output[];
	diagnostics: Diagnostic[];
}

/** Whether a file exists. The sheet depends on the answer either way. */
export function probe(sheet: Sheet, file: string): boolean {
	sheet.reads.add(file);
	return isFile(file);
}

/** A source's text. A package's own source map is dropped, since its sources are seldom there. */
export function readStyles(sheet: Sheet, file: string): string {
	sheet.reads.add(file);
	return readText(file)
		.replace(/\r\n?/g, '\n')
		.replace(/^\/\*# sourceMappingURL=.*\*\/$/gm, '');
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

/** Adds a diagnostic at a node, or at a word in it. */
export function report(sheet: Sheet, node: Node, diagnostic: Diagnostic, word?: string): void {
	const position = positionOf(node.error(diagnostic.message, { word }));
	sheet.diagnostics.push({ ...diagnostic, ...position, file: position.file ?? sheet.source });
}
