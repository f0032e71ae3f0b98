import type * as Htmlparser from 'htmlparser2';
import { css } from './css.ts';
import { json, jsonWith } from './json.ts';
import {
	among,
	type Language,
	requirePackage,
	nested,
	type Place,
	type Span,
	unicodeEscape,
	without,
} from './place.ts';
import { script } from './script.ts';

const NAMED: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

export function entities(special: RegExp): Place {
	return { text: (value) => value.replace(special, (sign) => NAMED[sign] ?? `&#${sign.charCodeAt(0)};`) };
}

/** Markup that is put together from several strings can start in the middle of a tag. */
const TEXT: Place = {
	text: (value, around) =>
		entities(/=\\?["'][^"'<>]*$/.test(around.before) ? /[&<>"']/g : /[&<>]/g).text(value, around),
};
const COMMENT = entities(/[<>]|-(?=-|$)|^-/g);
const IN_TAG = entities(/[&<>"'`= /?]/g);
const RAW_TEXT = without('</', '<!', '<?');
const CDATA: Place = { text: (value, around) => without(']>', ']]').text(value, around) };

/** As WordPress writes block attributes, so that nothing in them can end the comment. */
const BLOCK_ATTRIBUTE: Place = { text: (value) => value.replace(/["\\<>&]|-(?=-|$)|(?<=^|-)-/g, unicodeEscape) };

const SCRIPT_DATA: Place = { text: (value) => value.replace(/["\\<]/g, unicodeEscape) };

function languageOfAttribute(name: string, value: string): Language | undefined {
	if (/^x*on[a-z]+$/.test(name) || /^\s*javascript:/i.test(value)) return script;
	if (/^x*style$/.test(name)) return css;
	return /^\s*(\{|\[\s*\{?)\s*"/.test(value) ? json : undefined;
}

function languageOfElement(name: string, type: string): Language | undefined {
	if (name === 'style') return css;
	if (name !== 'script') return undefined;
	return /json|importmap|speculationrules/.test(type)
		? jsonWith(SCRIPT_DATA)
		: /html|template/.test(type)
			? html
			: script;
}

function tokenize(text: string, xmlMode: boolean): Span[] {
	const spans: Span[] = [];
	const add = (start: number, end: number, outer: Place, inner?: Language): void => {
		const place = (at: number): Place => (inner ? nested(inner(text.slice(start, end))(at - start), outer) : outer);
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
			add(start, end, outer, languageOfAttribute(attribute, value));
		},
		ontext(start, end) {
			const inner = languageOfElement(element, type);
			add(start, end, inner && !xmlMode ? RAW_TEXT : TEXT, inner);
		},
		oncdata: (start, end, mark) => add(start, end - mark, CDATA, languageOfElement(element, type)),
		oncomment(start, end) {
			const [opening] = /^\s+wp:[\w/-]+\s+(?=\{)/.exec(text.slice(start, end)) ?? [];
			if (!opening) return add(start, end, COMMENT);
			spans.push({
				start,
				end,
				place: (at) => jsonWith(BLOCK_ATTRIBUTE)(text.slice(start + opening.length, end))(at - start - opening.length),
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

export const html: Language = (text) => among(tokenize(text, false), IN_TAG);

export const xml: Language = (text) => among(tokenize(text, true), IN_TAG);
