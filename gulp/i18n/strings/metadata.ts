// The strings that WordPress translates without a gettext call: those of file headers, theme.json and block.json.
import { headerField, LABELS, type ProjectKind } from '../../config/header.ts';
import { isObject, parseJson } from '../../disk/json.ts';
import type { Occurrence } from '../gettext.ts';

/** The fields of a header that WordPress translates. */
export const translatedFields = (kind: ProjectKind): string[] => [
	...Object.values(LABELS[kind]),
	'Description',
	'Author',
	'Author URI',
];

function fieldString(code: string, field: string, more: Partial<Occurrence>): Occurrence[] {
	const text = headerField(code, field);
	return text ? [{ text, ...more }] : [];
}

export const headerStrings = (text: string, kind: ProjectKind): Occurrence[] =>
	translatedFields(kind).flatMap((field) => fieldString(text, field, { note: `${field} of the ${kind}` }));

/** The name of a page template, and the title and description of a pattern. */
export const phpHeaderStrings = (code: string, isPattern: boolean): Occurrence[] => [
	...fieldString(code, 'Template Name', { note: 'Template Name of the theme' }),
	...(isPattern ? fieldString(code, 'Title', { context: 'Pattern title' }) : []),
	...(isPattern ? fieldString(code, 'Description', { context: 'Pattern description' }) : []),
];

/** The context of the strings at each path, where `*` is every item of a list or an object. */
type Contexts = Record<string, string>;

const PRESETS: Contexts = {
	'typography.fontSizes': 'Font size name',
	'typography.fontFamilies': 'Font family name',
	'color.palette': 'Color name',
	'color.gradients': 'Gradient name',
	'color.duotone': 'Duotone name',
	'spacing.spacingSizes': 'Space size name',
	'dimensions.aspectRatios': 'Aspect ratio name',
	'dimensions.dimensionSizes': 'Dimension size name',
	'border.radiusSizes': 'Border radius size name',
};

const presetsUnder = (parent: string): Contexts =>
	Object.fromEntries(Object.entries(PRESETS).map(([keys, context]) => [`${parent}.${keys}.*.name`, context]));

const THEME: Contexts = {
	title: 'Style variation name',
	description: 'Style variation description',
	...presetsUnder('settings'),
	'settings.shadow.presets.*.name': 'Shadow name',
	...presetsUnder('settings.blocks.*'),
	'customTemplates.*.title': 'Custom template name',
	'templateParts.*.title': 'Template part name',
};

const BLOCK: Contexts = {
	title: 'block title',
	description: 'block description',
	'keywords.*': 'block keyword',
	'styles.*.label': 'block style label',
	'variations.*.title': 'block variation title',
	'variations.*.description': 'block variation description',
	'variations.*.keywords.*': 'block variation keyword',
};

function stringsAt(value: unknown, [key, ...rest]: string[]): string[] {
	if (key === undefined) return typeof value === 'string' && value !== '' ? [value] : [];
	if (typeof value !== 'object' || value === null) return [];
	const children: unknown[] = key === '*' ? Object.values(value) : [(value as Record<string, unknown>)[key]];
	return children.flatMap((child) => stringsAt(child, rest));
}

const stringsIn = (json: unknown, contexts: Contexts): Occurrence[] =>
	Object.entries(contexts).flatMap(([keys, context]) =>
		stringsAt(json, keys.split('.')).map((text) => ({ text, context })),
	);

/** The strings of a theme.json or a style variation. */
export const themeJsonStrings = async (file: string, text: string): Promise<Occurrence[]> =>
	stringsIn(await parseJson(text, file), THEME);

export async function blockJsonStrings(file: string, text: string, domain: string): Promise<Occurrence[]> {
	const block = await parseJson(text, file);
	return isObject(block) && (block.textdomain ?? domain) === domain ? stringsIn(block, BLOCK) : [];
}
