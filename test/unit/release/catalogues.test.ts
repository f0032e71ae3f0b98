import fs from 'node:fs';
import { mo } from 'gettext-parser';
import { expect, test } from 'vitest';
import { buildPot } from '../../../gulp/i18n/pot.ts';
import { buildTranslations } from '../../../gulp/i18n/translations.ts';
import { prepareRelease } from '../../../gulp/release/release.ts';
import { makeProject } from '../../support/project.ts';
import { entriesOf, extractFrom, md5, poFile, readEntries } from '../../support/translations.ts';

const NAME = 'Baker\'s "Crème"';

/** The release's files by path, and the names of those in languages/. */
async function release(files, config = {}) {
	const project = makeProject({ 'config/config.json': { theme: { name: NAME, slug: 'baker' }, ...config }, ...files });
	const { result, diagnostics } = await project.work(async (run) => {
		await buildPot(run);
		await buildTranslations(run);
		return Object.fromEntries(
			(await prepareRelease(run)).files.map((file) => [file.path, fs.readFileSync(file.stored)]),
		);
	});
	expect(diagnostics.filter(({ severity }) => severity !== 'note')).toEqual([]);
	const names = Object.keys(result).flatMap((file) => /^languages\/(.*)/.exec(file)?.[1] ?? []);
	return { shipped: result, names, project };
}

const THEME = {
	'a.php': `<?php __( 'Made with WP Rig', 'wp-rig' );`,
	'js/wp-rig-menu.js': `_x( 'WP Rig menu', 'wp-rig label', 'wp-rig' );`,
};
const ENTRIES = `#: js/wp-rig-old.js:1\nmsgctxt "wp-rig label"\nmsgid "WP Rig menu"\nmsgstr "Menü von WP Rig"

msgid "Made with WP "\n"Rig"\nmsgstr "Mit WP Rig"\n\n#~ msgid "Old WP Rig"\n#~ msgstr "Alt"`;
const JSON_NAME = `baker-de_DE-${md5('js/baker-menu.js')}.json`;

test('the shipped POT is the one that the shipped theme would give', async () => {
	const theme = {
		name: NAME,
		slug: 'baker',
		description: 'Fresh',
		author_uri: 'https://example.test/',
		version: '2.0',
	};
	const { shipped, names } = await release(
		{
			...THEME,
			'style.css': '/*\nTheme Name: WP Rig\nDescription: Stale\nAuthor: Friends of WP Rig\nText Domain: wp-rig\n*/',
			'inc/wp-rig.php': `<?php
				// @dev-only:start
				__( 'Debug', 'wp-rig' );
				// @dev-only:end
				/* translators: WP Rig is a name. */
				__( 'WP Rig', 'wp-rig' );`,
			'theme.json': { settings: { color: { palette: [{ name: 'WP Rig blue' }] } } },
			'languages/wp-rig.pot': '# An old one, from Poedit.',
		},
		{ theme },
	);
	expect(names).toEqual(['baker.pot']);
	const { 'languages/baker.pot': pot, ...rest } = shipped;
	expect(Object.keys(readEntries(pot))).toEqual([
		...[NAME, 'Fresh', `Friends of ${NAME}`, 'https://example.test/', `Made with ${NAME}`],
		...[`baker label|${NAME} menu`, `Color name|${NAME} blue`],
	]);
	expect(String(pot)).toBe((await extractFrom(rest)).project.read('languages/baker.pot'));
});

test.each(['de_DE', 'wp-rig-de_DE'])('%s.po follows the new names, whatever its charset and wrapping', async (stem) => {
	const po = Buffer.from(poFile(ENTRIES, { charset: 'ISO-8859-1' }), 'latin1');
	const { shipped, names, project } = await release({ ...THEME, [`languages/${stem}.po`]: po });
	const poName = `${stem.replace('wp-rig', 'baker')}.po`;
	expect(names.sort()).toEqual([JSON_NAME, 'baker.pot', 'de_DE.l10n.php', 'de_DE.mo', poName].sort());
	expect(entriesOf(mo.parse(shipped['languages/de_DE.mo']))[`Made with ${NAME}`].msgstr).toEqual([`Mit ${NAME}`]);
	expect(JSON.parse(shipped[`languages/${JSON_NAME}`]).locale_data.messages).toMatchObject({
		[`baker label\u0004${NAME} menu`]: [`Menü von ${NAME}`],
	});
	expect(readEntries(shipped[`languages/${poName}`])[`baker label|${NAME} menu`].msgstr).toEqual([`Menü von ${NAME}`]);
	for (const name of names) expect(String(shipped[`languages/${name}`])).not.toMatch(/wp.rig/i);
	expect(project.bytes(`languages/${stem}.po`)).toEqual(po);
});

test('what another tool compiled from a .po is compiled afresh, and what has no .po ships as it is', async () => {
	const { shipped, names } = await release({
		...THEME,
		'languages/wp-rig-de_DE.po': poFile(ENTRIES),
		'languages/de_DE.mo': 'stale',
		'languages/wp-rig-de_DE.mo': 'stale',
		[`languages/wp-rig-de_DE-${md5('js/wp-rig-menu.js')}.json`]: '"stale"',
		'languages/fr_FR.mo': 'WP Rig',
		[`languages/wp-rig-fr_FR-${md5('js/wp-rig-menu.js')}.json`]: '"theirs"',
	});
	expect(names.filter((name) => String(shipped[`languages/${name}`]).includes('stale'))).toEqual([]);
	expect(shipped['languages/baker-de_DE.mo']).toEqual(shipped['languages/de_DE.mo']);
	expect(String(shipped['languages/fr_FR.mo'])).toBe('WP Rig');
	expect(String(shipped[`languages/${JSON_NAME.replace('de_DE', 'fr_FR')}`])).toBe('"theirs"');
});

test('a .po made from the shipped POT translates the release, and ships untouched', async () => {
	const po = poFile(`msgctxt  "baker label"\nmsgid ${JSON.stringify(`${NAME} menu`)}\nmsgstr "Menü"`);
	const { shipped } = await release({ ...THEME, 'languages/baker-de_DE.po': po });
	expect(String(shipped[`languages/${JSON_NAME}`])).toContain('["Menü"]');
	expect(String(shipped['languages/baker-de_DE.po'])).toBe(po);
});

test.each([
	{ exclude: ['**/*.po', 'languages/wp-rig.pot'] },
	{ exclude: ['languages/de_DE.po'], generatePotFile: false },
])('with export set to %j, the catalogues ship without the .po and the POT', async (settings) => {
	const { names } = await release({ ...THEME, 'languages/de_DE.po': poFile(ENTRIES) }, { export: settings });
	expect(names).toEqual([JSON_NAME, 'de_DE.l10n.php', 'de_DE.mo']);
});

test('a theme written with _themename gets the slug as its domain', async () => {
	const { shipped, names } = await release({
		'style.css': '/*\nTheme Name: _themename\nText Domain: _themename\n*/',
		'a.js': `__( 'Hello', '_themename' );`,
		'languages/_themename-de_DE.po': poFile('msgid "Hello"\nmsgstr "Hallo"'),
	});
	expect(names).toEqual([
		`baker-de_DE-${md5('a.js')}.json`,
		'baker-de_DE.po',
		'baker.pot',
		'de_DE.l10n.php',
		'de_DE.mo',
	]);
	expect(Object.keys(readEntries(shipped['languages/baker.pot']))).toEqual([NAME, 'Hello']);
});

test("a POT that differs from ours only in case does not ship, and a template's plural rule blocks nothing", async () => {
	const plural = 'msgid "A"\nmsgid_plural "B"\nmsgstr[0] "C"\nmsgstr[1] "D"';
	const { names, shipped } = await release({
		...THEME,
		'languages/Baker.pot': 'old',
		'languages/WP-Rig.pot': 'old',
		'languages/de_DE.po': poFile(plural, { plurals: 'nplurals=INTEGER; plural=EXPRESSION;' }),
	});
	expect(names.filter((name) => name.endsWith('.pot'))).toEqual(['baker.pot']);
	expect(shipped['languages/de_DE.l10n.php'].toString()).toContain('nplurals=2; plural=(n != 1);');
});
