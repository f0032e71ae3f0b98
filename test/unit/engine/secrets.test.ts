import { mkdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { secretJudge } from '../../../gulp/disk/secrets.ts';
import { configuredSecrets } from '../../../gulp/engine/secrets.ts';
import { prepareRelease } from '../../../gulp/release/release.ts';
import { accessOf, refuse } from '../../../gulp/site/access.ts';
import { buildAssets, CONFIG, rewriting } from '../../support/pipelines.ts';
import { makeProject, MINIMAL_THEME } from '../../support/project.ts';
import { DUMP, LOOKALIKES, PRIVATE_KEY, SECRETS } from '../../support/secrets.ts';

const PLANTED = 'planted9';
const ENV = `TOKEN=${PLANTED}\n`;
const ACCOUNT = JSON.stringify({ type: 'service_account', id: PLANTED, private_key: PRIVATE_KEY });

function link(project, links) {
	for (const [file, target] of Object.entries(links)) {
		mkdirSync(path.dirname(project.path(file)), { recursive: true });
		symlinkSync(project.path(target), project.path(file));
	}
	return project;
}

/** Builds and selects. `leaks` are the files with the planted word that ship, and `served` those that `dev` hands out. */
async function exposed(project) {
	const run = await project.work((run) => buildAssets(run).then(() => prepareRelease(run)));
	const { theme } = run.project.paths;
	const holds = (file) => readFileSync(file, 'latin1').replaceAll('\0', '').includes(PLANTED);
	const response = { writeHead: () => ({ end() {} }) };
	const isServed = (file) => {
		const request = { url: `/wp-content/themes/a/${file}`, headers: { host: 'localhost' } };
		return !refuse(accessOf(run.project), request, response, () => [theme]);
	};
	const inTheme = project.list(path.relative(project.root, theme) || '.');
	return {
		messages: run.messages,
		paths: run.result?.files.map((file) => file.path),
		leaks: (run.result?.files ?? []).filter(({ stored }) => holds(stored)).map((file) => file.path),
		served: inTheme.filter((file) => isServed(file) && holds(path.join(theme, file))),
	};
}

const NOTHING = { leaks: [], served: [] };

test('a secret is known by its name, its content, the config or what it links to, and a lookalike is none', async () => {
	const config = { dev: { browserSync: { keyPath: 'tls/mine', certPath: 'certs/cacert.pem' } } };
	const project = makeProject({ ...SECRETS, ...LOOKALIKES, 'tls/mine': '', 'config/config.local.json': config });
	const links = { 'a.txt': 'site.wpress', 'b.txt': 'inc/keys/server.key', 'c.sql': 'backup/site.sql', d: 'tls/mine' };
	link(project, { ...links, 'e.txt': 'certs/cacert.pem' });
	const { project: loaded } = await project.work(() => undefined);
	const judge = secretJudge(project.root, configuredSecrets(loaded));
	expect(project.list().filter((file) => judge.secretOf(project.path(file)))).toEqual(
		[...Object.keys(SECRETS), ...Object.keys(links), 'config/config.local.json', 'tls/mine'].sort(),
	);
});

test('a secret stays out in any encoding, and a lookalike ships in any', async () => {
	const wide = (text) => Buffer.from(text, 'utf16le');
	const encodings = {
		le: (text) => wide(`\ufeff${text}`),
		be: (text) => wide(`\ufeff${text}`).swap16(),
		bare: wide,
		utf32: (text) => wide(wide(text).toString('latin1')),
		bom: (text) => `\ufeff${text}`,
	};
	const files = Object.entries(encodings).flatMap(([name, encode]) => [
		[`inc/${name}.json`, encode(ACCOUNT)],
		[`assets/static/${name}.txt`, encode(`PuTTY-User-Key-File-3: ${PLANTED}`)],
		[`certs/${name}.pem`, encode(LOOKALIKES['certs/cacert.pem'])],
	]);
	const appended = Buffer.concat([Buffer.from('odd'), wide(ACCOUNT)]);
	const result = await exposed(
		makeProject({ ...Object.fromEntries(files), 'inc/notes.txt': appended, 'a.png': ACCOUNT }),
	);
	expect(result).toMatchObject(NOTHING);
	expect(result.paths.filter((file) => file.endsWith('.pem'))).toHaveLength(5);
});

test('a link to a secret or to something hidden is not copied, by any pipeline', async () => {
	const project = makeProject({
		'.env': ENV,
		'.private/logo.svg': `<svg xmlns="http://www.w3.org/2000/svg"><text>${PLANTED}</text></svg>`,
		'config/config.local.json': { dev: { browserSync: { proxyURL: `${PLANTED}.test` } } },
		'prod.env': ENV,
		'blocks/a/block.json': { name: 'wp-rig/a' },
		'assets/static/fine.txt': '',
		[CONFIG]: { pipelines: { mine: { type: 'blocks', src: 'blocks', dest: 'built' } } },
	});
	const links = {
		'assets/static/settings.txt': '.env',
		'assets/static/local.json': 'config/config.local.json',
		'assets/static/prod.txt': 'prod.env',
		'assets/images/src/logo.svg': '.private/logo.svg',
		'blocks/a/notes.txt': '.env',
	};
	const result = await exposed(link(project, links));
	expect(result).toMatchObject({ ...NOTHING, paths: expect.arrayContaining(['assets/fine.txt']) });
	expect(result.messages.match(/(?<=^warning +)\S+(?= .*not copied)/gm).sort()).toEqual(Object.keys(links).sort());
});

test('the theme in a folder of its own does not reach the hidden files of its project, through a linked folder either', async () => {
	const theme = Object.entries(MINIMAL_THEME).map(([file, text]) => [`theme/${file}`, text]);
	const project = makeProject(
		{ ...Object.fromEntries(theme), '.keys/a.txt': ENV, 'open/b.txt': '', [CONFIG]: { paths: { theme: 'theme' } } },
		'.hidden/project',
	);
	link(project, {
		'theme/a.txt': '.keys/a.txt',
		'theme/assets/static/keys': '.keys',
		'theme/assets/static/open': 'open',
	});
	project.list = () => ['a.txt', 'assets/static/keys/a.txt'];
	expect(await exposed(project)).toMatchObject({ ...NOTHING, paths: ['assets/open/b.txt', 'index.php', 'style.css'] });
});

test('a copy goes when its source becomes a link to a secret with the same bytes, until filesToCopy names it', async () => {
	const project = makeProject({ 'assets/static/settings.txt': ENV });
	expect((await exposed(project)).leaks).toEqual(['assets/settings.txt']);
	renameSync(project.path('assets/static/settings.txt'), project.path('.env'));
	link(project, { 'assets/static/settings.txt': '.env' });
	expect(await exposed(project)).toMatchObject(NOTHING);
	expect(await exposed(project.write({ [CONFIG]: { export: { filesToCopy: ['assets'] } } }))).toMatchObject(NOTHING);
	project.write({ [CONFIG]: { export: { filesToCopy: ['assets/settings.txt'] } } });
	expect(await exposed(project)).toMatchObject({ leaks: ['assets/settings.txt'], messages: '' });
});

const [CSS, JS] = ['assets/css/src', 'assets/js/src'];
const HIDDEN = { '.env': ENV, '.a.css': `a{content:"${PLANTED}"}`, '.a.js': `window.a = '${PLANTED}';` };
const piped = (settings) => ({
	[CONFIG]: { pipelines: { mine: { type: 'files', src: 'in', dest: 'out', ...settings } } },
});

test.for([
	['url() of a link', { [`${CSS}/a.css`]: 'a{background:url(b.png)}' }, { [`${CSS}/b.png`]: '.env' }],
	['@import', { [`${CSS}/a.css`]: '@import "_b.css";' }, { [`${CSS}/_b.css`]: '.a.css' }],
	['@import of what is no CSS', { [`${CSS}/a.css`]: '@import "_b.css";' }, { [`${CSS}/_b.css`]: '.env' }],
	['@use', { [`${CSS}/a.scss`]: '@use "b";' }, { [`${CSS}/_b.scss`]: '.a.css' }],
	['an entry', {}, { [`${JS}/a.js`]: '.a.js' }],
	['an import', { [`${JS}/a.js`]: 'import "./_b.js";' }, { [`${JS}/_b.js`]: '.a.js' }],
	['a sheet that a script imports', { [`${JS}/a.js`]: 'import "./_b.css";' }, { [`${JS}/_b.css`]: '.a.css' }],
	['new URL()', { [`${JS}/a.js`]: 'fetch(new URL("../../../.env", import.meta.url));' }, {}, '.env'],
	[
		'a part of some JSON',
		{ [`${JS}/a.js`]: 'import k from "./k.json"; f(k.id);', [`${JS}/k.json`]: ACCOUNT },
		{},
		`${JS}/k.json`,
	],
	['joining', { ...piped({ entries: { all: ['a.txt', 'b.env'] } }), 'in/a.txt': '', 'in/b.env': ENV }, {}, 'in/b.env'],
	[
		'a plugin',
		{ ...piped({ plugins: [{ use: './a.mjs' }] }), 'a.mjs': rewriting('text.slice(30, 60)'), 'in/k.json': ACCOUNT },
		{},
		'in/k.json',
	],
	[
		"a block's script",
		{ ...piped({ type: 'blocks' }), 'in/a/block.json': { name: 'wp-rig/a', script: 'file:./a.js' } },
		{ 'in/a/a.js': '.a.js' },
	],
])('a secret is not built into anything by %s', async ([, files, links, culprit = Object.keys(links)[0]]) => {
	const project = link(makeProject({ ...HIDDEN, ...files }), links);
	for (const round of ['fresh', 'cached']) {
		const result = await exposed(project);
		expect(result, round).toMatchObject(NOTHING);
		expect(result.messages).toMatch(new RegExp(`^error +${culprit}\\S* .*cannot be built`, 'm'));
		expect(result.messages).not.toContain(PLANTED);
	}
});

test('hidden files that are imported by name, packages, and what only steers a plugin are no secrets', async () => {
	const project = makeProject({
		...piped({ plugins: [{ use: './a.mjs', reads: ['.env'] }] }),
		'.env': ENV,
		'a.mjs': rewriting('text + 1'),
		'in/a.txt': '',
		'.generated/tokens.js': 'window.a = 1;',
		'node_modules/.pnpm/keys/index.js': `window.b = ${JSON.stringify(PRIVATE_KEY.slice(0, 20))};`,
		[`${JS}/a.js`]: 'import "../../../.generated/tokens.js"; import "keys";',
		'assets/static/countries.sql': DUMP.replace('wp_users', 'countries'),
		'functions.php': "<?php file_get_contents( __DIR__ . '/assets/countries.sql' );",
	});
	link(project, {
		'node_modules/keys': 'node_modules/.pnpm/keys',
		'assets/static/b.js': 'node_modules/.pnpm/keys/index.js',
	});
	const { messages, paths } = await exposed(project);
	expect(messages).toBe('');
	expect(paths).toEqual(
		expect.arrayContaining(['assets/b.js', 'assets/countries.sql', 'assets/js/a.min.js', 'out/a.txt']),
	);
});

test('a note says that the copies of an excluded source ship', async () => {
	const files = { 'assets/static/drafts/a.txt': '', 'assets/static/drafts/b.txt': '', [`${CSS}/a.css`]: 'a{top:0}' };
	const excluding = (...exclude) => exposed(makeProject({ ...files, [CONFIG]: { export: { exclude } } }));
	expect((await excluding('assets/static/drafts', CSS)).messages.match(/^note.*/gm)).toEqual([
		expect.stringMatching(
			/config\.json:3.*assets\/static\/drafts\/, but its copies ship: assets\/drafts\/a\.txt and 1 more/,
		),
	]);
	expect((await excluding('assets/static/**/b.txt')).messages).toContain('its copy assets/drafts/b.txt ships');
	expect((await excluding('**/drafts')).messages).toBe('');
});

test("an editor's backup that passes through a plugin under its own name fails no build, and does not ship", async () => {
	const files = { ...piped({ plugins: [{ use: './a.mjs' }] }), 'a.mjs': rewriting('text + 1'), 'in/a.txt.bak': ENV };
	expect(await exposed(makeProject(files))).toMatchObject({ ...NOTHING, messages: '' });
});

test('a linked folder is reported as one, and its hint lets it ship', async () => {
	const project = link(makeProject({ '.lib/a.txt': '', '.lib/b/c.txt': '' }), { 'assets/static/lib': '.lib' });
	project.list = () => [];
	const { messages } = await exposed(project);
	expect(new Set(messages.match(/(?<=^warning +)\S+|(?<=list ")[^"]+/gm))).toEqual(
		new Set(['assets/static/lib', 'assets/lib']),
	);
	project.write({ [CONFIG]: { export: { filesToCopy: ['assets/lib'] } } });
	expect(await exposed(project)).toMatchObject({ messages: '', paths: expect.arrayContaining(['assets/lib/b/c.txt']) });
});
