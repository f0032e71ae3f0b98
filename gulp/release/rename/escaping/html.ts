import type * as Htmlparser from 'htmlparser2';
import {
	among,
	entities,
	type EscapeContext,
	type InString,
	type Language,
	nested,
	requirePackage,
	type Span,
	unicodeEscape,
	without,
} from './context.ts';
import { css } from './css.ts';
import { JSON_STRING, jsonWith } from './json.ts';
import { scriptWith } from './script.ts';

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
		const place = (at: number): EscapeContext =>
			inner ? nested(inner(text.slice(start, end))(at - start), outer) : outer;
		spans.push({ start, end, place });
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
				place: (at) =>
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
	const { Tokenizer } = requirePackage<typeof Htmlparser>('htmlparser2');
	const tokenizer = new Tokenizer({ xmlMode, decodeEntities: false }, callbacks);
	tokenizer.write(text);
	tokenizer.end();
	return spans;
}

export const markupWith =
	(inString: InString, xmlMode = false): Language =>
	(text) =>
		among(tokenize(text, xmlMode, inString), IN_TAG);
