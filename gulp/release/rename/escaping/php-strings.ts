import { type EscapeContext, type Language, nested, plainOnly, unescaped, UnsafeValue } from './context.ts';
import { css } from './css.ts';
import { asFormat, html, json, script, valueOfString } from './value.ts';

/** An open call, and which of its arguments is being read. */
export interface Call {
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

/** The place at an offset into a string, given how it opens, its inside with variables masked, and the calls around it. */
export function contextInString(opening: string, inside: string, offset: number, calls: Call[]): EscapeContext {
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
