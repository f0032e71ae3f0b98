// Strings and translations as the renamed theme asks for them. They are renamed as values, never as text in a file,
// where a name may need escaping, be wrapped over two lines, or be in another charset.
import { headerField } from '../../config/header.ts';
import type { Project } from '../../config/project.ts';
import { type FileStrings, keyOf, type Phrase } from '../../i18n/phrase.ts';
import { isFuzzy, type PoEntry, type PoFile } from '../../i18n/po/po-file.ts';
import { THEME_HEADERS } from '../../i18n/strings/header-strings.ts';
import type { Renaming } from '../release-file.ts';
import type { Cuts } from '../rename/dev-only.ts';
import { fillHeader } from '../rename/header.ts';
import { withoutBlanks } from '../rename/names.ts';

const renamePhrase = <Given extends Phrase>(phrase: Given, { text }: Renaming): Given => ({
	...phrase,
	text: text(phrase.text),
	context: phrase.context && text(phrase.context),
	plural: phrase.plural && text(phrase.plural),
});

/** Where a line of a source stands in the release, unless it is cut. */
function lineAfterCuts(line: number, cuts: Cuts): number | undefined {
	const above = cuts.filter(([start]) => start <= line);
	const isCut = above.some(([start, count]) => line < start + count);
	return isCut ? undefined : above.reduce((at, [, count]) => at - count, line);
}

export const renameStrings = (files: readonly FileStrings[], renaming: Renaming): FileStrings[] =>
	files.map(({ cuts = [], ...file }) => ({
		...file,
		served: renaming.path(file.served),
		occurrences: file.occurrences.flatMap((found) => {
			const line = found.line && lineAfterCuts(found.line, cuts);
			if (found.line && !line) return [];
			return { ...renamePhrase(found, renaming), line, note: found.note && renaming.text(found.note) };
		}),
	}));

/** The header of the release's style.css: renamed, and with the values that the config sets. */
export function renameHeader(stylesheet: string, { config }: Project, renaming: Renaming): string {
	const lines = [...THEME_HEADERS, 'Version', 'License'].map(
		(field) => `${field}: ${renaming.text(headerField(stylesheet, field) ?? '')}\n`,
	);
	return fillHeader(lines.join(''), withoutBlanks(config.theme));
}

const isTranslated = (entry: PoEntry): boolean => !isFuzzy(entry) && entry.translations.every(Boolean);

export function renamePo(po: PoFile, renaming: Renaming): PoFile {
	const renameComment = (line: string): string =>
		line.startsWith('#:') ? line.replace(/(?<=\s)[^\s:]+/g, (file) => renaming.path(file)) : renaming.text(line);
	const entries = new Map<string, PoEntry>();
	for (const given of po.entries) {
		const entry = {
			...renamePhrase(given, renaming),
			comments: given.comments.map(renameComment),
			translations: given.translations.map((translation) => renaming.text(translation)),
		};
		// A .po may hold a string under both names, which are now one.
		const rival = entries.get(keyOf(entry));
		if (!rival || !isTranslated(rival)) entries.set(keyOf(entry), entry);
	}
	const headers = Object.fromEntries(Object.entries(po.headers).map(([name, value]) => [name, renaming.text(value)]));
	return { comments: po.comments.map(renameComment), headers, entries: [...entries.values()] };
}
