// How a new name is written in CSS, HTML and XML.
import type * as Htmlparser from 'htmlparser2';
import { loadCommonJs } from '../../../disk/packages.ts';
import {
	among,
	AS_TYPED,
	BLOCK_COMMENT,
	entities,
	type EscapeContext,
	type InString,
	type Language,
	nested,
	type Span,
	unicodeEscape,
	without,
} from './context.ts';
import { JSON_STRING, jsonWith, scriptWith } from './script.ts';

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
	const parse = loadCommonJs('postcss-value-parser');
	const spans: Span[] = [];
	parse(text).walk((node) => {
		const add = (context: EscapeContext): number =>
			spans.push({ start: node.sourceIndex, end: node.sourceEndIndex, contextAt: () => context });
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
	const contextAt = css(masked);
	return (offset) => (masked[offset] === text[offset] ? contextAt(offset) : AS_TYPED);
};

/** Markup that is put together from several strings can start in the middle of a tag. */
const TEXT: EscapeContext = {
	text: (value, around) =>
		entities(/=\\?["'][^"'<>]*$/.test(around.before) ? /[&<>"']/g : /[&<>]/g).text(value, around),
};
const COMMENT = entities(/[<>]|-(?=-|$)|^-/g);
const IN_TAG = entities(/[&<>"'`= /?]/g);
const RAW_TEXT = without('</', '<!', '<?');
const CDATA: EscapeContext = { text: (value, around) => without(']>', ']]').text(value, around) };

/** As WordPress writes block attributes, so that nothing in them can end the comment. */
const BLOCK_ATTRIBUTE: EscapeContext = {
	text: (value) => value.replace(/["\\<>&]|-(?=-|$)|(?<=^|-)-/g, unicodeEscape),
};

const SCRIPT_DATA: EscapeContext = { text: (value) => value.replace(/["\\<]/g, unicodeEscape) };

function languageOfAttribute(name: string, value: string, inString: InString): Language | undefined {
	if (/^x*on[a-z]+$/.test(name) || /^\s*javascript:/i.test(value)) return scriptWith(inString);
	if (/^x*style$/.test(name)) return css;
	return /^\s*(\{|\[\s*\{?)\s*"/.test(value) ? jsonWith(JSON_STRING, inString) : undefined;
}

function languageOfElement(name: string, type: string, inString: InString): Language | undefined {
	if (name === 'style') return css;
	if (name !== 'script') return undefined;
	return /json|importmap|speculationrules/.test(type)
		? jsonWith(SCRIPT_DATA, inString)
		: /html|template/.test(type)
			? markupWith(inString)
			: scriptWith(inString);
}

function tokenize(text: string, xmlMode: boolean, inString: InString): Span[] {
	const spans: Span[] = [];
	const add = (start: number, end: number, outer: EscapeContext, inner?: Language): void => {
		const contextAt = (at: number): EscapeContext =>
			inner ? nested(inner(text.slice(start, end))(at - start), outer) : outer;
		spans.push({ start, end, contextAt });
	};
	let [element, attribute, type] = ['', '', ''];
	const ignore = (): void => undefined;
	const callbacks: Htmlparser.TokenizerCallbacks = {
		onopentagname: (start, end) => ([element, type] = [text.slice(start, end).toLowerCase(), '']),
		onattribname: (start, end) => (attribute = text.slice(start, end).toLowerCase()),
		onattribdata(start, end) {
			const value = text.slice(start, end);
			if (attribute === 'type') type = value;
			const quote = text.charAt(start - 1);
			const outer = /["']/.test(quote) ? entities(new RegExp(`[&<>${quote}]`, 'g')) : IN_TAG;
			add(start, end, outer, languageOfAttribute(attribute, value, inString));
		},
		ontext(start, end) {
			const inner = languageOfElement(element, type, inString);
			add(start, end, inner && !xmlMode ? RAW_TEXT : TEXT, inner);
		},
		oncdata: (start, end, mark) => add(start, end - mark, CDATA, languageOfElement(element, type, inString)),
		oncomment(start, end) {
			const [opening] = /^\s+wp:[\w/-]+\s+(?=\{)/.exec(text.slice(start, end)) ?? [];
			if (!opening) return add(start, end, COMMENT);
			spans.push({
				start,
				end,
				contextAt: (at) =>
					jsonWith(BLOCK_ATTRIBUTE, inString)(text.slice(start + opening.length, end))(at - start - opening.length),
			});
		},
		onclosetag: () => (element = ''),
		onselfclosingtag: () => (element = xmlMode ? '' : element),
		onattribend: ignore,
		onattribentity: ignore,
		ondeclaration: ignore,
		onend: ignore,
		onopentagend: ignore,
		onprocessinginstruction: ignore,
		ontextentity: ignore,
	};
	const { Tokenizer } = loadCommonJs('htmlparser2');
	const tokenizer = new Tokenizer({ xmlMode, decodeEntities: false }, callbacks);
	tokenizer.write(text);
	tokenizer.end();
	return spans;
}

export const markupWith =
	(inString: InString, xmlMode = false): Language =>
	(text) =>
		among(tokenize(text, xmlMode, inString), IN_TAG);
