// Gives the theme's header and readme.txt the configured values.
import type { GivenNames } from './names.ts';

const FIELDS = {
	name: 'Theme Name',
	theme_uri: 'Theme URI',
	author: 'Author',
	author_uri: 'Author URI',
	description: 'Description',
	version: 'Version',
} as const;

/** A field as WordPress finds it: its label, then its value up to the end of the line or of the comment. */
export const fieldPattern = (label: string): RegExp =>
	new RegExp(String.raw`^([ \t/*#@]*${label}:)([ \t]*)(.*?)(?=[ \t]*(\*/|$))`, 'im');

const setField = (text: string, label: string, value: string): string =>
	text.replace(fieldPattern(label), (line, start: string, gap: string, old: string) =>
		old === value ? line : start + (gap || ' ') + value,
	);

function configuredFields(given: GivenNames): [label: string, value: string][] {
	return Object.entries(FIELDS).flatMap(([key, label]) => {
		const value = given[key as keyof typeof FIELDS];
		return value ? [[label, value]] : [];
	});
}

/** What starts a new field's line under that of the theme's name. */
export const lineUnder = (nameLine: string, text: string, label: string): string =>
	`${text.includes('\r\n') ? '\r\n' : '\n'}${/^[ \t*]*(?=\w)/.exec(nameLine)?.[0] ?? ''}${label}: `;

/** A field that the header lacks is added under the theme's name. */
export function fillHeader(stylesheet: string, given: GivenNames): string {
	const name = fieldPattern(FIELDS.name).exec(stylesheet);
	if (!name) return stylesheet;
	// Further down, a line like "Version:" belongs to a library's banner.
	const close = stylesheet.indexOf('*/', name.index + (name[1]?.length ?? 0));
	const end = close < 0 ? stylesheet.length : close;
	let header = stylesheet.slice(0, end);
	for (const [label, value] of configuredFields(given).reverse()) {
		header = fieldPattern(label).test(header)
			? setField(header, label, value)
			: header.replace(fieldPattern(FIELDS.name), (line) => line + lineUnder(line, stylesheet, label) + value);
	}
	return header + stylesheet.slice(end);
}

/** Only the fields that the readme has are set, and only above its first section. */
export function fillReadme(readme: string, given: GivenNames): string {
	const end = readme.search(/^==[^=]|$(?![^])/m);
	let head = readme.slice(0, end);
	if (given.name) head = head.replace(/^(===[ \t]*).*?(?=[ \t]*===)/m, (_, start: string) => start + given.name);
	for (const [label, value] of configuredFields(given)) {
		head = setField(head, label === FIELDS.version ? 'Stable tag' : label, value);
		if (label === FIELDS.version) head = setField(head, label, value);
	}
	return head + readme.slice(end);
}
