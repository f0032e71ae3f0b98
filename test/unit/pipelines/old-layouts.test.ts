import { expect, test } from 'vitest';
import { pipelinesProject } from '../../support/pipelines.ts';

test('splitStyles gives the sheets named style a file of their own', async () => {
	const project = pipelinesProject(
		{ scripts: { src: 'src', dest: 'build', suffix: '', splitStyles: true } },
		{
			'src/panel.js': 'import "./style.css"; import "./edit.css";',
			'src/style.css': '.a{top:0}',
			'src/edit.css': '.b{top:0}',
		},
	);
	await project.build();
	expect(['style-panel', 'panel'].map((name) => project.text(`build/${name}.css`))).toEqual(['.a{top:0}', '.b{top:0}']);
});

test('a sheet that is its own output ships untouched, beside its RTL stylesheet', async () => {
	const project = pipelinesProject({}, { 'css/a.css': '.a { left: 0 }' });
	const own = { type: 'styles', src: 'css', dest: 'css', entries: { a: 'a.css' }, suffix: '' };
	project.write({ 'config/config.json': { theme: { name: 'Blue Heron' }, pipelines: { own } } });
	await project.ship();
	expect(['a', 'a-rtl'].map((name) => project.text(`dist/blue-heron/css/${name}.css`))).toEqual([
		'.a { left: 0 }',
		'.a{right:0}',
	]);
});

test("an address that leads to a plugin's file on the site is left alone, and a wrong one is still reported", async () => {
	const sheet = 'a{background:url(../../../../plugins/shop/a.png)}b{background:url(../plugins/shop/b.png)}';
	const project = pipelinesProject({}, { 'assets/css/src/a.css': sheet });
	const { diagnostics } = await project.attempt();
	expect(diagnostics.map(({ message }) => message)).toEqual(['Cannot find "../plugins/shop/b.png" in the project.']);
	expect(project.text('assets/css/a.min.css')).toBe(sheet);
});

test('--adopt warns of each file that its replacement does not resemble, and only notes an older build', async () => {
	const project = pipelinesProject(
		{},
		{
			'assets/css/src/older.css': '.card { top: 1px } .card-title { top: 0 } .new { top: 0 }',
			'assets/css/older.min.css': `.gone{mask:url("data:image/svg+xml,<a b='c(1)' d='http://e'/>")}.card{top:0}.card-title{top:0}`,
			'assets/css/src/other.css': '.card { top: 0 }',
			'assets/css/other.min.css': '.notice{top:0}.notice-close{top:0}',
			'assets/js/src/older.js': 'document.querySelector( ".menu" ).classList.toggle( "is-open" );',
			'assets/js/older.min.js': 'document.querySelector(".menu").classList.toggle("open")',
			'assets/js/src/other.js': 'alert( "Hello" );',
			'assets/js/other.min.js': 'jQuery(".tabs").tabs({event:"mouseover"})',
		},
	);
	const { diagnostics } = await project.attempt(['--prod', '--adopt']);
	expect(diagnostics.map(({ severity, file }) => `${severity} ${file.split(/[\\/]/).at(-1)}`).sort()).toEqual([
		'note older.min.css',
		'note older.min.js',
		'warning other.min.css',
		'warning other.min.js',
	]);
});

test('a pipeline that builds in place in assets/ does not take the fonts and the old builds there for its sources', async () => {
	const project = pipelinesProject(
		{},
		{
			'assets/lib/box.css': '.box { top: 0 }',
			'assets/fonts/own.woff': 'font',
			'assets/build/app.asset.php': "<?php return array( 'dependencies' => array(), 'version' => 'old' );",
			'src/app.js': 'export {};',
			'sheets/main.css': '@font-face { font-family: Own; src: url(assets/fonts/own.woff) }',
		},
	);
	const pipelines = {
		inPlace: { type: 'styles', src: 'assets', dest: 'assets', entries: { 'lib/box': 'lib/box.css' } },
		top: { type: 'styles', src: 'sheets', dest: '.', suffix: '' },
		app: { type: 'scripts', src: 'src', dest: 'assets/build', suffix: '' },
	};
	project.write({ 'config/config.json': { theme: { name: 'Blue Heron' }, pipelines } });
	expect((await project.run(['bundle', '--prod', '--adopt'])).code).toBe(0);
	expect(project.read('dist/blue-heron/assets/build/app.asset.php')).not.toContain('old');
	expect(project.read('dist/blue-heron/main.css')).toContain('url(assets/fonts/own.woff)');
	expect(project.list('dist/blue-heron').filter((file) => file.endsWith('.woff'))).toEqual(['assets/fonts/own.woff']);
});
