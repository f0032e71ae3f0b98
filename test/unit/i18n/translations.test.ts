import { execFileSync } from 'node:child_process';
import { mo } from 'gettext-parser';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { buildTranslations } from '../../../gulp/i18n/translations.ts';
import { makeProject } from '../../support/project.ts';
import { needs } from '../../support/requires.ts';
import { entriesOf, md5, poFile } from '../../support/translations.ts';

const PO = 'languages/de_DE.po';
const HELLO = poFile('msgid "Hello"\nmsgstr "Hallo"');

async function translate(files) {
	const project = makeProject(files);
	return { ...(await project.work(buildTranslations)), project };
}

const inMo = (project) =>
	Object.fromEntries(
		Object.entries(entriesOf(mo.parse(project.bytes('languages/de_DE.mo')))).map(([key, { msgstr }]) => [
			key,
			msgstr.join('|'),
		]),
	);

describe('the catalogues', () => {
	const po = poFile(String.raw`msgid "Hello"
msgstr ""
"Hal" "lo" # A remark.

#, fuzzy, php-format
#| msgid "Old"
msgid "Fuzzy"
msgstr "Unscharf"

msgid "Untranslated"
msgstr ""

#, fuzzy
#~ msgid "Obsolete"
#~ msgstr "Veraltet"

msgctxt "noun"
msgid "%d box"
msgid_plural "%d boxes"
msgstr[0] "%d Kiste"
msgstr[1] "%d Kisten"

msgid "404"
msgstr "'{$a}' \"\\\" ?>\n\303\244"`);

	test('hold what is translated, and nothing fuzzy or obsolete', async () => {
		const { project, messages } = await translate({ [PO]: po });
		expect(messages).toBe('');
		expect(inMo(project)).toEqual({ Hello: 'Hallo', 'noun|%d box': '%d Kiste|%d Kisten', 404: `'{$a}' "\\" ?>\nä` });
		expect(project.read(PO)).toBe(po);
	});

	test('give PHP the same translations', async (context) => {
		needs(context, 'php');
		const { project } = await translate({ [PO]: po });
		const code = `echo json_encode( require 'languages/de_DE.l10n.php' );`;
		expect(JSON.parse(execFileSync('php', ['-n', '-r', code], { cwd: project.root }))).toEqual({
			domain: 'wp-rig',
			language: 'de_DE',
			'plural-forms': 'nplurals=2; plural=(n != 1);',
			messages: { Hello: 'Hallo', 'noun\u0004%d box': '%d Kiste\0%d Kisten', 404: `'{$a}' "\\" ?>\nä` },
		});
	});

	test('give each script the strings in its code, whatever the references say', async () => {
		const { project } = await translate({
			'a.php': `<?php __( 'Both', 'wp-rig' );`,
			'js/menu.min.js': `__("Both","wp-rig"),_x("Close","verb","wp-rig")`,
			'js/other.js': `__( 'Untranslated', 'wp-rig' );`,
			[PO]: poFile(`#: src/gone.ts:3\nmsgid "Both"\nmsgstr "Beide"\n\nmsgctxt "verb"\nmsgid "Close"\nmsgstr "</script>"\n
				#: js/menu.js:1\nmsgid "Stale"\nmsgstr "Alt"`),
		});
		const json = `wp-rig-de_DE-${md5('js/menu.js')}.json`;
		expect(project.list('languages')).toEqual(['de_DE.l10n.php', 'de_DE.mo', 'de_DE.po', json]);
		expect(project.read(`languages/${json}`)).not.toContain('</script');
		expect(JSON.parse(project.read(`languages/${json}`)).locale_data.messages).toEqual({
			'': { domain: 'messages', lang: 'de_DE', 'plural-forms': 'nplurals=2; plural=(n != 1);' },
			Both: ['Beide'],
			'verb\u0004Close': ['</script>'],
		});
		expect(inMo(project)).toEqual({ Both: 'Beide', Stale: 'Alt' });
	});

	test.each([
		['ISO-8859-1', 'Grüße'],
		['windows-1251', 'Привет'],
		['KOI8-R', 'Привет'],
		['Shift_JIS', '表示'],
		['UTF-16', 'Grüße'],
	])('are UTF-8 when the .po is in %s', async (charset, text) => {
		const { project } = await translate({
			[PO]: iconv.encode(poFile(`msgid "Hello"\nmsgstr "${text}"`, { charset }), charset),
		});
		expect(inMo(project)).toEqual({ Hello: text });
		expect(project.read('languages/de_DE.l10n.php')).toContain(text);
	});

	test('leave out a translation that would show as nothing or crash printf, with a warning', async () => {
		const { project, diagnostics } = await translate({
			[PO]: poFile(`msgid "By %s"\nmsgstr "Von %2$s"\nmsgid "A"\nmsgid_plural "B"\nmsgstr[0] "C"\nmsgstr[1] ""
				msgid "One"\nmsgid_plural "%d"\nmsgstr[0] "%d Stück"`),
		});
		expect(diagnostics.map(({ severity, line }) => `${severity} ${line}`)).toEqual([
			'warning 6',
			'warning 8',
			'warning 12',
		]);
		expect(inMo(project)).toEqual({ One: '%d Stück' });
	});
});

describe('the names', () => {
	test.each([
		['de_DE_formal', 'de_DE_formal'],
		['wp-rig-de_DE', 'de_DE'],
		['blue-heron-ja', 'ja'],
	])('%s.po gives %s.mo, which WordPress looks for in a theme', async (stem, locale) => {
		const { project, messages } = await translate({
			'config/config.json': { theme: { name: 'Blue Heron' } },
			[`languages/${stem}.po`]: HELLO,
		});
		expect(messages).toBe('');
		expect(project.list('languages').filter((name) => !name.endsWith('.po'))).toEqual([
			`${locale}.l10n.php`,
			`${locale}.mo`,
		]);
	});

	test('a .po of another domain keeps its name, with a note', async () => {
		const { project, diagnostics } = await translate({ [PO]: HELLO, 'languages/tgmpa-de_DE.po': HELLO });
		expect(diagnostics).toMatchObject([{ severity: 'note', file: project.path('languages/tgmpa-de_DE.po') }]);
		expect(project.exists('languages/tgmpa-de_DE.mo')).toBe(true);
	});

	test('two files for one locale are an error that names both', async () => {
		const { messages } = await translate({ [PO]: HELLO, 'languages/wp-rig-de_DE.po': HELLO });
		expect(messages).toMatch(/error.*languages\/de_DE\.po and languages\/wp-rig-de_DE\.po/s);
	});

	test('Poedit’s .mo is left alone, and our files go when their .po does', async () => {
		const { project, diagnostics } = await translate({ [PO]: HELLO, 'languages/de_DE.mo': 'theirs' });
		expect(diagnostics).toMatchObject([{ severity: 'note', file: project.path('languages/de_DE.mo') }]);
		project.remove(PO);
		await project.work(buildTranslations);
		expect(project.list('languages')).toEqual(['de_DE.mo']);
		expect(project.read('languages/de_DE.mo')).toBe('theirs');
	});
});

test.each([
	['an open quote', poFile('msgid "A"\nmsgstr "B'), 7],
	['a bare quote', poFile('msgid "A"\nmsgstr "B "C" D"'), 7],
	['a mistyped keyword', poFile('msgid "A"\nmsgstrr "B"'), 7],
	['a conflict marker', poFile('<<<<<<< HEAD\nmsgid "A"\nmsgstr "B"'), 6],
	['an unknown escape', poFile('msgid "A"\nmsgstr "B\\q"'), 7],
	['no msgstr', poFile('msgid "A"\n\nmsgid "B"\nmsgstr "C"'), 6],
	['no msgid', poFile('msgid "A"\nmsgstr "B"\nmsgstr "C"'), 8],
	['a skipped plural form', poFile('msgid "A"\nmsgid_plural "B"\nmsgstr[0] "C"\nmsgstr[2] "D"'), 9],
	['a msgid twice', poFile('msgid "A"\nmsgstr "B"\nmsgid "A"\nmsgstr "C"'), 8],
	['an unknown charset', poFile('', { charset: 'KLINGON' }), 3],
	['bytes of another charset', Buffer.from(poFile('msgid "A"\nmsgstr "ü"'), 'latin1'), 7],
	['no plural rule', poFile('msgid "A"\nmsgid_plural "B"\nmsgstr[0] "C"', { plurals: 'nplurals=two;' }), 4],
])('a .po with %s is an error with its line, and the earlier catalogues stay', async (_, broken, line) => {
	const { project } = await translate({ [PO]: HELLO });
	const { diagnostics } = await project.write({ [PO]: broken }).work(buildTranslations);
	expect(diagnostics).toMatchObject([{ severity: 'error', file: project.path(PO), line }]);
	expect(inMo(project)).toEqual({ Hello: 'Hallo' });
});

test.for([
	['!(n == 1)', 'warning'],
	['n / 10 == 1', 'warning'],
	['n - 1 > 0', 'warning'],
	['(n != 1))', 'warning'],
	['n == 1 ? 0', 'error'],
	['n % 0 == 1', 'error'],
	['n%10==1 && n%100!=11 ? 0 : (n != 0 ? 1 : 0)', undefined],
])('the plural rule "%s" gives this at its header: %s', async ([rule, severity]) => {
	const entry = 'msgid "A"\nmsgid_plural "B"\nmsgstr[0] "C"\nmsgstr[1] "D"';
	const { project } = await translate({ [PO]: HELLO });
	project.write({ [PO]: poFile(entry, { plurals: `nplurals=2; plural=${rule};` }) });
	const { diagnostics } = await project.work(buildTranslations);
	expect(diagnostics).toMatchObject(severity ? [{ severity, line: 4 }] : []);
});
