// Gives each "translators:" comment to the one gettext call that it is about, in PHP and scripts alike.
import { type Occurrence, placeholdersIn } from '../gettext.ts';

/** Offsets into the code. */
export interface Span {
	start: number;
	end: number;
}

/** A gettext call, from its first argument to its end. One for another domain has no occurrence, but takes its note. */
export interface Call extends Span {
	occurrence?: Occurrence;
}

interface Note extends Span {
	lines: string[];
	isOpen: boolean;
}

/** How many lines of one statement may lie between a note and its string. */
const REACH = 8;
const LINT_DIRECTIVE = /^(phpcs:|eslint-|prettier-ignore|@ts-|@codingStandards)/;
const QUOTED = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|&#?\w+;/gs;

const linesOf = (comment: string): string[] =>
	comment
		.replace(/^(\/\/+|#+|\/\*+)!?|\*+\/$/g, '')
		.split(/\r\n|\r|\n/)
		.map((line) => line.replace(/^\s*\*+(?=\s|$)/, '').trim())
		.filter((line) => line !== '' && !LINT_DIRECTIVE.test(line));

function findNotes(code: string, comments: readonly Span[]): Note[] {
	const notes: Note[] = [];
	for (const { start, end: given } of comments) {
		const comment = code.slice(start, given).trimEnd();
		const end = start + comment.length;
		const isLineComment = !comment.startsWith('/*');
		const lines = linesOf(comment);
		const first = lines.findIndex((line, index) => (index === 0 ? /^translators\b/i : /^translators:/i).test(line));
		const last = notes.at(-1);
		if (first >= 0) {
			notes.push({ start, end, lines: lines.slice(first), isOpen: isLineComment });
		} else if (last && /^[ \t]*\r?\n[ \t]*$/.test(code.slice(last.end, start))) {
			// Line comments go on with a note. Any other comment only stands between it and its string.
			last.isOpen &&= isLineComment;
			if (last.isOpen) last.lines.push(...lines);
			last.end = end;
		}
	}
	return notes;
}

function reaches(code: string, note: Note, call: Call): boolean {
	const between = code.slice(note.end, call.start);
	const lines = between.split('\n').length - 1;
	return lines <= 1 || (lines <= REACH && !between.replace(QUOTED, '').includes(';'));
}

/** Whether a note closes the line of a call that needs one, as in `__( 'By %s' ); // translators: …`. */
function follows(code: string, note: Note, { end, occurrence }: Call): boolean {
	if (!occurrence || occurrence.note || placeholdersIn(occurrence.plural ?? occurrence.text).length === 0) return false;
	return !code.slice(end, note.start).includes('\n') && /^[ \t]*(\?>|\r|\n|$)/.test(code.slice(note.end));
}

/** The calls' occurrences in the order of the code, each with its note. */
export function withNotes(code: string, found: readonly Call[], comments: readonly Span[]): Occurrence[] {
	const byStart = (a: Span, b: Span): number => a.start - b.start;
	const calls = found.toSorted(byStart);
	let index = 0;
	for (const note of findNotes(code, comments.toSorted(byStart))) {
		while ((calls[index]?.start ?? Infinity) < note.end) index++;
		const [before, after] = [calls[index - 1], calls[index]];
		const owner =
			before && follows(code, note, before) ? before : after && reaches(code, note, after) ? after : undefined;
		if (owner?.occurrence) owner.occurrence.note = [owner.occurrence.note ?? [], note.lines].flat().join(' ');
	}
	return calls.flatMap(({ occurrence }) => occurrence ?? []);
}
