// How a new name is written in PHP, and in the languages that its strings hold.
import { isComment, type PhpToken, phpTokens } from '../../../parsers/php/tokens.ts';
import {
	BLOCK_COMMENT,
	CODE,
	type EscapeContext,
	type Language,
	nested,
	plainOnly,
	unescaped,
	UNREADABLE,
	UnsafeValue,
	without,
} from './context.ts';
import { css } from './markup.ts';
import { asFormat, html, json, script, valueOfString } from './value.ts';

/** An open call, and which of its arguments is being read. */
interface Call {
	name: string;
	argument: number;
}

/** A lone backslash in the source was no escape before the old name, and must not become one before the new. */
const afterBackslash = (value: string, before: string, escapes: RegExp): string =>
	/(?<!\\)(\\\\)*\\$/.test(before) && escapes.test(value) ? `\\${value}` : value;

const SINGLE_QUOTED: EscapeContext = {
	text: (value, { before }) => afterBackslash(value.replace(/[\\']/g, '\\$&'), before, /^\\/),
};

const ESCAPE_START = /^[\\nrtvefxu0-7]/;

/** A `{` or `>` at an end could join a variable beside the placeholder. */
const interpolating = (special: RegExp): EscapeContext => ({
	text(value, { before }) {
		const escaped = value.replace(special, '\\$&').replace(/^[{>]|\{$/g, (sign) => (sign === '{' ? '\\x7b' : '\\x3e'));
		return afterBackslash(escaped, before, ESCAPE_START);
	},
	name: (value, { before }) => afterBackslash(value.replace(/(?<!\\)\\(?=[nrtvefxu])/g, '\\\\'), before, ESCAPE_START),
});

const notClosing = (label: string): EscapeContext => ({
	text(value, { before }) {
		const closes = /[\r\n][ \t]*$/.test(before) && value.startsWith(label) && !/^\w/.test(value.slice(label.length));
		if (closes) throw new UnsafeValue(`it would end the string that <<<${label} opens`);
		return value;
	},
});

function literalOf(opening: string, label: string | undefined): EscapeContext {
	if (label) return opening.includes("'") ? notClosing(label) : nested(notClosing(label), interpolating(/[\\$]/g));
	if (opening === '`') return plainOnly('this is a shell command');
	return opening.endsWith("'") ? SINGLE_QUOTED : interpolating(/[\\$"]/g);
}

/** Any punctuation could be the pattern's delimiter. */
const pattern: Language = () => () => ({ text: (value) => value.replace(/[^\w \P{ASCII}]/gu, '\\$&') });

function languageOf(label: string | undefined, call: Call | undefined): Language | undefined {
	const sign = label?.toLowerCase() ?? '';
	const where = `${call?.name}:${call?.argument}`;
	if (/^(js|javascript|script)$/.test(sign) || /^(wp_add_inline_script:1|wp_\w+_inline_script_tag:0)$/.test(where))
		return script;
	if (/^(css|style)$/.test(sign) || where === 'wp_add_inline_style:1') return css;
	if (/^preg_(?!quote)\w+:0$/.test(where)) return pattern;
	return sign === 'json' ? json : sign === 'html' ? html : undefined;
}

/** Brackets, and calls that hand their first argument on. */
const PASSES_ON = /^(|__|_x|_nx?|esc_(html|attr)(__|_x)?|wp_kses\w*)$/;

const isPassedOn = ({ name, argument }: Call): boolean =>
	PASSES_ON.test(name) && argument <= (/^_nx?$/.test(name) ? 1 : 0);

/** The context at an offset into a string, given how it opens, its inside with variables masked, and the calls around it. */
function contextInString(opening: string, inside: string, offset: number, calls: Call[]): EscapeContext {
	const label = /<<<[ \t]*["']?(\w+)/.exec(opening)?.[1];
	const literal = literalOf(opening, label);
	const value = label && opening.includes("'") ? inside : unescaped(inside);
	const consumers = calls.filter((call) => !isPassedOn(call));
	const call = consumers.at(-1);
	const isFormat = /^(v?s?printf:0|wp_sprintf:0|v?fprintf:1)$/.test(`${call?.name}:${call?.argument}`);
	// A translated string is text wherever it goes, or it would no longer match its catalogue.
	const isTranslated = calls.at(-1) !== call && calls.at(-1)?.name !== '';
	const language = isTranslated ? undefined : languageOf(label, isFormat ? consumers.at(-2) : call);
	if (!language) return valueOfString(value, offset, literal, isFormat);
	return nested(language(value)(offset), isFormat ? asFormat(literal) : literal);
}

const LINE_COMMENT = without('?>', '#[');

/** The text of the tokens of one type, with the rest masked by letters, which are at home in any language. */
const only = (type: string, tokens: PhpToken[]): string =>
	tokens.map((token) => (token.type === type ? token.text : 'x'.repeat(token.text.length))).join('');

function callsAround(tokens: PhpToken[], index: number): Call[] {
	const open: Call[] = [];
	let previous = '';
	for (const token of tokens.slice(0, index)) {
		const { type, text } = token;
		if (type === 'T_WHITESPACE' || isComment(token)) continue;
		const call = open.at(-1);
		if (type === '(') open.push({ name: /\w*$/.exec(previous)?.[0].toLowerCase() ?? '', argument: 0 });
		else if (['[', '{', 'T_CURLY_OPEN', 'T_DOLLAR_OPEN_CURLY_BRACES', 'T_ATTRIBUTE'].includes(type))
			open.push({ name: text, argument: 0 });
		else if ([')', ']', '}'].includes(type)) open.pop();
		else if (type === ',' && call) call.argument++;
		previous = text;
	}
	return open;
}

const isDelimiter = ({ type }: PhpToken): boolean => /^(b?"|`|T_(START|END)_HEREDOC)$/i.test(type);

/** A piece of a string that has variables in it, or of a heredoc. */
function contextInPiece(tokens: PhpToken[], index: number, offset: number): EscapeContext {
	const first = tokens.findLastIndex((token, at) => at < index && isDelimiter(token));
	const last = tokens.findIndex((token, at) => at > index && isDelimiter(token));
	const opening = tokens[first];
	// After a string inside `{$…}`, the nearest delimiter closes that string and says nothing about this one.
	const inner = tokens.slice(first + 1, last);
	const count = (pattern: RegExp): number =>
		inner.slice(0, index - first).filter(({ type }) => pattern.test(type)).length;
	if (!opening || last < 0 || count(/^\}$/) > count(/CURLY|^\{$/)) return UNREADABLE;
	const inside = only('T_ENCAPSED_AND_WHITESPACE', inner);
	return contextInString(opening.text, inside, offset - opening.end, callsAround(tokens, first));
}

export const php: Language = (code) => {
	const tokens = phpTokens(code);
	let contextInPage: ReturnType<Language> | undefined;
	return (offset) => {
		const index = tokens.findIndex(({ end }) => offset < end);
		const token = tokens[index];
		if (!token) return UNREADABLE;
		const { type, text, start } = token;
		if (isComment(token)) return text.startsWith('/*') ? BLOCK_COMMENT : LINE_COMMENT;
		if (type === 'T_INLINE_HTML') return (contextInPage ??= html(only(type, tokens)))(offset);
		if (type === 'T_ENCAPSED_AND_WHITESPACE') return contextInPiece(tokens, index, offset);
		if (type !== 'T_CONSTANT_ENCAPSED_STRING') return CODE;
		const opening = text.slice(0, text.search(/["']/) + 1);
		return contextInString(
			opening,
			text.slice(opening.length, -1),
			offset - start - opening.length,
			callsAround(tokens, index),
		);
	};
};
