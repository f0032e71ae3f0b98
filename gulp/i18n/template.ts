// Writes the POT.
import { headerField, LABELS, type ProjectKind } from '../config/header.ts';
import { type FileStrings, mergedPhrase, type PhraseUse, placeholdersIn, usesByKey } from './gettext.ts';
import { DEFAULT_PLURAL_FORMS, formatPo, type PoEntry } from './po-file.ts';

const referenceTo = ({ served, line, isBuilt }: PhraseUse): string =>
	line ? `${served}:${isBuilt ? 1 : line}` : served;

function entryFor(uses: [PhraseUse, ...PhraseUse[]]): PoEntry {
	const phrase = mergedPhrase(uses);
	const isFormat = [phrase.text, phrase.plural].some((text) => placeholdersIn(text).length > 0);
	const flags = new Set(uses.flatMap(({ language }) => (isFormat && language ? `${language}-format` : [])));
	const comments = new Set([
		...uses.flatMap(({ note }) => (note ? `#. ${note}` : [])),
		...uses.map((use) => `#: ${referenceTo(use)}`),
		...(flags.size > 0 ? [`#, ${[...flags].join(', ')}`] : []),
	]);
	return { ...phrase, comments: [...comments], translations: phrase.plural === undefined ? [''] : ['', ''] };
}

/** The text of a POT. It holds no date, so the same theme gives the same bytes on any day. */
export function formatTemplate(header: string, domain: string, files: FileStrings[], kind: ProjectKind): string {
	const [name = domain, version, author, license] = [LABELS[kind].name, 'Version', 'Author', 'License'].map((field) =>
		headerField(header, field),
	);
	return formatPo({
		comments: [
			`# Copyright (C) ${author ?? name}`,
			`# This file is distributed under the ${license ?? `same license as the ${name} ${kind}`}.`,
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
		entries: [...usesByKey(files).values()].map(entryFor),
	});
}
