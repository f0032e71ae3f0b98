import { headerField } from '../../config/header.ts';
import type { Occurrence } from '../phrase.ts';

/** The fields of style.css that WordPress translates. */
export const THEME_HEADERS = ['Theme Name', 'Theme URI', 'Description', 'Author', 'Author URI'];

function fieldString(code: string, field: string, more: Partial<Occurrence>): Occurrence[] {
	const text = headerField(code, field);
	return text ? [{ text, ...more }] : [];
}

export const styleHeaderStrings = (css: string): Occurrence[] =>
	THEME_HEADERS.flatMap((header) => fieldString(css, header, { note: `${header} of the theme` }));

/** The name of a page template, and the title and description of a pattern. */
export const phpHeaderStrings = (code: string, isPattern: boolean): Occurrence[] => [
	...fieldString(code, 'Template Name', { note: 'Template Name of the theme' }),
	...(isPattern ? fieldString(code, 'Title', { context: 'Pattern title' }) : []),
	...(isPattern ? fieldString(code, 'Description', { context: 'Pattern description' }) : []),
];
