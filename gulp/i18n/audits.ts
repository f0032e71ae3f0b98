// The six audits of `wp i18n make-pot`, under its names.
import path from 'node:path';
import type { Diagnostic } from '../disk/diagnostic.ts';
import {
	type FileStrings,
	isUnordered,
	mergedPhrase,
	type Place,
	placeholdersIn,
	placesByKey,
	withoutPlaceholders,
} from './gettext.ts';

/** A phrase with all its gettext calls. */
interface Subject {
	text: string;
	singular: string[];
	plural?: string[];
	notes: string[];
}

interface Audit {
	fails: (subject: Subject) => boolean;
	problem: string;
	hint: string;
}

const sorted = (placeholders: string[]): string => placeholders.toSorted().join();

export const AUDITS: Record<string, Audit> = {
	'missing-translator-comment': {
		fails: ({ singular, plural = [], notes }) => singular.length + plural.length > 0 && notes.length === 0,
		problem: 'has placeholders, but no note for translators',
		hint: 'Put a comment such as /* translators: %s: Post title. */ before it.',
	},
	'multiple-translator-comments': {
		fails: ({ notes }) => notes.length > 1,
		problem: 'has notes for translators that differ',
		hint: 'Use the same note everywhere, or tell the meanings apart with _x().',
	},
	'empty-string': {
		fails: ({ text, singular }) => singular.length > 0 && withoutPlaceholders(text).trim() === '',
		problem: 'is only placeholders, with nothing to translate',
		hint: 'Leave out the gettext call.',
	},
	'unordered-placeholders': {
		fails: ({ singular, plural = [] }) => [singular, plural].some((found) => found.filter(isUnordered).length > 1),
		problem: 'has several placeholders that a translator cannot reorder',
		hint: 'Number them: %1$s, %2$s.',
	},
	'missing-singular-placeholder': {
		fails: ({ singular, plural = [] }) => singular.length < plural.length,
		problem: 'has fewer placeholders than its plural',
		hint: 'Some languages use the singular for 21 and 31 too, so it needs the number.',
	},
	'mismatched-placeholders': {
		fails: ({ singular, plural }) =>
			!!plural && singular.length >= plural.length && sorted(singular) !== sorted(plural),
		problem: 'has other placeholders than its plural',
		hint: 'Use the same ones in both.',
	},
};

function subjectOf(places: [Place, ...Place[]]): Subject {
	const { text, plural } = mergedPhrase(places);
	return {
		text,
		singular: placeholdersIn(text),
		plural: plural ? placeholdersIn(plural) : undefined,
		notes: [...new Set(places.flatMap(({ note }) => note ?? []))],
	};
}

/** Warnings about strings that are hard to translate well, each at the first call in the sources. */
export function auditStrings(theme: string, files: readonly FileStrings[]): Diagnostic[] {
	const calls = files.map((file) => ({ ...file, occurrences: file.occurrences.filter(({ language }) => language) }));
	return [...placesByKey(calls).values()].flatMap((places) => {
		const subject = subjectOf(places);
		const [{ source, line, column }] = places;
		const quoted = JSON.stringify(subject.text.replace(/^(.{60}).+/su, '$1…'));
		return Object.entries(AUDITS)
			.filter(([, { fails }]) => fails(subject))
			.map(([rule, { problem, hint }]): Diagnostic => {
				const message = `${quoted} ${problem}.`;
				return { severity: 'warning', file: path.resolve(theme, source), line, column, rule, message, hint };
			});
	});
}
