// The six audits of `wp i18n make-pot`, under its names.
import path from 'node:path';
import type { Project } from '../config/project.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { type BuiltInRule, type Locate, toDiagnostics } from '../engine/findings.ts';
import {
	type FileStrings,
	isUnordered,
	mergedPhrase,
	type PhraseUse,
	placeholdersIn,
	usesByKey,
	withoutPlaceholders,
} from './gettext.ts';

/** A phrase with all its gettext calls. */
interface Subject {
	text: string;
	singular: string[];
	plural?: string[];
	notes: string[];
}

interface Audit extends BuiltInRule {
	fails: (subject: Subject) => boolean;
	/** What follows the quoted string in the message. */
	says: string;
}

const sorted = (placeholders: string[]): string => placeholders.toSorted().join();

export const AUDITS: Record<string, Audit> = {
	'missing-translator-comment': {
		description: 'A string that has placeholders and no note for translators.',
		fails: ({ singular, plural = [], notes }) => singular.length + plural.length > 0 && notes.length === 0,
		says: 'has placeholders, but no note for translators',
		hint: 'Put a comment such as /* translators: %s: Post title. */ before it.',
	},
	'multiple-translator-comments': {
		description: 'A string whose notes differ from one call to another.',
		fails: ({ notes }) => notes.length > 1,
		says: 'has notes for translators that differ',
		hint: 'Use the same note everywhere, or tell the meanings apart with _x().',
	},
	'empty-string': {
		description: 'A string that is only placeholders.',
		fails: ({ text, singular }) => singular.length > 0 && withoutPlaceholders(text).trim() === '',
		says: 'is only placeholders, with nothing to translate',
		hint: 'Leave out the gettext call.',
	},
	'unordered-placeholders': {
		description: 'A string with two or more placeholders without a number.',
		fails: ({ singular, plural = [] }) => [singular, plural].some((found) => found.filter(isUnordered).length > 1),
		says: 'has several placeholders that a translator cannot reorder',
		hint: 'Number them: %1$s, %2$s.',
	},
	'missing-singular-placeholder': {
		description: 'A string that has fewer placeholders than its plural.',
		fails: ({ singular, plural = [] }) => singular.length < plural.length,
		says: 'has fewer placeholders than its plural',
		hint: 'Some languages use the singular for 21 and 31 too, so it needs the number.',
	},
	'mismatched-placeholders': {
		description: 'A string that has other placeholders than its plural.',
		fails: ({ singular, plural }) =>
			!!plural && singular.length >= plural.length && sorted(singular) !== sorted(plural),
		says: 'has other placeholders than its plural',
		hint: 'Use the same ones in both.',
	},
};

function subjectOf(places: [PhraseUse, ...PhraseUse[]]): Subject {
	const { text, plural } = mergedPhrase(places);
	return {
		text,
		singular: placeholdersIn(text),
		plural: plural ? placeholdersIn(plural) : undefined,
		notes: [...new Set(places.flatMap(({ note }) => note ?? []))],
	};
}

/** Warnings about strings that are hard to translate well, each at the first call in the sources. */
export async function auditStrings(project: Project, files: readonly FileStrings[]): Promise<Diagnostic[]> {
	const calls = files.map((file) => ({ ...file, occurrences: file.occurrences.filter(({ language }) => language) }));
	const phrases = [...usesByKey(calls).values()].map((uses) => ({ subject: subjectOf(uses), first: uses[0] }));
	const locate: Locate = ({ file = '', line, column }) => ({
		file: path.resolve(project.paths.theme, file),
		line,
		column,
	});
	const audited = Object.entries(AUDITS).map(([name, audit]) => {
		const findings = phrases
			.filter(({ subject }) => audit.fails(subject))
			.map(({ subject, first: { source: file, line, column } }) => {
				const quoted = JSON.stringify(subject.text.replace(/^(.{60}).+/su, '$1…'));
				return { file, line, column, message: `${quoted} ${audit.says}.` };
			});
		return toDiagnostics(project, name, audit, findings, locate);
	});
	return (await Promise.all(audited)).flat();
}
