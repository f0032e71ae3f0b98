import { expect, test } from 'vitest';
import { buildPot } from '../../../../gulp/i18n/pot.ts';
import { buildAssets, pipelinesProject, rewriting } from '../../../support/pipelines.ts';

const header = (text, keys = {}) => ({ use: 'gulp-header', with: [text], ...keys });
const replace = (from, to, keys = {}) => ({ use: 'gulp-replace', with: [from, to], ...keys });
const rename = (to, keys = {}) => ({ use: 'gulp-rename', with: [to], ...keys });
const of = (type, plugins, keys = {}) => ({ own: { type, src: 'src', dest: 'out', plugins, ...keys } });
const icon = (width) => `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><path d="M0 0h${width}v9z"/></svg>`;

test('plugins see a compiled sheet in order, before it is mirrored and minified', async () => {
	const plugins = [header('/*! NAME */\n'), replace('NAME', 'Heron'), replace('top: 2px', 'left: 2px')];
	const project = pipelinesProject(
		{ styles: { plugins } },
		{ 'assets/css/src/a.scss': 'a { top: 1px + 1px }' },
		{ dev: { styles: { rtl: true } } },
	);
	expect((await project.build()).made).toEqual(['assets/css/a-rtl.min.css', 'assets/css/a.min.css']);
	expect(project.text('assets/css/a.min.css')).toMatch(/^\/\*! Heron \*\/\s*a\{left:2px\}$/);
	expect(project.text('assets/css/a-rtl.min.css')).toMatch(/^\/\*! Heron \*\/\s*a\{right:2px\}$/);
});

test.each(['output', 'source'])("a sheet's map survives plugins on the %s", async (on) => {
	const plugins = [
		header('/* one */\n/* two */\n', { on }),
		replace('/* more */', 'i { top: 0 }\n\n\nu { top: 0 }', { on }),
		rename({ dirname: 'deep' }, { on }),
	];
	const project = pipelinesProject(of('styles', plugins), {
		'src/a.scss': '@use "b";\n/* more */\n.a {\n\ttop: 1px;\n}\n',
		'src/_b.scss': '\n.b {\n\n\n\ttop: 2px;\n}\n',
	});
	await project.build([]);
	expect(project.origin('out/deep/a.min.css', 'top: 1px')).toBe('../../src/a.scss:4');
	expect(project.origin('out/deep/a.min.css', 'top: 2px')).toBe('../../src/_b.scss:5');
});

test.each([
	['output', 'var first = 1;'],
	['source', 'var first = 1;'],
	['output', 'import "./_b.js";'],
	['source', 'import "./_b.js";'],
])("a script's map survives plugins on the %s, where it starts with %s", async (on, start) => {
	const plugins = [header('/* one */\n/* two */\n', { on }), replace('MORE', '1,\n2,\n3', { on })];
	const project = pipelinesProject(of('scripts', plugins), {
		'src/a.js': `${start}\nconsole.log(MORE);\n\nalert("last");\n`,
		'src/_b.js': 'console.log("b");',
	});
	await project.build([]);
	expect(project.read('out/a.min.js')).not.toContain('MORE');
	expect(project.origin('out/a.min.js', 'alert(')).toBe('../src/a.js:4');
});

test("a script's version follows what its plugins make of it", async () => {
	const project = pipelinesProject({}, { 'src/a.js': 'alert("WORD");' });
	const versions = [];
	for (const word of ['one', 'two', 'one']) {
		project.configure(of('scripts', [header('/*! Heron */\n'), replace('WORD', word)]));
		await project.build();
		expect(project.text('out/a.min.js')).toMatch(new RegExp(`^/\\*! Heron \\*/[^]*alert\\("${word}"\\)`));
		versions.push(/'version' => '(\w+)'/.exec(project.read('out/a.min.asset.php'))[1]);
	}
	expect(versions.map((version) => versions.indexOf(version))).toEqual([0, 1, 0]);
});

test.each([
	['styles', 'css', 'a{top:0}'],
	['scripts', 'js', 'alert(1)'],
	['files', 'txt', 'text'],
])('for %s, `files` may name the suffix, and a rename to it is not doubled', async (type, extension, text) => {
	const plugins = [
		rename({ prefix: 'x-' }, { files: `a.min.${extension}` }),
		rename({ suffix: '.min' }, { files: `b.${extension}` }),
	];
	const project = pipelinesProject(
		of(type, plugins, { suffix: '.min' }),
		Object.fromEntries(['a', 'b', 'c'].map((name) => [`src/${name}.${extension}`, text])),
	);
	const { made } = await project.build();
	expect(made.filter((file) => file.endsWith(extension))).toEqual(
		['b', 'c', 'x-a'].map((name) => `out/${name}.min.${extension}`),
	);
});

test('a sheet that a plugin moves keeps its url()s, and its old file goes', async () => {
	const project = pipelinesProject(of('styles', []), {
		'src/a.css': 'a { background: url(../pics/a.svg#x), url(data:,) }',
		'pics/a.svg': icon(1),
	});
	await project.build();
	project.configure(of('styles', [rename({ dirname: 'deep' })]));
	await project.build();
	expect(project.list('out')).toEqual(['deep/a.min.css']);
	expect(project.text('out/deep/a.min.css')).toBe('a{background:url(../../pics/a.svg#x),url(data:,)}');
});

test('`only` picks the mode, and a negated `files` spares a file', async () => {
	const plugins = [
		replace('A', 'prod', { only: 'prod' }),
		replace('A', 'dev', { only: 'dev' }),
		header('>', { files: '!b.txt' }),
	];
	const project = pipelinesProject(of('files', plugins), { 'src/a.txt': 'A', 'src/b.txt': 'A' });
	await project.build();
	expect([project.read('out/a.txt'), project.read('out/b.txt')]).toEqual(['>prod', 'prod']);
	await project.build([]);
	expect(project.read('out/a.txt')).toBe('>dev');
});

test('gulp-svgstore makes one sprite, which a sheet can name and which ships in place of the icons', async () => {
	const icons = {
		type: 'files',
		src: 'assets/icons',
		dest: 'assets/images',
		entries: '*.svg',
		plugins: [{ use: 'gulp-svgstore' }],
	};
	const project = pipelinesProject(
		{ icons },
		{
			'assets/icons/a.svg': icon(1),
			'assets/icons/b.svg': icon(2),
			'assets/css/src/a.css': 'a { mask: url(../../images/icons.svg#a) }',
		},
	);
	const symbols = () =>
		[...project.read('assets/images/icons.svg').matchAll(/<symbol id="(\w+)"/g)].map(([, id]) => id);
	await project.build();
	expect(symbols()).toEqual(['a', 'b']);
	expect(project.text('assets/css/a.min.css')).toContain('url(../images/icons.svg#a)');
	expect((await project.build()).made).toEqual([]);
	project.write({ 'assets/icons/c.svg': icon(3) }).remove('assets/icons/a.svg');
	await project.build();
	expect(symbols()).toEqual(['b', 'c']);
	expect((await project.ship()).paths).toEqual([
		'assets/css/a.min.css',
		'assets/images/icons.svg',
		'index.php',
		'style.css',
	]);
});

test('gulp-less compiles entries, with maps, partials, errors at their line, and no Less in the zip', async () => {
	const project = pipelinesProject(of('styles', [{ use: 'gulp-less', on: 'source' }]), {
		'src/a.less': '@import "parts/_b";\n\n.a {\n\ttop: @top;\n}\n',
		'src/parts/_b.less': '@top: 1px;\n.b {\n\ttop: 2px;\n}\n',
		'src/README.md': '# Styles {',
	});
	await project.build([]);
	expect(project.origin('out/a.min.css', 'top: 1px')).toBe('../src/a.less:4');
	expect(project.origin('out/a.min.css', 'top: 2px')).toBe('../src/parts/_b.less:3');
	expect((await project.build([])).made).toEqual([]);
	project.write({ 'src/parts/_b.less': '@top: 3px;' });
	const zip = await project.ship();
	expect(zip.paths).toEqual(['index.php', 'out/a.min.css', 'style.css']);
	expect(zip.text('out/a.min.css')).toContain('.a{top:3px}');
	project.write({ 'src/parts/_b.less': '@top: 3px;\n.b { top: @nothing }' });
	const { diagnostics } = await project.attempt();
	expect(diagnostics).toMatchObject([{ file: project.path('src/parts/_b.less'), line: 2, column: 11 }]);
	expect(diagnostics[0].message).toMatch(/"gulp-less" failed.*@nothing/);
});

test('a plugin on sources stays cached where its outputs lie among them', async () => {
	const project = pipelinesProject(
		of('styles', [{ use: 'gulp-less', on: 'source' }], { dest: 'src', entries: '*.less' }),
		{ 'src/a.less': '.a { top: (1px + 1) }' },
	);
	await project.build();
	expect((await project.build()).made).toEqual([]);
	expect((await project.ship()).paths).toEqual(['index.php', 'src/a.min.css', 'style.css']);
});

test("Less's map leads through an earlier plugin, and its url()s start at their own file", async () => {
	const plugins = [header('// one\n// two\n', { on: 'source' }), { use: 'gulp-less', on: 'source' }];
	const project = pipelinesProject(of('styles', plugins), {
		'src/deep/a.less': '@import "../_b";\n.a {\n\ttop: 1px;\n}\n',
		'src/_b.less': '.b {\n\tmask: url(../pics/a.svg);\n}\n',
		'pics/a.svg': icon(1),
	});
	await project.build([]);
	expect(project.origin('out/deep/a.min.css', 'top: 1px')).toBe('../../src/deep/a.less:3');
	expect(project.origin('out/deep/a.min.css', '.b')).toBe('../../src/_b.less:1');
	expect(project.read('out/deep/a.min.css')).toContain('url(../../pics/a.svg)');
});

test('gulp-sass-glob finds a new partial, and an error after its lines is shown where it was written', async () => {
	const project = pipelinesProject(of('styles', [{ use: 'gulp-sass-glob', on: 'source' }]), {
		'src/a.scss': '@import "parts/*";\n.a {\n\ttop: 1px;\n}\n',
		'src/parts/_b.scss': '.b { top: 2px }',
	});
	await project.attempt([]);
	project.write({ 'src/parts/_c.scss': '.c { top: 3px }', 'src/parts/_d.scss': '.d { top: 4px }' });
	await project.attempt([]);
	expect(project.origin('out/a.min.css', 'top: 3px')).toBe('../src/parts/_c.scss:1');
	expect(project.origin('out/a.min.css', 'top: 1px')).toBe('../src/a.scss:3');
	project.write({ 'src/a.scss': '@import "parts/*";\n.a {\n\ttop: $nothing;\n}\n' });
	expect((await project.attempt([])).diagnostics.filter(({ severity }) => severity === 'error')).toMatchObject([
		{ file: project.path('src/a.scss'), line: 3 },
	]);
});

test('an image passes its plugins before it is optimised', async () => {
	const project = pipelinesProject(
		of('images', [replace('<path', '<!-- x --><path fill="red"'), rename({ prefix: 'red-' })]),
		{ 'src/a.svg': icon(1) },
	);
	expect((await project.build()).made).toEqual(['out/red-a.svg']);
	expect(project.read('out/red-a.svg')).toMatch(/^(?!.*<!--).*fill="red"/);
});

test('the POT has the strings that plugins leave in scripts and copied PHP', async () => {
	const plugins = [replace('WHO', 'heron')];
	const project = pipelinesProject(
		{
			scripts: { plugins },
			early: { type: 'scripts', src: 'early', dest: 'js', plugins: [replace('WHO', 'crane', { on: 'source' })] },
			...of('files', [...plugins, { use: './same.mjs' }]),
		},
		{
			'assets/js/src/a.js': 'alert(wp.i18n.__("Script WHO", "wp-rig"));',
			'early/b.js': 'alert(wp.i18n.__("Early WHO", "wp-rig"));',
			'src/a.php': "<?php _e( 'Page WHO', 'wp-rig' );",
			'same.mjs': rewriting('text'),
		},
	);
	await project.build(['--prod'], (run) => buildAssets(run).then(() => buildPot(run)));
	const pot = project.read('languages/wp-rig.pot');
	expect(pot.match(/(?<=msgid ")(Script|Early|Page).*(?=")/g).sort()).toEqual([
		'Early crane',
		'Page heron',
		'Script heron',
	]);
});

test("the theme's own style.css is joined from Less and CSS, and keeps its header above a banner", async () => {
	const plugins = [{ use: 'gulp-less', on: 'source', files: '*.less' }, header('/*! Banner */\n')];
	const project = pipelinesProject(
		of('styles', plugins, { dest: '.', suffix: '', entries: { style: ['a.less', 'b.css'] } }),
		{
			'src/a.less': '/*\nTheme Name: WP Rig\nText Domain: wp-rig\nVersion: 1.0.0\n*/\n@import "top";\n.a { top: @top }',
			'src/top.less': '@top: 1px;',
			'src/b.css': '.b { top: 2px }',
		},
	);
	project.remove('style.css');
	const zip = await project.ship();
	expect(zip.paths).toEqual(['index.php', 'style.css']);
	expect(zip.text('style.css')).toMatch(/^\/\*!?\nTheme Name: Blue Heron[^]*Banner[^]*\.a\{top:1px\}\.b\{top:2px\}/);
});

test('gulp-purgecss, which fails on a file with a source map, works in development and leaves a true map', async () => {
	const project = pipelinesProject(
		{},
		{ 'src/a.css': '.unused {\n\ttop: 0;\n}\n.used {\n\ttop: 1px;\n}\n', 'index.php': '<p class="used">' },
	);
	project.configure(of('styles', [{ use: 'gulp-purgecss', with: [{ content: [project.path('index.php')] }] }]));
	await project.build([]);
	expect(project.read('out/a.min.css')).not.toContain('unused');
	expect(project.origin('out/a.min.css', 'top: 1px')).toBe('../src/a.css:5');
});

test('gulp-changed is refused where it holds a file back, and that output stays', async () => {
	const project = pipelinesProject({}, { 'src/a.txt': 'a', 'src/b.txt': 'b' });
	project.configure(of('files', [{ use: 'gulp-changed', with: [project.path('out')] }]));
	await project.build();
	project.write({ 'src/c.txt': 'c' });
	const { diagnostics } = await project.attempt();
	expect(diagnostics).toMatchObject([{ severity: 'error', message: expect.stringContaining('"gulp-changed" holds') }]);
	expect(project.list('out')).toEqual(['a.txt', 'b.txt']);
});

test("Less's error is shown where it was written, after a plugin that added lines", async () => {
	const plugins = [header('// one\n// two\n', { on: 'source' }), { use: 'gulp-less', on: 'source' }];
	const project = pipelinesProject(of('styles', plugins), { 'src/a.less': '.a {\r\n\ttop: @nothing;\r\n}\r\n' });
	expect((await project.attempt()).diagnostics).toMatchObject([
		{ file: project.path('src/a.less'), line: 2, column: 7 },
	]);
});

test('two sheets that a plugin gives one name are an error that says how to join them', async () => {
	const project = pipelinesProject(of('styles', [rename('all.css')]), {
		'src/a.css': 'a{top:0}',
		'src/b.css': 'b{top:0}',
	});
	expect((await project.attempt()).diagnostics).toMatchObject([{ hint: expect.stringContaining('to join files') }]);
});

test.each([
	['a path', '@import "../library/sizes";', {}],
	['a partial that imports it', '@import (reference) url(../library/all.less);', {}],
	['a search path', "@import 'sizes.less';", { paths: true }],
	['a path with a variable', '@name: "sizes"; @import "../library/@{name}.less";', {}],
])('a Less sheet follows a partial outside its folder, through %s', async (_, start, { paths }) => {
	const project = pipelinesProject(
		{},
		{ 'src/a.less': `${start}\na { top: @gap }`, 'library/all.less': '@import "sizes";' },
	);
	const options = paths ? [{ paths: [project.path('library')] }] : [];
	project.configure(of('styles', [{ use: 'gulp-less', on: 'source', with: options }]));
	for (const gap of ['1px', '2px']) {
		project.write({ 'library/sizes.less': `@gap: ${gap};` });
		await project.build();
		expect(project.text('out/a.min.css')).toBe(`a{top:${gap}}`);
	}
	expect((await project.build()).made).toEqual([]);
});
