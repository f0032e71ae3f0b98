import type ValueParser from 'postcss-value-parser';
import {
	among,
	AS_TYPED,
	BLOCK_COMMENT,
	type EscapeContext,
	type Language,
	requirePackage,
	type Span,
} from './context.ts';

const hexEscape = (sign: string): string => `\\${sign.charCodeAt(0).toString(16)} `;

/** `<` could end a style element that the sheet is printed in, and Sass reads `#{` as code. */
const stringIn = (quote: string): EscapeContext => ({
	text: (value) =>
		value
			.replace(/[\\"']/g, (sign) => (sign === '\\' || sign === quote ? `\\${sign}` : sign))
			.replace(/[<{]/g, hexEscape),
});

const BARE_URL: EscapeContext = { text: (value) => value.replace(/[\\"'()<{ ]/g, hexEscape) };

/** A minifier takes the quotes off font names and attribute values, so free text lands here too. */
const IDENTIFIER: EscapeContext = {
	text: (value, { found }) =>
		value.replace(
			found.includes(' ') && !found.includes('\\') ? /[^a-z \P{ASCII}]|(?<= ) /giu : /[^a-z\P{ASCII}]/giu,
			hexEscape,
		),
	name: (value, { before }) => (/(\w|\w-|--)$/.test(before) ? value : value.replace(/^\d/, hexEscape)),
};

export const css: Language = (text) => {
	const parse = requirePackage<typeof ValueParser>('postcss-value-parser');
	const spans: Span[] = [];
	parse(text).walk((node) => {
		const add = (place: EscapeContext): number =>
			spans.push({ start: node.sourceIndex, end: node.sourceEndIndex, place: () => place });
		if (node.type === 'string') add(stringIn(node.quote));
		if (node.type === 'comment') add(BLOCK_COMMENT);
		if (node.type === 'function' && /^url$/i.test(node.value) && node.nodes[0]?.type === 'word') add(BARE_URL);
	});
	return among(spans, IDENTIFIER);
};

/** The tokenizer knows no line comments, and would take an apostrophe in one for the start of a string. */
export const sass: Language = (text) => {
	const masked = text.replace(
		/("[^"\n]*"|'[^'\n]*'|url\([^)\n]*\)|\/\*[^]*?\*\/)|\/\/.*/g,
		(found, kept?: string) => kept ?? ' '.repeat(found.length),
	);
	const placeAt = css(masked);
	return (offset) => (masked[offset] === text[offset] ? placeAt(offset) : AS_TYPED);
};
