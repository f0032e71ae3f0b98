import { type FileStrings, mergedPhrase, type Place, placesByKey } from './phrase.ts';
import { formatPo, type PoEntry } from './po-file.ts';
import { placeholdersIn } from './printf.ts';

/** What the POT says about the theme. */
export interface About {
	domain: string;
	name?: string;
	version?: string;
	author?: string;
	license?: string;
}

export const DEFAULT_PLURAL_FORMS = 'nplurals=2; plural=(n != 1);';

const referenceTo = ({ served, line, isBuilt }: Place): string => (line ? `${served}:${isBuilt ? 1 : line}` : served);

function entryFor(places: [Place, ...Place[]]): PoEntry {
	const phrase = mergedPhrase(places);
	const isFormat = [phrase.text, phrase.plural].some((text) => placeholdersIn(text).length > 0);
	const flags = new Set(places.flatMap(({ language }) => (isFormat && language ? `${language}-format` : [])));
	const comments = new Set([
		...places.flatMap(({ note }) => (note ? `#. ${note}` : [])),
		...places.map((place) => `#: ${referenceTo(place)}`),
		...(flags.size > 0 ? [`#, ${[...flags].join(', ')}`] : []),
	]);
	return { ...phrase, comments: [...comments], translations: phrase.plural === undefined ? [''] : ['', ''] };
}

/** The text of a POT. It holds no date, so the same theme gives the same bytes on any day. */
export const formatTemplate = (
	{ domain, name = domain, version, author, license }: About,
	files: FileStrings[],
): string =>
	formatPo({
		comments: [
			`# Copyright (C) ${author ?? name}`,
			`# This file is distributed under the ${license ?? `same license as the ${name} theme`}.`,
		],
		headers: {
			'Project-Id-Version': version ? `${name} ${version}` : name,
			'PO-Revision-Date': 'YEAR-MO-DA HO:MI+ZONE',
			'Last-Translator': 'FULL NAME <EMAIL@ADDRESS>',
			'Language-Team': 'LANGUAGE <LL@li.org>',
			Language: '',
			'MIME-Version': '1.0',
			'Content-Type': 'text/plain; charset=UTF-8',
			'Content-Transfer-Encoding': '8bit',
			'Plural-Forms': DEFAULT_PLURAL_FORMS,
			'X-Generator': 'Themewright',
			'X-Domain': domain,
		},
		entries: [...placesByKey(files).values()].map(entryFor),
	});
