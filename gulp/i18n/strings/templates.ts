// Turns the gettext calls and translator comments of Twig and Blade into PHP, each on the line that it had.
import { phpString } from '../../parsers/php/literal.ts';
import { PHP_FUNCTIONS } from '../gettext.ts';

interface Token {
	text: string;
	start: number;
}

const STRING = String.raw`'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"`;
const OPENING = /\{#([^]*?)#\}|\{%[-~]?\s*(verbatim|raw)\s*[-~]?%\}[^]*?\{%[-~]?\s*end\2|\{[{%]/g;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', v: '\v', f: '\f' };

/** The tokens from an offset up to the end of the tag. */
function tagAt(template: string, offset: number): Token[] {
	const token = new RegExp(String.raw`${STRING}|#.*|\w+|\S`, 'g');
	const tokens: Token[] = [];
	token.lastIndex = offset;
	for (let depth = 0, match; (match = token.exec(template));) {
		const [text] = match;
		if (text === '{') depth++;
		if (text === '}' && depth-- === 0) break;
		tokens.push({ text, start: match.index });
	}
	return tokens;
}

/** The arguments of the call whose bracket is the first token. */
function argumentsOf(tokens: Token[]): string[][] {
	const found: string[][] = [[]];
	let depth = 0;
	for (const { text } of tokens.slice(1)) {
		if (/^[([{]$/.test(text)) depth++;
		if (/^[)\]}]$/.test(text) && depth-- === 0) break;
		if (text === ',' && depth === 0) found.push([]);
		else if (!text.startsWith('#')) found.at(-1)?.push(text);
	}
	return found.filter(({ length }) => length > 0);
}

/** The value of strings, alone or joined by `~`. Twig reads escapes between either kind of quotes. */
function valueOf(tokens: string[] = []): string | undefined {
	const isText = (token: string): boolean => /^['"]./s.test(token) && !/^".*(?<!\\)#\{/s.test(token);
	if (!tokens.every((token, index) => (index % 2 ? token === '~' : isText(token)))) return undefined;
	const bodies = tokens.filter((_, index) => index % 2 === 0).map((token) => token.slice(1, -1));
	return bodies.join('').replace(/\\([^])/g, (_, sign: string) => ESCAPES[sign] ?? sign);
}

function phpArgument(tokens: string[]): string {
	const [name = '', sign] = tokens;
	if (/^[a-z]+$/.test(name) && (sign === '=' || sign === ':') && tokens[2] !== '=')
		return `${name}:${phpArgument(tokens.slice(2))}`;
	const value = valueOf(tokens);
	return value === undefined ? '$_' : phpString(value, '"');
}

/** `__( … )`, or Timber's `function( '__', … )` and `fn( '__', … )`. */
function phpCall(tokens: Token[], index: number): string | undefined {
	if (tokens[index + 1]?.text !== '(' || /^(\.|\||macro)$/.test(tokens[index - 1]?.text ?? '')) return undefined;
	const given = argumentsOf(tokens.slice(index + 1));
	const called = tokens[index]?.text ?? '';
	const name = (/^(function|fn)$/.test(called) ? valueOf(given.shift()) : called)?.replace(/^translate$/, '__');
	return name && PHP_FUNCTIONS.has(name) ? `${name}(${given.map(phpArgument).join()});` : undefined;
}

const phpNote = (text: string): string => `/*${text.replace(/^[-~]|[-~]$/g, '').replaceAll('*/', '* /')}*/`;

/** A Twig template's gettext calls and notes as PHP. All else is left out. */
export function twigToPhp(template: string): string {
	const [opening, lines] = [new RegExp(OPENING), ['<?php ']];
	let [done, line, lineStart] = [0, 0, 0];
	function put(code: string, offset: number): void {
		for (; done < offset; done++) if (template[done] === '\n') [line, lineStart] = [line + 1, done + 1];
		while (lines.length <= line) lines.push('');
		lines.push(...((lines.pop() ?? '').padEnd(offset - lineStart) + code).split('\n'));
	}
	for (let match; (match = opening.exec(template));) {
		if (/^[-~]?\s*translators/i.test(match[1] ?? '')) put(phpNote(match[1] ?? ''), match.index);
		if (match[0].length > 2) continue;
		const tokens = tagAt(template, opening.lastIndex);
		for (const [index, { text, start }] of tokens.entries()) {
			const code = /^#\s*translators/i.test(text) ? phpNote(text.slice(1)) : phpCall(tokens, index);
			if (code) put(code, start);
			opening.lastIndex = start + text.length;
		}
	}
	return lines.join('\n');
}

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

/** The offset after the bracket that closes a call's arguments. */
function endOfCall(template: string, afterBracket: number): number | undefined {
	const token = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\/\*.*?\*\/|[()]/gs;
	token.lastIndex = afterBracket;
	for (let depth = 1, match; (match = token.exec(template));) {
		if (match[0] === '(') depth++;
		if (match[0] === ')' && --depth === 0) return token.lastIndex;
	}
	return undefined;
}

/** A Blade template's gettext calls and notes as PHP, each on the line that it had. All else is blanked out. */
export function bladeToPhp(source: string, domain: string): string {
	const template = source.replace(/\{\{--(.*?)--\}\}/gs, (comment, text: string) =>
		/^\s*translators/i.test(text) ? `/*${text.replaceAll('*/', '* /')}*/` : blank(comment),
	);
	const names = [...PHP_FUNCTIONS.keys()].join('|');
	const start = new RegExp(
		`/\\*[\\s*]*translators.*?\\*/|// *translators[^\\n]*|(?<![\\w$]|->|::)(${names})\\s*\\(`,
		'gis',
	);
	let php = '<?php ';
	let done = 0;
	for (let match; (match = start.exec(template));) {
		const end = match[1] ? endOfCall(template, start.lastIndex) : start.lastIndex;
		if (end === undefined) continue;
		const kept = template.slice(match.index, end);
		if (match[1] && !kept.includes(domain)) continue;
		php += blank(template.slice(done, match.index)) + kept + (match[1] ? ';' : '');
		done = start.lastIndex = end;
	}
	return php;
}
