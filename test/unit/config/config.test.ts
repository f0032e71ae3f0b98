import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { loadProject } from '../../../gulp/config/project.ts';
import { formatDiagnostic } from '../../../gulp/disk/show-diagnostics.ts';
import { makeProject, MINIMAL_THEME, projectAt, scratchFolder } from '../../support/project.ts';

const load = ({ root }, args = []) => loadProject({ root, args });

async function messages(project, args = []) {
	const { diagnostics } = await load(project, args).catch((error) => error);
	return diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, project.root)).join('\n');
}

test('no config file is needed, and theme/ is the theme where it holds a style.css', async () => {
	const project = makeProject();
	expect((await load(project)).paths).toMatchObject({ theme: project.root, dist: project.path('dist') });
	project.write({ 'theme/style.css': MINIMAL_THEME['style.css'] });
	expect((await load(project)).paths.styles.src).toBe(project.path('theme/assets/css/src'));
});

test('layers apply in order: objects merge and lists add up', async () => {
	const layer = (name, more) => ({ theme: { name, ...more }, export: { exclude: [name, 'all'] } });
	const project = makeProject({
		'config/config.default.json': layer('one', { author: 'A' }),
		'config/config.json': layer('two', { version: '2' }),
		'config/config.local.json': layer('three', { version: '3' }),
		'extra.json': layer('four'),
	});
	const { config } = await load(project, ['--config', 'extra.json']);
	expect(config.theme).toEqual({ name: 'four', author: 'A', version: '3' });
	expect(config.export).toMatchObject({ exclude: ['one', 'all', 'two', 'three', 'four'], compress: true });
});

const TYPED =
	'// Ours\n{\n"theme": { "name": "Crème €", },\n"dev": { "browserSync": { "bypassPort": "3000" } },\n"paths": { "languages": "a\\\\b" } }';

test.each([
	['comments, trailing commas, a port in quotes and backslashes', TYPED],
	['a byte-order mark', `\ufeff${TYPED}`],
	['CRLF', TYPED.replaceAll('\n', '\r\n')],
	['UTF-16', iconv.encode(TYPED, 'utf-16le', { addBOM: true })],
	['UTF-16 with no mark', iconv.encode(TYPED, 'utf-16be')],
	['Windows-1252', iconv.encode(TYPED, 'windows-1252')],
])('a config with %s is read as a clean one', async (_name, saved) => {
	const project = makeProject({ 'config/config.json': saved });
	const { config, paths } = await load(project);
	expect([config.theme.name, config.dev.browserSync.bypassPort, paths.languages]).toEqual([
		'Crème €',
		3000,
		project.path('a/b'),
	]);
});

test.each([
	['{\n  "theme": { "name" "x" }\n}', 'config/config.json:2:21  This is not valid JSON: colon expected.'],
	['{ "theme": { "PHPNamespace": "A\\B" } }', 'Write a backslash in a string as two'],
	[
		'{\n  "export": { "compress": "no" }\n}',
		'config/config.json:2:15  export.compress must be true or false, but is "no".',
	],
	['{ "theme": { "version": 1.0 } }', 'theme.version must be a string, but is 1.'],
	['{ "dev": { "browserSync": { "bypassPort": "x" } } }', 'dev.browserSync.bypassPort must be a port number'],
	['{ "paths": { "copy": [{ "src": "a" }] } }', 'paths.copy.0.dest must be a string, but is missing.'],
	['[]', 'The config must be an object'],
	[
		'{ "paths": { "styles": { "dest": "../out" } } }',
		'config/config.json:1:26  paths.styles.dest leads to "../out", outside the theme',
	],
	['{ "paths": { "dist": ".themewright/x" } }', 'which Themewright keeps for itself'],
	['{ "paths": { "languages": "index.php" } }', 'which is a file, not a folder'],
])('%s is an error that names the cause', async (text, message) => {
	const shown = await messages(makeProject({ 'config/config.json': text }));
	expect(shown).toMatch(/^error/);
	expect(shown).toContain(message);
});

test('a stray byte in a UTF-8 config is an error, not a garbled name', async () => {
	const saved = Buffer.concat([
		Buffer.from('{ "theme": { "name": "Crème",\n"author": "Zo'),
		Buffer.from([0xeb]),
		Buffer.from('" } }'),
	]);
	expect(await messages(makeProject({ 'config/config.json': saved }))).toMatch(
		/^error {2}config\/config\.json:2:14 .*another encoding/,
	);
});

test('a wrong type is named in its own file, even where a later file overrides it', async () => {
	const project = makeProject({
		'config/config.json': { export: { sources: 1 } },
		'config/config.local.json': { export: { sources: true } },
	});
	expect(await messages(project)).toMatch(/^error {2}config\/config\.json:3/);
});

test('an unknown key is a warning that suggests the nearest', async () => {
	const project = makeProject({
		'config/config.json': '{ "dev": { "browsersync": {} }, "__proto__": { "x": 1 }, "theme": { "name": "Kept" } }',
	});
	expect(await messages(project)).toMatch(/^warning .*Unknown key "dev\.browsersync"[^]*Did you mean "browserSync"\?/);
	expect((await load(project)).config.theme.name).toBe('Kept');
	expect({}.x).toBeUndefined();
});

test('a key that a second one of its name overrides is reported, unless nothing is lost', async () => {
	const config = (edition) => `{ "check": { "edition": ${edition} },
"dev": { "styles": { "rtl": false } },
"theme": { "name": "A", "author": "B", "name": "A", "author": "C" },
"dev": { "images": { "webp": true } } }`;
	const said = await messages(makeProject({ 'config/config.json': config(2) }));
	expect(said.match(/^(warning|note) .* has no effect/gm)).toEqual([
		'warning  config/config.json:2:1  This "dev" has no effect',
		'warning  config/config.json:3:25  This "theme.author" has no effect',
	]);
	expect(await messages(makeProject({ 'config/config.json': config(1) }))).toMatch(/^note /);
});

test('a folder with no theme, and a --config that is missing, are errors', async () => {
	expect(await messages(projectAt(scratchFolder()))).toContain('No theme found');
	expect(await messages(makeProject(), ['--config', 'gone.json'])).toContain(
		'gone.json  The --config file does not exist.',
	);
});
