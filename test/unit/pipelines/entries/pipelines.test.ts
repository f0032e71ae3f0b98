import { expect, test } from 'vitest';
import { picture } from '../../../support/checks.ts';
import { pipelinesProject } from '../../../support/pipelines.ts';

const SVG = '<svg xmlns="http://www.w3.org/2000/svg">\n  <!-- drawn -->\n  <path d="M0 0h9v9z"/>\n</svg>\n';
const sheets = (keys) => ({ type: 'styles', src: 'sass', dest: 'css', ...keys });
const copies = (keys) => ({ type: 'files', src: 'raw', dest: 'out', ...keys });

test("a user's pipelines are built, cached, reported, shipped without their sources, and cleaned", async () => {
	const pipelines = { print: sheets(), data: copies(), art: { type: 'images', src: 'art', dest: 'img' } };
	const project = pipelinesProject(pipelines, {
		'sass/print.scss': '@use "ink"; a { color: ink.$ink }',
		'sass/_ink.scss': '$ink: red;',
		'raw/deep/a.txt': 'one',
		'art/logo.svg': SVG,
	});
	const outputs = ['css/print.min.css', 'img/logo.svg', 'out/deep/a.txt'];
	expect((await project.build()).made).toEqual(outputs);
	expect(project.text('css/print.min.css')).toBe('a{color:red}');
	expect(project.read('img/logo.svg')).not.toContain('drawn');
	const again = await project.build();
	expect([again.made, again.outputs.length]).toEqual([[], 3]);
	project.write({ 'sass/_ink.scss': '$ink: tan;' });
	expect((await project.build()).made).toEqual(['css/print.min.css']);
	expect((await project.ship()).paths).toEqual([...outputs, 'index.php', 'style.css'].sort());

	project.configure({ paper: sheets({ suffix: '' }), data: copies({ dest: 'moved' }) });
	await project.build();
	expect([project.list('css'), project.list('img'), project.list('out'), project.list('moved')]).toEqual([
		['print.css'],
		[],
		[],
		['deep/a.txt'],
	]);
	project.configure({});
	await project.build();
	expect([project.list('css'), project.list('moved'), project.list('raw')]).toEqual([[], [], ['deep/a.txt']]);
});

test('a named sheet joins its sources in order, and a glob leaves out what the list names or excludes', async () => {
	const entries = { 'all/site': ['parts/z.css', 'parts/*', '!parts/old.css', 'last.scss'], print: 'deep/_paper.scss' };
	const project = pipelinesProject(
		{ site: sheets({ entries }) },
		{
			'sass/parts/a.css': '.a { top: 1px }',
			'sass/parts/old.css': '.old { top: 2px }',
			'sass/parts/z.css': '.z { top: 3px }',
			'sass/parts/notes.md': 'Not CSS {',
			'sass/last.scss': '\n\n.l { &-x { top: 4px } }',
			'sass/deep/_paper.scss': '.p { top: 5px }',
		},
	);
	expect((await project.build()).made).toEqual(['css/all/site.min.css', 'css/print.min.css']);
	expect(project.text('css/all/site.min.css')).toBe('.z{top:3px}.a{top:1px}.l-x{top:4px}');
	project.write({ 'sass/parts/b.css': '.b { top: 6px }' });
	expect((await project.build()).made).toEqual(['css/all/site.min.css']);
	expect(project.text('css/all/site.min.css')).toContain('.a{top:1px}.b{top:6px}.l-x');
	await project.build([]);
	expect(project.origin('css/all/site.min.css', 'top: 4px')).toBe('../../sass/last.scss:3');
	expect(project.origin('css/all/site.min.css', 'top: 1px')).toBe('../../sass/parts/a.css:1');
});

test('the url()s of each joined source lead to its own files', async () => {
	const project = pipelinesProject(
		{ site: sheets({ entries: { 'x/all': ['a.css', '../lib/b.css'] } }) },
		{
			'sass/a.css': '.a { background: url(../pics/a.svg) }',
			'lib/b.css': '.b { background: url(b.svg) }',
			'pics/a.svg': SVG,
			'lib/b.svg': SVG,
		},
	);
	await project.build();
	expect(project.text('css/x/all.min.css')).toBe(
		'.a{background:url(../../pics/a.svg)}.b{background:url(../../lib/b.svg)}',
	);
});

test('named files keep their extension, and joined ones each start on a line', async () => {
	const entries = { 'legal/all': ['b.txt', '*.txt'], lib: '../node_modules/lib/dist/lib.min.js' };
	const project = pipelinesProject(
		{ data: copies({ entries }) },
		{
			'raw/a.txt': 'a\n',
			'raw/b.txt': 'b',
			'raw/c.txt': 'c',
			'node_modules/lib/dist/lib.min.js': 'var lib',
		},
	);
	expect((await project.build()).made).toEqual(['out/legal/all.txt', 'out/lib.js']);
	expect([project.read('out/legal/all.txt'), project.read('out/lib.js')]).toEqual(['b\na\nc', 'var lib']);
	expect((await project.build()).made).toEqual([]);
	expect((await project.ship()).paths).toEqual(['index.php', 'out/legal/all.txt', 'out/lib.js', 'style.css']);
});

test('a joined file beside its sources never takes itself in, even when the record is lost', async () => {
	const project = pipelinesProject(
		{ site: sheets({ dest: 'sass', entries: { all: '*.css' } }) },
		{ 'sass/a.css': '.a { top: 1px }', 'sass/b.css': '.b { top: 2px }' },
	);
	await project.build();
	project.write({ 'sass/a.css': '.c { top: 3px }' }).remove('.themewright');
	await project.build();
	expect(project.text('sass/all.min.css')).toBe('.c{top:3px}.b{top:2px}');
});

test('two suffixes give a readable and a minified sheet, each with its RTL stylesheet, under `paths` too', async () => {
	const paths = { styles: { suffix: ['', '.min'], entries: { theme: ['a.css', 'b.css'] } } };
	const project = pipelinesProject(
		{},
		{ 'assets/css/src/a.css': '.a {\n\tleft: 1px;\n}', 'assets/css/src/b.css': '.b { top: 0 }' },
		{ paths, dev: { styles: { rtl: true } } },
	);
	const names = ['theme-rtl.css', 'theme-rtl.min.css', 'theme.css', 'theme.min.css'];
	expect((await project.build()).made).toEqual(names.map((name) => `assets/css/${name}`));
	expect(project.text('assets/css/theme.css')).toContain('.a {\n\tleft: 1px;\n}');
	expect(project.text('assets/css/theme-rtl.css')).toContain('.a {\n\tright: 1px;\n}');
	expect(project.text('assets/css/theme.min.css')).toBe('.a{left:1px}.b{top:0}');
});

test('pipelines share their folders, and two that make one file are an error at the later one', async () => {
	const project = pipelinesProject(
		{ one: sheets({ entries: 'a.css' }), two: sheets({ entries: 'b.css', suffix: '' }) },
		{ 'sass/a.css': 'a{top:0}', 'sass/b.css': 'b{top:0}' },
	);
	expect((await project.build()).made).toEqual(['css/a.min.css', 'css/b.css']);
	project.configure({ one: sheets({ entries: 'a.css' }), two: sheets({ entries: { a: 'b.css' } }) });
	const { diagnostics } = await project.attempt();
	expect(diagnostics.map(({ message }) => message)).toEqual([
		'sass/a.css (pipelines.one) and sass/b.css (pipelines.two) would both be built to css/a.min.css.',
	]);
	expect(project.lineOf(diagnostics[0])).toBe('"two": {');
	expect(project.text('css/a.min.css')).toBe('a{top:0}');
});

test('pipelines of two types clash as well', async () => {
	const project = pipelinesProject(
		{ one: sheets({ suffix: '' }), two: copies({ dest: 'css' }) },
		{ 'sass/a.css': 'a{top:0}', 'raw/a.css': 'b{}' },
	);
	expect((await project.attempt()).messages).toContain('would both be built to css/a.css');
});

test('`pipelines.copy` extends every copied folder and moves only the first', async () => {
	const project = pipelinesProject(
		{ copy: { dest: 'moved', plugins: [{ use: 'gulp-replace', with: ['old', 'new'] }] } },
		{ 'assets/static/a.txt': 'old a', 'raw/b.txt': 'old b' },
		{ paths: { copy: [{ src: 'raw', dest: 'out' }] } },
	);
	await project.build();
	expect([project.read('moved/a.txt'), project.read('out/b.txt')]).toEqual(['new a', 'new b']);
});

test('a named image gets its name and suffix, and a glob that would join images is an error', async () => {
	const art = (source) => ({
		art: { type: 'images', src: 'art', dest: 'img', suffix: '@2x', entries: { logo: source } },
	});
	const project = pipelinesProject(art('a.png'), {
		'art/a.png': await picture(4, 4),
		'art/b.png': await picture(5, 5),
	});
	expect((await project.build()).made).toContain('img/logo@2x.png');
	project.configure(art('*.png'));
	const { diagnostics } = await project.attempt();
	expect(diagnostics.map(({ message }) => message)).toEqual([
		'pipelines.art.entries.logo names 2 images, which cannot be joined.',
	]);
});

test('loadPaths serve Sass and @import, and a change there builds again', async () => {
	const project = pipelinesProject(
		{ site: sheets() },
		{
			'sass/a.scss': '@use "tokens"; a { top: tokens.$top }',
			'sass/b.css': '@import "reset.css";',
			'shared/_tokens.scss': '$top: 1px;',
			'shared/reset.css': 'b { top: 2px }',
		},
		{ dev: { styles: { loadPaths: ['shared'] } } },
	);
	await project.build();
	expect([project.text('css/a.min.css'), project.text('css/b.min.css')]).toEqual(['a{top:1px}', 'b{top:2px}']);
	project.write({ 'shared/_tokens.scss': '$top: 3px;' });
	expect((await project.build()).made).toEqual(['css/a.min.css']);
});
