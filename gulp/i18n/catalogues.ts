// Finds the theme's .po files, and compiles each to the three formats that WordPress reads translations from.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { type ProjectKind, sourceTextDomain } from '../config/header.ts';
import { walk } from '../disk/walk.ts';
import type { Run } from '../engine/run.ts';
import { phpString } from '../parsers/php/literal.ts';
import { releaseSlug } from '../release/rename/release-names.ts';
import { type FileStrings, keyOf, usesByKey } from './gettext.ts';
import {
	DEFAULT_PLURAL_FORMS,
	headerOf,
	pluralFormsOf,
	type PoEntry,
	type PoFile,
	usableEntries,
	withHeaders,
} from './po-file.ts';

export interface PoSource {
	file: string;
	/** Its name without the extension. */
	stem: string;
	/** Missing where the name does not make it a translation of this theme, as with `woocommerce-de_DE.po`. */
	locale?: string;
}

/** WordPress's locales: `ja`, `de_DE`, `de_DE_formal`, `pt_PT_ao90`, `es_419`. */
const NAME = /^(?:(.+)-)?([a-z]{2,3}(?:_(?:[A-Z]{2}|\d{3}))?(?:_[a-z\d]+)?)$/;

/** The .po files in the languages folder. A translator may put either text domain, the sources' or the release's, in front. */
export async function findPoSources(run: Run): Promise<PoSource[]> {
	const { project } = run;
	const files: string[] = [];
	walk(project.paths.languages, ({ file, name, kind }) => {
		if (kind === 'file' && /^[^.].*\.po$/i.test(name)) files.push(file);
	});
	// A slug that cannot be released is for `bundle` to refuse.
	const shippedDomain = (): Promise<string | undefined> => releaseSlug(run).catch(() => undefined);
	const sources: PoSource[] = [];
	for (const file of files) {
		const stem = path.parse(file).name;
		const [, prefix, locale] = NAME.exec(stem) ?? [];
		const isOurs = !prefix || prefix === sourceTextDomain(project) || prefix === (await shippedDomain());
		sources.push({ file, stem, locale: isOurs ? locale : undefined });
	}
	return sources;
}

/** Which phrases the scripts ask for. It comes from the code, since a .po's references may be old or name sources. */
export interface ScriptUses {
	/** The keys of each script, by the path that WordPress hashes. */
	scripts: [path: string, keys: string[]][];
	/** The keys that nothing else asks for, which PHP need not load. */
	scriptOnly: string[];
}

/** WordPress hashes a script's path in the theme as if it were not minified. */
const unminified = (script: string): string => script.replace(/\.min\.js$/, '.js');

export const scriptHash = (script: string): string => createHash('md5').update(unminified(script)).digest('hex');

export function scriptUses(files: readonly FileStrings[]): ScriptUses {
	const scripts = new Map<string, Set<string>>();
	const scriptOnly: string[] = [];
	for (const [key, uses] of usesByKey(files)) {
		const inScripts = uses.filter(({ language }) => language === 'js');
		if (inScripts.length === uses.length) scriptOnly.push(key);
		for (const script of inScripts.map(({ served }) => unminified(served))) {
			// No browser is sent JSX.
			if (!script.endsWith('.jsx')) scripts.set(script, (scripts.get(script) ?? new Set<string>()).add(key));
		}
	}
	return { scripts: [...scripts].map(([script, keys]) => [script, [...keys]]), scriptOnly };
}

interface Catalogue {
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
	kind: ProjectKind,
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
	const base = locale && kind === 'plugin' ? `${domain}-${locale}` : (locale ?? stem);
	return [
		{ name: `${base}.mo`, contents: await formatMo(forPhp) },
		{
			name: `${base}.l10n.php`,
			contents: formatPhp(forPhp, locale ? domain : (headerOf(po, 'X-Domain') ?? '')),
		},
		...forScripts,
	];
}
