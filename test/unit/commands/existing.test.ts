import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { findTheme } from '../../../gulp/commands/init/init.ts';
import { starterFiles } from '../../../gulp/commands/init/starter.ts';
import { withoutRepeatedNotes } from '../../../gulp/engine/report.ts';
import { BASE, COMPILED_ON_SITE, loading, OLD_BUILDS, VITE } from '../../fixtures/old-builds.ts';
import { folderOf, init, release, themeOf } from '../../support/existing.ts';
import { CONFIG } from '../../support/pipelines.ts';

test.for(Object.entries(OLD_BUILDS))('init sets up %s', async ([, { files, config, fresh }]) => {
	const project = themeOf(files);
	if (project.exists('style.css'))
		expect((await release(project)).warnings).toEqual([expect.stringMatching(/^No pipeline builds/)]);
	const found = await init(project);
	expect(found.config).toEqual(config);
	const { shipped, warnings } = await release(project);
	expect(warnings).toEqual([]);
	for (const file of fresh) expect(shipped[file], file).toContain('fresh');
	expect(Object.keys(shipped).filter((file) => /stale|Never run/.test(shipped[file]))).toEqual([]);
});

test('it tells each source, output and line, what it could not trace, and what to install', async () => {
	const { sections, next } = await init(
		themeOf({
			'functions.php': loading('dist/app.js', 'dist/look.css', 'dist/gone.js'),
			'src/app.js': 'import "sliders/core"; import "jquery"; // import "not-this";',
			'src/a/look.scss': '',
			'src/b/look.scss': '',
			'dist/app.js': '',
		}),
	);
	expect(sections.Builds).toEqual(['Source      Output       Loaded at', 'src/app.js  dist/app.js  functions.php:3']);
	expect(sections['Not traced']).toEqual([
		'dist/gone.js, loaded at functions.php:5, has no source that could be found. It is missing.',
		'dist/look.css, loaded at functions.php:4, could come from src/a/look.scss or src/b/look.scss. It is missing.',
	]);
	expect(next.slice(1)).toEqual(['npm install --save-dev sliders', 'npx gulp bundle --prod --adopt']);
});

test('the one warning names the sources, the old files and the missing ones', async () => {
	const files = {
		'functions.php': loading('css/a.css', 'css/b.css'),
		'scss/a.scss': '',
		'scss/b.scss': '',
		'css/a.css': '',
	};
	expect((await release(themeOf(files))).warnings).toEqual([
		'No pipeline builds what the theme loads from scss/a.scss, scss/b.scss, so the zip has an old css/a.css, and no css/b.css.',
	]);
});

test('a shared name does not make a source of a library, a part, or a sheet without the header', async () => {
	const project = themeOf({
		'functions.php': loading(
			'js/tabs.min.js',
			'vendor-js/lib/x.min.js',
			'js/menu.js',
			'inc/admin.js',
			'assets/js/admin.min.js',
			'icons/css/icons.css',
		),
		'js/tabs.js': '/*! Tabs | MIT */',
		'js/tabs.min.js': '',
		'vendor-js/lib/x.js': '',
		'vendor-js/lib/x.min.js': '',
		'icons/css/icons.css': '/*! Icons 5, MIT */',
		'icons/scss/icons.scss': '',
		'js/menu.js': '',
		'inc/admin.js': '',
		'assets/js/src/admin.js': 'import "./_parts/menu";',
		'assets/js/src/_parts/menu.js': '',
		'scss/style.scss': 'a { top: 0 }',
	});
	expect((await release(project)).warnings).toEqual([]);
	expect((await init(project)).config).toEqual({});
});

test('sources that the live site compiles ship, and draw no warning once the config says so', async () => {
	const project = themeOf(COMPILED_ON_SITE);
	expect((await release(project)).warnings).toHaveLength(1);
	expect((await init(project)).config).toEqual({ check: { builtOnSite: ['scss/**'] } });
	const { shipped, warnings } = await release(project);
	expect([warnings, shipped['scss/main.scss']]).toEqual([[], COMPILED_ON_SITE['scss/main.scss']]);
});

test('Vite with a manifest stays, and its output is missed, shipped, or seen to be old', async () => {
	const project = themeOf(VITE);
	expect((await init(project)).sections.Found[1]).toMatch(/^Vite must stay.* is missing/);
	expect((await release(project)).warnings).toEqual([
		'Vite builds app/, and its output is missing: there is no built/.vite/manifest.json.',
	]);
	project.write({ 'built/.vite/manifest.json': {}, 'built/a-1x2y3z4w.js': '' });
	const { shipped, warnings } = await release(project);
	expect(warnings).toEqual([]);
	expect(Object.keys(shipped)).toEqual(expect.arrayContaining(['built/.vite/manifest.json', 'built/a-1x2y3z4w.js']));
	fs.utimesSync(project.path('built/.vite/manifest.json'), 1000, 1000);
	expect((await release(project)).warnings).toEqual([expect.stringContaining('is newer than')]);
});

test('--adopt replaces an old build that a plugin only scanned, as Tailwind does', async () => {
	const project = themeOf({
		[CONFIG]: { dev: { styles: { plugins: { './scan.cjs': true } } } },
		'scan.cjs': `module.exports = { postcssPlugin: 'scan', Once: (_, { result }) =>
			void result.messages.push({ type: 'dependency', file: __dirname + '/assets/css/a.min.css' }) };`,
		'assets/css/src/a.css': '.fresh { top: 0 }',
		'assets/css/a.min.css': '.stale {}',
	});
	expect((await release(project)).shipped['assets/css/a.min.css']).toContain('fresh');
});

test('a Twig template loads files too, and two outputs of one source are pointed out', async () => {
	const { sections } = await init(
		themeOf({
			'views/base.twig': '<link href="{{ theme.link }}/css/a.css">\n<link href="{{ theme.link }}/css/b.css?1">',
			'package.json': { scripts: { a: 'postcss in.css -o css/a.css', b: 'EDITOR=1 postcss in.css -o css/b.css' } },
			'in.css': '',
		}),
	);
	expect(sections.Builds.at(-1)).toMatch(/^in\.css +css\/b\.css +views\/base\.twig:2$/);
	expect(sections['Not traced']).toEqual([expect.stringMatching(/^css\/b\.css has the sources of css\/a\.css/)]);
});

test('an empty folder that the PHP names ships', async () => {
	const files = { 'functions.php': "<?php mill_load( 'inc/types/' );", 'inc/types/.gitkeep': '', 'spare/.gitkeep': '' };
	expect((await init(themeOf(files))).config).toEqual({ export: { filesToCopy: ['inc/types/.gitkeep'] } });
});

test('a new name gets the placeholders that the code spells', async () => {
	const project = themeOf({ 'functions.php': "<?php\nfunction oldmill_setup() { __( 'Hi', 'old-mill' ); }" });
	const { config } = await init(project, { name: 'Blue Heron' });
	expect(config.placeholders).toEqual({ name: 'Old Mill', slug: 'old-mill', underscoreCase: 'oldmill' });
	expect((await release(project)).shipped['functions.php']).toContain("blue_heron_setup() { __( 'Hi', 'blue-heron' )");
});

describe('the theme in a folder', () => {
	const found = (files) => {
		const { root } = folderOf(files);
		const theme = findTheme(root);
		return theme && path.relative(root, theme);
	};

	test('is found in any state, and at a depth', async () => {
		expect(found({ 'functions.php': '<?php' })).toBe('');
		expect(found({ 'theme/functions.php': '<?php // Mine.' })).toBe('theme');
		expect(found({ 'README.md': '', 'plugins/a/functions.php': '' })).toBeUndefined();
		const project = folderOf({ 'web/app/themes/mill/style.css': BASE['style.css'] });
		expect((await init(project)).config.paths).toEqual({ theme: 'web/app/themes/mill' });
	});

	test('is not what an interrupted init left, nor one of several', () => {
		expect(found({ ...starterFiles(), 'theme/style.css': null })).toBeUndefined();
		expect(() => found({ 'a/style.css': BASE['style.css'], 'b/functions.php': '' })).toThrow('2 themes here: a, b');
	});
});

test('notes that ask nothing are one note, in one run', async () => {
	const project = themeOf({});
	const notes = async (names, args = []) => {
		const { result } = await project.work((run) => {
			for (const name of names)
				run.diagnostics.push({ severity: 'note', once: true, file: project.path(name), message: 'Kept.' });
			run.diagnostics.push({ severity: 'note', message: 'Not checked.' });
			return withoutRepeatedNotes(run).map(({ message }) => message);
		}, args);
		return result;
	};
	expect(await notes(['a', 'b', 'c'])).toEqual(['Not checked.', 'Kept. The same holds for 2 other files.']);
	expect(await notes(['a', 'b', 'c'])).toEqual(['Not checked.']);
	expect(await notes(['a', 'd'])).toEqual(['Not checked.', 'Kept.']);
	expect(await notes(['a'], ['--no-cache'])).toEqual(['Not checked.', 'Kept.']);
});
