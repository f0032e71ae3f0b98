// Gives the project's header and readme.txt the configured values.
import { LABELS, type ProjectKind } from '../../config/header.ts';
import type { GivenNames } from './names.ts';

const fieldsOf = (kind: ProjectKind) => ({
	name: LABELS[kind].name,
	theme_uri: LABELS[kind].uri,
	author: 'Author',
	author_uri: 'Author URI',
	description: 'Description',
	version: 'Version',
});

/** A field as WordPress finds it: its label, then its value up to the end of the line or of the comment. */
export const fieldPattern = (label: string): RegExp =>
	new RegExp(String.raw`^((?:[ \t]*<\?php)?[ \t/*#@]*${label}:)([ \t]*)(.*?)(?=[ \t]*(\*/|$))`, 'im');

const setField = (text: string, label: string, value: string): string =>
	text.replace(fieldPattern(label), (line, start: string, gap: string, old: string) =>
		old === value ? line : start + (gap || ' ') + value,
	);

function configuredFields(given: GivenNames, kind: ProjectKind): [label: string, value: string][] {
	return Object.entries(fieldsOf(kind)).flatMap(([key, label]) => {
		const value = given[key as keyof GivenNames];
		return value ? [[label, value]] : [];
	});
}

/** What starts a new field's line under that of the name. A plugin's header may be made of line comments. */
export const lineUnder = (nameLine: string, text: string, label: string): string =>
	`${text.includes('\r\n') ? '\r\n' : '\n'}${/^[ \t*]*(?=\w)|(\/\/|#)[ \t]*(?=Plugin Name)/i.exec(nameLine)?.[0] ?? ''}${label}: `;

export const fillHeader = (text: string, given: GivenNames, kind: ProjectKind): string =>
	setHeaderFields(text, configuredFields(given, kind), kind);

/** A field that the header lacks is added under the name. */
export function setHeaderFields(text: string, fields: [label: string, value: string][], kind: ProjectKind): string {
	const name = fieldPattern(LABELS[kind].name).exec(text);
	if (!name) return text;
	// Further down, a line like "Version:" belongs to a library's banner.
	const close = text.indexOf('*/', name.index + (name[1]?.length ?? 0));
	const end = close < 0 ? text.length : close;
	let header = text.slice(0, end);
	for (const [label, value] of fields.toReversed()) {
		header = fieldPattern(label).test(header)
			? setField(header, label, value)
			: header.replace(fieldPattern(LABELS[kind].name), (line) => line + lineUnder(line, text, label) + value);
	}
	return header + text.slice(end);
}

/** Only the fields that the readme has are set, and only above its first section. */
export function fillReadme(readme: string, given: GivenNames, kind: ProjectKind): string {
	const end = readme.search(/^==[^=]|$(?![^])/m);
	let head = readme.slice(0, end);
	if (given.name) head = head.replace(/^(===[ \t]*).*?(?=[ \t]*===)/m, (_, start: string) => start + given.name);
	for (const [label, value] of configuredFields(given, kind)) {
		head = setField(head, label === 'Version' ? 'Stable tag' : label, value);
		if (label === 'Version') head = setField(head, label, value);
	}
	return head + readme.slice(end);
}
