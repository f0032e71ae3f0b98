import type { Diagnostic } from '../../disk/diagnostic.ts';
import { readText } from '../../disk/text.ts';

const WIDTH = 110;

/** The line at a position and the one before it, with a caret under the column. */
function codeFrame(text: string, line: number, column?: number): string | undefined {
	const lines = text.split(/\r\n|\r|\n/, line);
	const faulty = lines[line - 1];
	if (faulty === undefined) return undefined;
	// A minified line is shown from near the column.
	const from = column && column > WIDTH ? column - WIDTH / 2 : 0;
	const visible = (content: string): string => content.replaceAll('\t', '  ');
	const row = (mark: string, number: number | '', content: string): string =>
		`${mark} ${String(number).padStart(String(line).length)} | ${content}`.trimEnd();
	const source = (mark: string, number: number): string =>
		row(mark, number, visible(lines[number - 1]?.slice(from, from + WIDTH) ?? ''));
	const caret = column && row(' ', '', `${' '.repeat(visible(faulty.slice(from, column - 1)).length)}^`);
	return [line > 1 && source(' ', line - 1), source('>', line), caret].filter(Boolean).join('\n');
}

/** A diagnostic's own frame, or one read from its file. */
export function frameOf({ frame, file, line, column }: Diagnostic): string | undefined {
	if (frame !== undefined || !file || !line) return frame;
	try {
		return codeFrame(readText(file), line, column);
	} catch {
		return undefined;
	}
}
