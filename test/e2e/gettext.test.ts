// GNU gettext as the independent judge of what we extract and compile.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { po } from 'gettext-parser';
import { expect, test } from 'vitest';
import { makeProject, projectAt, REPOSITORY, scratchFolder } from '../support/project.ts';
import { DEBIAN_THEMES, needs, requires } from '../support/requires.ts';
import { entriesOf, readEntries } from '../support/translations.ts';

requires('gettext');

const KEYWORDS = [
	...['__', '_e', 'esc_html__', 'esc_html_e', 'esc_attr__', 'esc_attr_e', 'esc_xml__', 'esc_xml_e'],
	...['_x', '_ex', 'esc_html_x', 'esc_attr_x', 'esc_xml_x'].map((name) => `${name}:1,2c`),
	...['_n:1,2', '_n_noop:1,2', '_nx:1,2,4c', '_nx_noop:1,2,3c'],
].map((keyword) => `--keyword=${keyword}`);

const gnu = (project, program, ...args) => execFileSync(program, args, { cwd: project.root, stdio: 'pipe' });

async function compareWithGnu(project, domain) {
	const sources = project.list().filter((file) => /\.(php|js)$/.test(file));
	const theirs = readEntries(gnu(project, 'xgettext', '--from-code=UTF-8', '-k', ...KEYWORDS, '-o-', ...sources));
	expect(await project.run(['pot'])).toMatchObject({ code: 0 });
	const template = po.parse(project.read(`languages/${domain}.pot`));
	const ours = entriesOf(template);
	// xgettext joins `'a' . 'b'` only from 0.22 on, and before that gives the first piece.
	const missing = Object.keys(theirs).filter((key) => key !== 'two ' && !ours[key]);
	expect(missing).toEqual([]);
	for (const [key, { msgid_plural: plural, comments }] of Object.entries(theirs)) {
		if (!ours[key]) continue;
		expect(ours[key].msgid_plural).toBe(plural);
		expect(ours[key].comments.reference.split('\n').map((place) => place.split(':')[0])).toContain(
			comments.reference.split(':')[0],
		);
	}

	for (const entry of Object.values(ours))
		entry.msgstr = [entry.msgid, entry.msgid_plural ?? []].flat().map((text) => text.replace(/(?=\n?$)/, ' ü'));
	Object.assign(template.headers, { Language: 'de_DE' });
	project.write({ 'languages/de_DE.po': po.compile(template) });
	gnu(project, 'msgfmt', '--check', '-o', 'gnu.mo', 'languages/de_DE.po');
	expect(await project.run(['translations'])).toMatchObject({ code: 0 });
	const readBack = (file) => readEntries(gnu(project, 'msgunfmt', file));
	expect(readBack('languages/de_DE.mo')).toEqual(readBack('gnu.mo'));
	return Object.keys(theirs).length;
}

test('in every position of PHP, we find what xgettext finds and compile what msgfmt compiles', async () => {
	const project = makeProject({ 'a.php': fs.readFileSync(path.join(REPOSITORY, 'test/fixtures/i18n/everywhere.php')) });
	expect(await compareWithGnu(project, 'wp-rig')).toBeGreaterThan(90);
});

test('in Twenty Twenty-One, we find what xgettext finds and compile what msgfmt compiles', async (context) => {
	needs(context, 'debian-themes');
	const root = path.join(scratchFolder(), 'twentytwentyone');
	fs.cpSync(path.join(DEBIAN_THEMES, 'twentytwentyone'), root, { recursive: true, dereference: true });
	expect(await compareWithGnu(projectAt(root), 'twentytwentyone')).toBeGreaterThan(150);
});
