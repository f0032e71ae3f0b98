// A Twig template's gettext calls and notes as PHP, each on the line that it had, for the readers of PHP.
import { PHP_FUNCTIONS } from '../gettext-functions.ts';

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
	const value = valueOf(tokens)
		?.replace(/["\\$]/g, '\\$&')
		.replaceAll('\n', '\\n')
		.replaceAll('\r', '\\r');
	return value === undefined ? '$_' : `"${value}"`;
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
