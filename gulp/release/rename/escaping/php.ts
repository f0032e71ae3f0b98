import { isComment, type PhpToken, phpTokens } from '../../../parsers/php/tokens.ts';
import { BLOCK_COMMENT, CODE, type EscapeContext, type Language, UNREADABLE, without } from './context.ts';
import { type Call, contextInString } from './php-strings.ts';
import { html } from './value.ts';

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
function placeInPiece(tokens: PhpToken[], index: number, offset: number): EscapeContext {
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
	let placeInPage: ReturnType<Language> | undefined;
	return (offset) => {
		const index = tokens.findIndex(({ end }) => offset < end);
		const token = tokens[index];
		if (!token) return UNREADABLE;
		const { type, text, start } = token;
		if (isComment(token)) return text.startsWith('/*') ? BLOCK_COMMENT : LINE_COMMENT;
		if (type === 'T_INLINE_HTML') return (placeInPage ??= html(only(type, tokens)))(offset);
		if (type === 'T_ENCAPSED_AND_WHITESPACE') return placeInPiece(tokens, index, offset);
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
