import type { Cuts } from '../release/rename/dev-only.ts';

/** What a theme asks WordPress to translate. */
export interface Phrase {
	text: string;
	context?: string;
	plural?: string;
}

/** A phrase at one place in a file. */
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

export type Place = Occurrence & Omit<FileStrings, 'occurrences'>;

/** The places of each distinct phrase, by key and in order of first use. */
export function placesByKey(files: readonly FileStrings[]): Map<string, [Place, ...Place[]]> {
	const places = new Map<string, [Place, ...Place[]]>();
	for (const { occurrences, ...file } of files) {
		for (const occurrence of occurrences) {
			const place = { ...occurrence, ...file };
			const known = places.get(keyOf(place));
			if (known) known.push(place);
			else places.set(keyOf(place), [place]);
		}
	}
	return places;
}

/** The phrase that several uses add up to: one use with a plural gives it one. */
export function mergedPhrase(places: readonly [Place, ...Place[]]): Phrase {
	const { text, context, plural } = places.find((place) => place.plural) ?? places[0];
	return { text, context, plural };
}
