// The three formats that WordPress reads translations from.
import { phpString } from '../../parsers/php/literal.ts';
import { keyOf } from '../phrase.ts';
import { headerOf, type PoEntry, type PoFile, withHeaders } from './po-file.ts';
import type { PoSource } from './po-sources.ts';
import { scriptHash, type ScriptUses } from './script-uses.ts';
import { DEFAULT_PLURAL_FORMS, pluralFormsOf, usableEntries } from './usable-entries.ts';

export interface Catalogue {
	/** In the languages folder. */
	name: string;
	contents: Buffer | string;
}

async function formatMo({ headers, entries }: PoFile): Promise<Buffer> {
	const { mo } = await import('gettext-parser');
	// A .mo holds a context as the start of the msgid, so every entry can go under the empty one.
	const messages = entries.map((entry) => ({
		msgid: keyOf(entry),
		msgid_plural: entry.plural,
		msgstr: entry.translations,
	}));
	const translations = { '': Object.fromEntries(messages.map((message) => [message.msgid, message])) };
	return mo.compile({ charset: 'utf-8', headers, translations });
}

function formatPhp(po: PoFile, domain: string): string {
	const pair = (key: string, value: string): string => `${phpString(key, '"')}=>${phpString(value, '"')}`;
	const names = [
		'plural-forms',
		'language',
		'project-id-version',
		'pot-creation-date',
		'po-revision-date',
		'x-generator',
	];
	const headers = names.flatMap((name) => {
		const value = headerOf(po, name);
		return value ? pair(name, value) : [];
	});
	const messages = po.entries.map((entry) => `${pair(keyOf(entry), entry.translations.join('\0'))},\n`);
	return `<?php\nreturn [${[pair('domain', domain), ...headers].join()},"messages"=>[\n${messages.join('')}]];\n`;
}

function formatJson(po: PoFile, source: string, entries: PoEntry[]): string {
	const about = { domain: 'messages', lang: headerOf(po, 'Language'), 'plural-forms': headerOf(po, 'Plural-Forms') };
	const messages = Object.fromEntries(entries.map((entry) => [keyOf(entry), entry.translations]));
	const json = JSON.stringify({
		'translation-revision-date': headerOf(po, 'PO-Revision-Date') ?? '',
		generator: 'Themewright',
		source,
		domain: 'messages',
		locale_data: { messages: { '': about, ...messages } },
	});
	// WordPress prints the file inside a <script> element as it is.
	return json.replaceAll('<', '\\u003c');
}

/** The files that a .po gives, under the names that WordPress asks for. */
export async function compileCatalogues(
	read: PoFile,
	{ stem, locale }: PoSource,
	domain: string,
	uses: ScriptUses,
): Promise<Catalogue[]> {
	const po = withHeaders(
		{ ...read, entries: usableEntries(read) },
		{
			Language: headerOf(read, 'Language') ?? locale ?? '',
			'Plural-Forms': pluralFormsOf(read)?.header ?? DEFAULT_PLURAL_FORMS,
		},
	);
	const scriptOnly = new Set(locale ? uses.scriptOnly : []);
	const forPhp = { ...po, entries: po.entries.filter((entry) => !scriptOnly.has(keyOf(entry))) };
	const byKey = new Map(po.entries.map((entry) => [keyOf(entry), entry]));
	const forScripts = (locale ? uses.scripts : []).flatMap(([script, keys]) => {
		const entries = keys.flatMap((key) => byKey.get(key) ?? []);
		const name = `${domain}-${locale}-${scriptHash(script)}.json`;
		return entries.length > 0 ? { name, contents: formatJson(po, script, entries) } : [];
	});
	return [
		{ name: `${locale ?? stem}.mo`, contents: await formatMo(forPhp) },
		{
			name: `${locale ?? stem}.l10n.php`,
			contents: formatPhp(forPhp, locale ? domain : (headerOf(po, 'X-Domain') ?? '')),
		},
		...forScripts,
	];
}
