// What a string holds, judged by its value alone, so that code and catalogues rename it alike.
import type { ParserPlugin } from '@babel/parser';
import { type EscapeContext, type Language, nested } from './context.ts';
import { markupWith } from './markup.ts';
import { JSON_STRING, jsonWith, scriptSourceWith, scriptWith } from './script.ts';

const MARKUP = /<\/?[a-z][\w:-]*(\s+[\w:-]+\s*=|\s*\/?>)|<!--|\s[\w-]+=\s?["']/i;
const CONVERSION = /%(\d+\$)?[-+0]?\d*(\.\d+)?[sdfu](?![a-z]{2})|%\(\w+\)s/;

const FORMAT: EscapeContext = { text: (value) => value.replaceAll('%', '%%') };

function isJson(value: string): boolean {
	try {
		return /^\s*[[{]/.test(value) && Boolean(JSON.parse(value));
	} catch {
		return false;
	}
}

export const asFormat = (literal: EscapeContext): EscapeContext => nested(FORMAT, literal);

/** The context at an offset into a string's value, inside the context of its literal. */
export function valueOfString(value: string, offset: number, literal: EscapeContext, isFormat = false): EscapeContext {
	const outer = isFormat || CONVERSION.test(value) ? asFormat(literal) : literal;
	if (isJson(value)) return nested(json(value)(offset), outer);
	return MARKUP.test(value) ? nested(html(value)(offset), outer) : outer;
}

// The languages whose strings may hold one another.
export const json: Language = jsonWith(JSON_STRING, valueOfString);
export const script: Language = scriptWith(valueOfString);
export const html: Language = markupWith(valueOfString);
export const xml: Language = markupWith(valueOfString, true);
export const scriptSource = (plugins: ParserPlugin[]): Language => scriptSourceWith(valueOfString, plugins);
