import { positionAt, UserError } from '../../disk/diagnostic.ts';
import { isComment, type PhpToken, phpTokens } from '../../parsers/php/tokens.ts';

export type Cuts = [line: number, count: number][];

function blocksOf(code: string, marks: string[]): [start: number, end: number][] {
	const marker = new RegExp(String.raw`^(?://|#|/\*+)\s*@(${marks.join('|')}):(start|end)\b`);
	const blocks: [number, number][] = [];
	const open: [mark: string, PhpToken][] = [];
	const unpaired = (mark: string, edge: string, { start }: PhpToken): UserError =>
		new UserError({
			...positionAt(code, start),
			message: `This @${mark}:${edge} has no @${mark}:${edge === 'start' ? 'end after' : 'start before'} it.`,
		});
	for (const token of phpTokens(code).filter(isComment)) {
		const [, mark, edge] = marker.exec(token.text) ?? [];
		if (!mark) continue;
		if (edge === 'start') {
			open.push([mark, token]);
			continue;
		}
		const [opened, first] = open.pop() ?? [];
		if (!first || opened !== mark) throw unpaired(mark, 'end', token);
		if (open.length === 0) blocks.push([first.start, token.start + token.text.trimEnd().length]);
	}
	for (const [mark, token] of open) throw unpaired(mark, 'start', token);
	return blocks;
}

/** Cuts the PHP between the comments `@<mark>:start` and `@<mark>:end`, with the lines that this leaves empty. */
export function cutMarkedBlocks(code: string, marks: string[]): { code: string; cuts: Cuts } {
	const cuts: Cuts = [];
	if (!marks.some((mark) => code.includes(`@${mark}:`))) return { code, cuts };
	let kept = '';
	let done = 0;
	for (let [start, end] of blocksOf(code, marks)) {
		const lineStart = code.lastIndexOf('\n', start) + 1;
		const [rest] = /^[ \t]*(\r?\n|$)/.exec(code.slice(end)) ?? [];
		const isWholeLines = rest !== undefined && code.slice(lineStart, start).trim() === '';
		if (isWholeLines) [start, end] = [lineStart, end + rest.length];
		const count = code.slice(start, end).split('\n').length - 1;
		if (count > 0) cuts.push([positionAt(code, start).line + (isWholeLines ? 0 : 1), count]);
		kept += code.slice(done, start);
		done = end;
	}
	return { code: kept + code.slice(done), cuts };
}

/** The line of the source that a line of the cut code came from. */
export const lineBeforeCuts = (line: number, cuts: Cuts): number =>
	cuts.reduce((at, [start, count]) => (at >= start ? at + count : at), line);
