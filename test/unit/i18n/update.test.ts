import { execFileSync } from 'node:child_process';
import { po } from 'gettext-parser';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { updatePoFiles } from '../../../gulp/i18n/update.ts';
import { makeProject } from '../../support/project.ts';
import { needs } from '../../support/requires.ts';
import { poFile, readEntries } from '../../support/translations.ts';

const PO = 'languages/pl_PL.po';
const update = (project) => project.work(updatePoFiles, ['translations', '--update']);
const saying = (...texts) => ({
	'index.php': `<?php\n${texts.map((text) => `_e( '${text}', 'wp-rig' );\n`).join('')}`,
});

const SOURCE = `<?php
_e( 'Search', 'wp-rig' );
_e( 'Nothing was found here.', 'wp-rig' );
_x( 'Search', 'a verb', 'wp-rig' );
_e( 'Back again', 'wp-rig' );
_e( 'Quite new', 'wp-rig' );
_e( 'Doubtful', 'wp-rig' );
_e( 'Top', 'wp-rig' );
_e( 'One page', 'wp-rig' );
/* translators: %s: A name. */
_e( 'By %s', 'wp-rig' );
_n( 'A reply', 'Replies', $count, 'wp-rig' );
_n( 'A vote', 'Votes', $count, 'wp-rig' );
_n( 'A tag', 'Some tags', $count, 'wp-rig' );
_n( 'A kilo', 'Kilos', $count, 'wp-rig' );
`;
const forms = (word) => [0, 1, 2].map((form) => `msgstr[${form}] "${word}${form}"`).join('\n');
const POLISH = poFile(
	[
		'# Agreed with the client.\n#. An old note.\n#: gone.php:1\nmsgid "Search"\nmsgstr "Szukaj"',
		'# Keep it short.\nmsgid "Nothing was found."\nmsgstr ""\n"Niczego nie "\n"znaleziono."',
		'#, fuzzy\n#| msgid "Doubtless"\nmsgid "Doubtful"\nmsgstr "Wątpliwy"',
		'msgid "Tops"\nmsgstr "Góry"',
		`msgid "One page"\nmsgid_plural "Pages"\n${forms('Strona')}`,
		'msgid "By %s"\nmsgstr "Autor"',
		'msgid "A reply"\nmsgstr "Odpowiedź"',
		`msgid "A vote"\nmsgid_plural "Votes"\n${forms('Głos')}`,
		`msgid "A tag"\nmsgid_plural "Tags"\n${forms('Tag')}`,
		'# Was in the footer.\n#: footer.php:1\nmsgid "Removed"\nmsgstr "Dwie\\nlinie"',
		'msgid "Never translated"\nmsgstr ""',
		'#~ msgid "Back again"\n#~ msgstr "Znowu"',
		'#, fuzzy\n#~| msgid "Long ago"\n#~ msgid "Long gone"\n#~ msgstr "Dawno"',
	].join('\n\n'),
	{ plurals: 'nplurals=3; plural=(n==1 ? 0 : n<5 ? 1 : 2);' },
);

test('a .po becomes what msgmerge makes of it, and a second update changes nothing', async (context) => {
	needs(context, 'gettext');
	const project = makeProject({ 'index.php': SOURCE, [PO]: POLISH, 'old.po': POLISH });
	const gettext = (program, ...args) => execFileSync(program, args, { cwd: project.root, encoding: 'utf8' });
	expect((await update(project)).summary).toEqual([
		`  updated    ${PO}  3 translated, 8 fuzzy, 3 untranslated, 2 obsolete`,
	]);
	const merged = gettext('msgmerge', '--quiet', '--previous', 'old.po', 'languages/wp-rig.pot');
	expect(gettext('msgcat', PO)).toBe(merged);

	for (const text of [project.read(PO), merged]) {
		project.write({ [PO]: text });
		expect((await update(project)).summary).toEqual([expect.stringContaining('unchanged')]);
		expect(project.read(PO)).toBe(text);
	}
});

test("a .po that started from the release's POT keeps its translations", async () => {
	const project = makeProject({
		...saying('Thanks for using WP Rig'),
		'config/config.json': { theme: { name: 'Blue Heron' } },
		[PO]: poFile('msgid "Thanks for using Blue Heron"\nmsgstr "Dzięki"'),
	});
	await update(project);
	expect(project.read(PO)).toContain('#: index.php:2\nmsgid "Thanks for using Blue Heron"\nmsgstr "Dzięki"');
	expect(project.read(PO)).not.toContain('fuzzy');
});

test("a .po in another charset becomes UTF-8 and keeps its line endings, and another domain's is left alone", async () => {
	const text = poFile('msgid "Boat"\nmsgstr "Łódź"', { charset: 'ISO-8859-2' }).replaceAll('\n', '\r\n');
	const bytes = iconv.encode(text, 'ISO-8859-2');
	const project = makeProject({ ...saying('Boat', '“Sail”'), [PO]: bytes, 'languages/tgmpa-pl_PL.po': bytes });
	await update(project);
	expect(po.parse(project.bytes(PO)).charset).toBe('utf-8');
	expect(readEntries(project.bytes(PO))).toMatchObject({ Boat: { msgstr: ['Łódź'] }, '“Sail”': { msgstr: [''] } });
	expect(project.read(PO)).not.toMatch(/[^\r]\n/);
	expect(project.bytes('languages/tgmpa-pl_PL.po')).toEqual(bytes);
});

test.each([
	['a .po', { 'languages/sv_SE.po': poFile('#~ msgid "Open') }, /sv_SE\.po:6/],
	['a source', { 'broken.php': '<?php if (' }, /broken\.php:1/],
])('if %s cannot be read, no .po is written', async (_, files, message) => {
	const project = makeProject({ ...saying('Boat'), [PO]: POLISH, ...files });
	expect((await update(project)).messages).toMatch(message);
	expect(project.read(PO)).toBe(POLISH);
});
