// The strings of PHP.
// wp-pot picks the text, context and plural out of each call of our domain. Given a theme's own files it would lose
// strings: its walk skips conditions, `match`, `case` labels and more, and it knows only plain quoted arguments by
// position. So it reads a file of just the calls, one to a line and in that form. It gives a note to every call within
// two lines and cuts long ones, so notes are attached here.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Program } from 'php-parser';
import { argumentOf, is, literalOf, type NodeOf } from '../../parsers/php/nodes.ts';
import { isComment, phpTokens } from '../../parsers/php/tokens.ts';
import { walkPhp } from '../../parsers/php/walk.ts';
import { type Occurrence, PHP_FUNCTIONS, type Phrase } from '../gettext.ts';
import { type Call, type Span, withNotes } from './translator-comments.ts';

const gettextFunctions = [...PHP_FUNCTIONS].map(([name, parameters]) => ({
	name,
	contextPosition: parameters.indexOf('context') + 1,
	pluralPosition: parameters.indexOf('plural') + 1,
}));

/** PHP's function names ignore case. */
const calledName = ({ what }: NodeOf<'call'>): string =>
	is(what, 'name') ? what.name.replace(/^\\/, '').toLowerCase() : '';

/**
 * One argument for each parameter, since wp-pot takes whichever comes last for the domain. Text is percent-encoded,
 * because wp-pot does not escape backslashes. It starts with the call's number, because wp-pot would merge `ab` in the
 * context `c` with `a` in the context `bc`, and each use must keep its own position and plural.
 */
function plainCall(call: NodeOf<'call'>, number: number): string {
	const name = calledName(call);
	const given = (PHP_FUNCTIONS.get(name) ?? []).map((parameter, index) => {
		const value = literalOf(argumentOf(call, index, parameter));
		return value === undefined ? '$unknown' : `"${index === 0 ? `${number} ` : ''}${encodeURIComponent(value)}"`;
	});
	return `${name}(${given.join()});`;
}

/** wp-pot takes its PHP from the disk only. */
async function potOf(code: string, domain: string): Promise<string> {
	const { WP_Pot } = await import('wp-pot');
	const cwd = mkdtempSync(path.join(tmpdir(), 'themewright-'));
	try {
		writeFileSync(path.join(cwd, 'calls.php'), code);
		const php = { textdomain: encodeURIComponent(domain), gettextFunctions, ignoreTemplateNameHeader: true };
		return new WP_Pot({ php, pot: { noFilePaths: true }, globOpts: { cwd, absolute: true } })
			.parse('calls.php')
			.generatePot();
	} finally {
		rmSync(cwd, { recursive: true });
	}
}

/** The layout of the pinned version, which never folds a line. */
const ENTRY = /^(?:msgctxt "(.*)"\n)?msgid "(\d+) (.+)"\n(?:msgid_plural "(.*)")?/gm;

function phrasesIn(pot: string): Map<number, Phrase> {
	const phrases = new Map<number, Phrase>();
	for (const [, context, number, text = '', plural] of pot.matchAll(ENTRY)) {
		phrases.set(Number(number), {
			text: decodeURIComponent(text),
			context: context && decodeURIComponent(context),
			plural: plural && decodeURIComponent(plural),
		});
	}
	return phrases;
}

/** By domain. A run of wp-pot takes longer than most files take to parse, so the files that are read together share it. */
const batches = new Map<string, { lines: string[]; phrases: Promise<Map<number, Phrase>> }>();

/** The phrase of each call that is in the domain. */
function phrasesOf(calls: NodeOf<'call'>[], domain: string): Promise<(Phrase | undefined)[]> {
	let batch = batches.get(domain);
	if (!batch) {
		const lines = ['<?php'];
		const phrases = nextTurn().then(async () => {
			batches.delete(domain);
			return phrasesIn(await potOf(lines.join('\n'), domain));
		});
		batches.set(domain, (batch = { lines, phrases }));
	}
	const first = batch.lines.length;
	for (const call of calls) batch.lines.push(plainCall(call, batch.lines.length));
	const { length } = calls;
	return batch.phrases.then((phrases) => Array.from({ length }, (_, index) => phrases.get(first + index)));
}

type CallPosition = Span & Pick<Occurrence, 'line' | 'column'>;

function positionOfCall(call: NodeOf<'call'>): CallPosition {
	const { line = 1, column = 0, offset = 0 } = call.what.loc?.start ?? {};
	return {
		start: call.arguments[0]?.loc?.start.offset ?? offset,
		end: call.loc?.end.offset ?? offset,
		line,
		column: column + 1,
	};
}

async function occurrencesOf(
	code: string,
	positions: CallPosition[],
	comments: Span[],
	coming: Promise<(Phrase | undefined)[]>,
): Promise<Occurrence[]> {
	const phrases = await coming;
	const calls = positions.map(({ start, end, ...position }, index): Call => {
		const phrase = phrases[index];
		return { start, end, occurrence: phrase && { ...phrase, ...position, language: 'php' } };
	});
	return withNotes(code, calls, comments);
}

/** The strings of a text domain in parsed PHP. Only positions are kept while wp-pot is awaited, so that the tree can be freed. */
export function phpStrings(program: Program, code: string, domain: string): Promise<Occurrence[]> {
	const nodes: NodeOf<'call'>[] = [];
	walkPhp(program, (node) => {
		if (is(node, 'call') && PHP_FUNCTIONS.has(calledName(node))) nodes.push(node);
	});
	if (nodes.length === 0) return Promise.resolve([]);
	// The parser lists a comment again each time that it looks ahead past it.
	const comments = new Map(program.comments?.map(({ loc, value }) => [loc?.start.offset ?? 0, value.length]));
	const spans = [...comments].map(([start, length]) => ({ start, end: start + length }));
	return occurrencesOf(code, nodes.map(positionOfCall), spans, phrasesOf(nodes, domain));
}

/** PHP that the parser cannot read, with all blanked out but its gettext calls and comments. */
export function callsOnly(code: string): string {
	const tokens = phpTokens(code).filter(({ type }) => type !== 'T_WHITESPACE');
	let [php, done, depth] = ['<?php ', 0, 0];
	for (const [index, token] of tokens.entries()) {
		const isFunction = !/^(\??->|::|function|new)$/i.test(tokens[index - 1]?.text ?? '');
		const opens = isFunction && PHP_FUNCTIONS.has(token.text.replace(/^\\/, '')) && tokens[index + 1]?.text === '(';
		const wasInCall = depth > 0;
		if (opens && !wasInCall) depth = 1;
		// The end of a statement limits the reach of a note.
		if (depth === 0 && !isComment(token) && token.type !== ';') continue;
		php += code.slice(done, token.start).replace(/[^\r\n]/g, ' ');
		// A line comment that ended at `?>` must not swallow the rest of its line.
		php += code.startsWith('?>', token.end) ? `/*${token.text.replace(/^[/#]+\**|\*\//g, '')}*/` : token.text;
		done = token.end;
		if (wasInCall && token.type === '(') depth++;
		if (wasInCall && token.type === ')' && --depth === 1) [php, depth] = [`${php};`, 0];
	}
	return php;
}
