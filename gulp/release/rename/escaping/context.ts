// An escape context is where a placeholder stands, such as a PHP string, and knows how to write a value there.

/** The placeholder as the source spells it, and the text on each side. */
export interface Around {
	before: string;
	found: string;
	after: string;
}

export interface EscapeContext {
	/** Whether only an identifier can stand here. */
	isCode?: boolean;
	/** Spells free text so that it is read back as typed. It throws `UnsafeValue` where nothing can. */
	text: (value: string, around: Around) => string;
	/** Spells a slug or an identifier, where the context could misread even that. */
	name?: (value: string, around: Around) => string;
}

/** Tokenizes a text, and returns the function that gives the context at an offset. */
export type Language = (text: string) => (offset: number) => EscapeContext;

export interface Span {
	start: number;
	end: number;
	contextAt: (offset: number) => EscapeContext;
}

export class UnsafeValue extends Error {}

/** Looks offsets up among spans. Of two that overlap, the earlier in the list wins. */
export const among =
	(spans: Span[], elsewhere: EscapeContext): ReturnType<Language> =>
	(offset) =>
		spans.find(({ start, end }) => start <= offset && offset < end)?.contextAt(offset) ?? elsewhere;

export const AS_TYPED: EscapeContext = { text: (value) => value };

/** A context that takes only text with no meaning in any language. */
export const plainOnly = (reason: string): EscapeContext => ({
	text(value) {
		if (/[^\p{L}\p{M}\p{N} ._-]/u.test(value)) throw new UnsafeValue(reason);
		return value;
	},
});

export const UNREADABLE = plainOnly('the code around it cannot be read, so its punctuation cannot be escaped');

export const CODE: EscapeContext = {
	isCode: true,
	text() {
		throw new UnsafeValue('this is code, not a string or a comment');
	},
};

/** A context with no escapes, where a space keeps the value and its neighbours from spelling one of these marks. */
export const without = (...marks: string[]): EscapeContext => ({
	text: (value, { before, after }) =>
		marks.reduce((text, mark) => {
			const spaced = text.replaceAll(mark, [...mark].join(' '));
			const left = before.slice(-1) + spaced.charAt(0) === mark ? ' ' : '';
			return left + spaced + (spaced.slice(-1) + after.charAt(0) === mark ? ' ' : '');
		}, value),
});

export const BLOCK_COMMENT = without('*/');

/** One language inside another, such as HTML in a PHP string. */
export const nested = (inner: EscapeContext, outer: EscapeContext): EscapeContext => ({
	isCode: inner.isCode,
	text: (value, around) => outer.text(inner.text(value, around), around),
	name(value, around) {
		const name = inner.name?.(value, around) ?? value;
		return name === value ? (outer.name?.(value, around) ?? value) : outer.text(name, around);
	},
});

export const unicodeEscape = (sign: string): string => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`;

export const REGULAR_EXPRESSION: EscapeContext = { text: (value) => value.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&') };

/** The inside of a string literal, made to read like its value with every offset kept. */
export const unescaped = (raw: string): string =>
	raw.replace(/\\(["'`/])|\\[nrt]|(\\\\)/g, (_, sign?: string, pair?: string) => pair ?? ` ${sign ?? ' '}`);

const NAMED: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

export function entities(special: RegExp): EscapeContext {
	return { text: (value) => value.replace(special, (sign) => NAMED[sign] ?? `&#${sign.charCodeAt(0)};`) };
}

/** The context at an offset into a string's value. Languages nest through their strings, so each is handed this. */
export type InString = (value: string, offset: number, literal: EscapeContext) => EscapeContext;
