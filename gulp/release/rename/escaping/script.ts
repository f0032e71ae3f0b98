// How a new name is written in JSON and JavaScript.
import type * as Babel from '@babel/parser';
import { loadCommonJs } from '../../../disk/packages.ts';
import {
	among,
	BLOCK_COMMENT,
	CODE,
	entities,
	type EscapeContext,
	type InString,
	type Language,
	REGULAR_EXPRESSION,
	type Span,
	unescaped,
	unicodeEscape,
	UNREADABLE,
} from './context.ts';

/** Also right for the strings of a PO file, which has these two escapes in common with JSON. */
export const JSON_STRING: EscapeContext = { text: (value) => value.replace(/["\\]/g, '\\$&') };

/** JSON whose strings are written as `literal` says. */
export const jsonWith =
	(literal: EscapeContext, inString: InString): Language =>
	(text) => {
		const scanner = loadCommonJs('jsonc-parser').createScanner(text);
		const spans: Span[] = [];
		while (scanner.getPosition() < text.length) {
			scanner.scan();
			const [start, end] = [scanner.getTokenOffset(), scanner.getPosition()];
			const value = (): string => unescaped(text.slice(start + 1, end - 1));
			if (text[start] === '/') spans.push({ start, end, contextAt: () => BLOCK_COMMENT });
			if (text[start] === '"')
				spans.push({ start, end, contextAt: (at) => inString(value(), at - start - 1, literal) });
		}
		return among(spans, literal);
	};

interface Token {
	/** Such as `string`, in the words that acorn and Babel share. */
	label: string;
	start: number;
	end: number;
}

/** A class or an id that starts with a digit has to be escaped in a selector. */
const IN_SELECTOR =
	/(?:["'`][^"'`]*[ ,>]|["'`])\.$|(?:querySelector\w*|closest|matches|find|jQuery|\$)\(\s*["'`][^"'`]*[.#]$/;

/** `<` could end a script element that the code is printed in. */
const stringIn = (quote: string): EscapeContext => ({
	text(value) {
		const special = quote === '`' ? /[\\`${]/g : new RegExp(`[\\\\${quote}]`, 'g');
		return value.replace(special, '\\$&').replace(/</g, unicodeEscape);
	},
	name: (value, { before }) => (IN_SELECTOR.test(before) ? value.replace(/^\d/, '\\\\3$& ') : value),
});

function contextIn(text: string, { label, start, end }: Token, offset: number, inString: InString): EscapeContext {
	const quoted = (quote: string, from: number, to: number): EscapeContext =>
		inString(unescaped(text.slice(from, to)), offset - from, stringIn(quote));
	if (label === 'string') return quoted(text.charAt(start), start + 1, end - 1);
	if (label === 'template') return quoted('`', start, end);
	if (label === 'regexp') return REGULAR_EXPRESSION;
	if (label === 'jsxText') return entities(/[&<>{}"']/g);
	return label === 'comment' ? BLOCK_COMMENT : CODE;
}

const tokenizedBy =
	(inString: InString, tokenize: (text: string) => Token[]): Language =>
	(text) => {
		try {
			const toSpan = (token: Token): Span => ({
				...token,
				contextAt: (offset) => contextIn(text, token, offset, inString),
			});
			return among(tokenize(text).map(toSpan), CODE);
		} catch (error) {
			if (error instanceof SyntaxError) return () => UNREADABLE;
			throw error;
		}
	};

/** Only tokenized, not parsed, so that a script with PHP in the middle of it can be read too. */
export const scriptWith = (inString: InString): Language =>
	tokenizedBy(inString, (text) => {
		const tokens: Token[] = [];
		const onComment = (_block: boolean, _text: string, start: number, end: number): void =>
			void tokens.push({ label: 'comment', start, end });
		for (const { type, start, end } of loadCommonJs('acorn').tokenizer(text, {
			ecmaVersion: 'latest',
			onComment,
		})) {
			if (type.label !== 'name') tokens.push({ label: type.label, start, end });
		}
		return tokens;
	});

/** Sources, which may hold types and JSX. */
export const scriptSourceWith = (inString: InString, plugins: Babel.ParserPlugin[]): Language =>
	tokenizedBy(inString, (text) => {
		const options = { sourceType: 'unambiguous', errorRecovery: true, tokens: true, plugins } as const;
		const { tokens } = loadCommonJs('@babel/parser').parse(text, options);
		const all = tokens as { type: string | { label: string }; start: number; end: number }[];
		const labelAt = (index: number): string => {
			const type = all[index]?.type ?? '';
			return typeof type === 'string' ? 'comment' : type.label;
		};
		// The value of a JSX attribute is a string with HTML's escapes.
		const isAttribute = (index: number): boolean =>
			labelAt(index) === 'string' && labelAt(index - 2) === 'jsxName' && labelAt(index - 1) === '=';
		return all.map(({ start, end }, index) => ({ label: isAttribute(index) ? 'jsxText' : labelAt(index), start, end }));
	});
