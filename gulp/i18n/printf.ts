// A space pads only a width, so that "100% sure" holds no placeholder. `%(name)s` is @wordpress/i18n's.
const DIRECTIVE = /%%|%(?:\d+\$|\(\w+\))?[+-]?(?:'.| (?=-?\d))?-?\d*(?:\.\d+)?[bcdeEfFgGosuxX]/g;

/** The printf placeholders in a text, in order. */
export const placeholdersIn = (text = ''): string[] => (text.match(DIRECTIVE) ?? []).filter((found) => found !== '%%');

export const withoutPlaceholders = (text: string): string => text.replace(DIRECTIVE, '');

/** Whether a placeholder takes whichever argument comes next, so that a translator cannot move it. */
export const isUnordered = (placeholder: string): boolean => !/^%(\d+\$|\()/.test(placeholder);

/** How many arguments printf needs for a text. */
export function argumentCount(text = ''): number {
	const placeholders = placeholdersIn(text);
	const numbers = placeholders.map((placeholder) => Number(/^%(\d+)\$/.exec(placeholder)?.[1] ?? 0));
	return Math.max(placeholders.filter(isUnordered).length, ...numbers);
}
