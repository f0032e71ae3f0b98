import type * as Jsonc from 'jsonc-parser';
import {
	among,
	BLOCK_COMMENT,
	type EscapeContext,
	type InString,
	type Language,
	requirePackage,
	type Span,
	unescaped,
} from './context.ts';

/** Also right for the strings of a PO file, which has these two escapes in common with JSON. */
export const JSON_STRING: EscapeContext = { text: (value) => value.replace(/["\\]/g, '\\$&') };

/** JSON whose strings are written as `literal` says. */
export const jsonWith =
	(literal: EscapeContext, inString: InString): Language =>
	(text) => {
		const scanner = requirePackage<typeof Jsonc>('jsonc-parser').createScanner(text);
		const spans: Span[] = [];
		while (scanner.getPosition() < text.length) {
			scanner.scan();
			const [start, end] = [scanner.getTokenOffset(), scanner.getPosition()];
			const value = (): string => unescaped(text.slice(start + 1, end - 1));
			if (text[start] === '/') spans.push({ start, end, place: () => BLOCK_COMMENT });
			if (text[start] === '"') spans.push({ start, end, place: (at) => inString(value(), at - start - 1, literal) });
		}
		return among(spans, literal);
	};
