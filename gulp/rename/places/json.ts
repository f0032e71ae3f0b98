import type * as Jsonc from 'jsonc-parser';
import { among, BLOCK_COMMENT, type Language, requirePackage, type Place, type Span, unescaped } from './place.ts';
import { valueOfString } from './value.ts';

/** Also right for the strings of a PO file, which has these two escapes in common with JSON. */
export const JSON_STRING: Place = { text: (value) => value.replace(/["\\]/g, '\\$&') };

/** JSON whose strings are written as `literal` says. */
export const jsonWith =
	(literal: Place): Language =>
	(text) => {
		const scanner = requirePackage<typeof Jsonc>('jsonc-parser').createScanner(text);
		const spans: Span[] = [];
		while (scanner.getPosition() < text.length) {
			scanner.scan();
			const [start, end] = [scanner.getTokenOffset(), scanner.getPosition()];
			const value = (): string => unescaped(text.slice(start + 1, end - 1));
			if (text[start] === '/') spans.push({ start, end, place: () => BLOCK_COMMENT });
			if (text[start] === '"')
				spans.push({ start, end, place: (at) => valueOfString(value(), at - start - 1, literal) });
		}
		return among(spans, literal);
	};

export const json: Language = (text) => jsonWith(JSON_STRING)(text);
