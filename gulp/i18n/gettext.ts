// What gettext calls are made of: the functions, their phrases, and the printf placeholders in those.
import type { Cuts } from '../release/rename/dev-only.ts';

/** WordPress's own names, which a PHP call may give its arguments by. */
type Parameter = 'text' | 'single' | 'singular' | 'plural' | 'number' | 'context' | 'domain';

const signature = (names: string, parameters: Parameter[]): [string, Parameter[]][] =>
	names.split(' ').map((name) => [name, parameters]);

/** The functions that WP-CLI extracts from. The first parameter is always the text, and the last the domain. */
export const PHP_FUNCTIONS: ReadonlyMap<string, Parameter[]> = new Map([
	...signature('__ _e esc_attr__ esc_attr_e esc_html__ esc_html_e esc_xml__ esc_xml_e _ _c', ['text', 'domain']),
	...signature('_x _ex esc_attr_x esc_html_x esc_xml_x', ['text', 'context', 'domain']),
	...signature('_n _nc __ngettext', ['single', 'plural', 'number', 'domain']),
	...signature('_nx', ['single', 'plural', 'number', 'context', 'domain']),
	...signature('_n_noop __ngettext_noop', ['singular', 'plural', 'domain']),
	...signature('_nx_noop', ['singular', 'plural', 'context', 'domain']),
]);

export const SCRIPT_FUNCTIONS: ReadonlyMap<string, Parameter[]> = new Map(
	[...PHP_FUNCTIONS].filter(([name]) => ['__', '_x', '_n', '_nx'].includes(name)),
);

/** A space pads only a width, so that "100% sure" holds no placeholder. `%(name)s` is @wordpress/i18n's. */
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

/** What a theme asks WordPress to translate. */
export interface Phrase {
	text: string;
	context?: string;
	plural?: string;
}

/** A phrase at one position in a file. */
export interface Occurrence extends Phrase {
	line?: number;
	column?: number;
	/** For translators. */
	note?: string;
	/** The language of the gettext call. A header or a JSON value has none, and never goes through printf. */
	language?: 'php' | 'js';
}

/** The phrases of one file. Paths are relative to the theme. */
export interface FileStrings {
	source: string;
	/** The file that WordPress reads them from: the source itself, its copy, or the script that it is built into. */
	served: string;
	/** Whether `served` is a built script, whose lines differ from the source's and from mode to mode. */
	isBuilt: boolean;
	occurrences: Occurrence[];
	/** The dev-only lines, which the release goes without. */
	cuts?: Cuts;
}

/** What WordPress looks a phrase up by. The plural is no part of it. */
export const keyOf = ({ text, context }: Phrase): string => (context ? `${context}\u0004${text}` : text);

export type PhraseUse = Occurrence & Omit<FileStrings, 'occurrences'>;

/** The uses of each distinct phrase, by key and in order of first use. */
export function usesByKey(files: readonly FileStrings[]): Map<string, [PhraseUse, ...PhraseUse[]]> {
	const uses = new Map<string, [PhraseUse, ...PhraseUse[]]>();
	for (const { occurrences, ...file } of files) {
		for (const occurrence of occurrences) {
			const use = { ...occurrence, ...file };
			const known = uses.get(keyOf(use));
			if (known) known.push(use);
			else uses.set(keyOf(use), [use]);
		}
	}
	return uses;
}

/** The phrase that several uses add up to: one use with a plural gives it one. */
export function mergedPhrase(uses: readonly [PhraseUse, ...PhraseUse[]]): Phrase {
	const { text, context, plural } = uses.find((use) => use.plural) ?? uses[0];
	return { text, context, plural };
}
