import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startTask } from '../support/dev.ts';
import { makeProject } from '../support/project.ts';
import { linkPackages } from '../support/recipes.ts';

describe("watch with the user's pipelines and plugins", () => {
	const stamp = (transform) => `import { readFileSync } from 'node:fs';
		import { Transform } from 'node:stream';
		import { word } from './word.mjs';
		export default () => new Transform({ objectMode: true, transform(file, _, done) { ${transform} } });`;
	const stamping = (mark) =>
		stamp(
			`file.contents = Buffer.from([file.contents, word, readFileSync('../data/tide.txt')].join('${mark}')); done(null, file);`,
		);
	const pipelines = {
		print: { type: 'styles', src: '../print', dest: 'css', suffix: '' },
		less: { type: 'styles', src: 'less', dest: 'css', plugins: [{ use: 'gulp-less', on: 'source' }] },
		notes: {
			type: 'files',
			src: 'notes',
			dest: 'text',
			plugins: [{ use: './tools/stamp.mjs', reads: ['../data/*.txt'], timeout: 2 }],
		},
	};
	const config = (more) => ({
		'config/config.json': { dev: { styles: { loadPaths: ['../common'] } }, pipelines: { ...pipelines, ...more } },
	});
	const project = makeProject({
		...config(),
		'../print/page.css': '@import "ink";\n',
		'../common/_ink.css': 'a { top: 1px }\n',
		'../data/tide.txt': 'low',
		'less/shop.less': '@import "_sizes";\nb { top: @gap }\n',
		'less/_sizes.less': '@gap: 1px;\n',
		'notes/a.txt': 'a',
		'tools/stamp.mjs': stamping(' '),
		'tools/word.mjs': 'export const word = "one";',
	});
	let watch;
	beforeAll(async () => void (watch = await startTask(linkPackages(project, ['gulp-less']), 'watch')));
	afterAll(() => watch?.stop());

	test('follows a new, an edited and a deleted entry in a folder outside the theme', async () => {
		expect(watch.output()).not.toMatch(/^(warning|error)/m);
		for (const top of ['1px', '2px']) {
			await watch.change({ '../print/deep/card.css': `i { top: ${top} }\n` });
			expect(project.read('css/deep/card.css')).toContain(`top: ${top}`);
		}
		await watch.change(() => project.remove('../print/deep/card.css'));
		expect(project.list('css/deep')).toEqual([]);
	});

	test('follows a partial in a load path', async () => {
		await watch.change({ '../common/_ink.css': 'a { top: 2px }\n' });
		expect(project.read('css/page.css')).toContain('top: 2px');
	});

	test('follows a Less partial, also through an error', async () => {
		await watch.change({ 'less/_sizes.less': '\n@gap: @none;\n' }, /error {2}less\/_sizes\.less:2.*gulp-less/);
		await watch.change({ 'less/_sizes.less': '@gap: 2px;\n' });
		expect(project.read('css/shop.min.css')).toContain('top: 2px');
	});

	test('follows the files that pass through a plugin, and those that it reads', async () => {
		await watch.change({ 'notes/b.txt': 'b' });
		await watch.change({ '../data/tide.txt': 'high' });
		expect([project.read('text/a.txt'), project.read('text/b.txt')]).toEqual(['a one high', 'b one high']);
		await watch.change(() => project.remove('notes/b.txt'));
		expect(project.list('text')).toEqual(['a.txt']);
	});

	test("loads the project's own plugin again when it, or a file that it imports, changes", async () => {
		await watch.change({ 'tools/word.mjs': 'export const word = "two";' });
		expect(project.read('text/a.txt')).toBe('a two high');
		await watch.change({ 'tools/stamp.mjs': 'export default (' }, /error {2}tools\/stamp\.mjs.*does not load/);
		await watch.change({ 'tools/stamp.mjs': stamping('-') });
		expect(project.read('text/a.txt')).toBe('a-two-high');
	});

	test.for([
		['never ends', '', /"\.\/tools\/stamp\.mjs" never ended/],
		['throws from a timer', 'setTimeout(() => { throw new Error("Aground") })', /stamp\.mjs" failed.*Aground/],
		['rejects a promise', 'Promise.reject(new Error("Adrift"))', /stamp\.mjs" failed.*Adrift/],
	])('outlives a plugin that %s, and keeps its last good output', async ([mark, transform, error]) => {
		const before = project.read('text/a.txt');
		await watch.change({ 'tools/stamp.mjs': stamp(transform) }, error);
		expect(project.read('text/a.txt')).toBe(before);
		await watch.change({ 'tools/stamp.mjs': stamping(mark) });
		expect(project.read('text/a.txt')).toBe(['a', 'two', 'high'].join(mark));
	});

	test('finds a plugin, and a folder that it reads, that are made after the config names them', async () => {
		const late = { ...pipelines.notes, dest: 'late', plugins: [{ use: './.late.cjs', reads: ['../later/*'] }] };
		await watch.change(config({ late }), /late\.cjs" does not exist/);
		await watch.change(
			{
				'.late.cjs': `module.exports = () => new (require('node:stream').Transform)({ objectMode: true,
				transform: (file, _, done) => done(null, Object.assign(file, { contents: require('node:fs').readFileSync('../later/a') })) });`,
			},
			/late\.cjs" failed.*ENOENT/,
		);
		await watch.change({ '../later/a': 'Here' });
		expect(project.read('late/a.txt')).toBe('Here');
	});

	test('starts a pipeline that is added to the config, once its folder exists, and clears up when it goes', async () => {
		await watch.change(
			config({ fonts: { type: 'files', src: '../type/web', dest: 'fonts' } }),
			/error .*pipelines\.fonts/,
		);
		await watch.change({ '../type/web/a.woff2': 'one' }, /built fonts\/a\.woff2/);
		await watch.change({ '../type/web/a.woff2': 'two' });
		expect(project.read('fonts/a.woff2')).toBe('two');
		await watch.change(config());
		expect(project.list('fonts')).toEqual([]);
	});
});

test('watch makes the twin that WordPress looks for once PHP names the sheet, and removes it again', async () => {
	const project = makeProject({ 'assets/css/src/editor.css': 'a { left: 1px }', 'inc/editor.php': '<?php\n' });
	const twin = 'assets/css/editor.min-rtl.css';
	const watch = await startTask(project, 'watch');
	try {
		expect(project.exists(twin)).toBe(false);
		await watch.change({ 'inc/editor.php': "<?php add_editor_style( 'assets/css/editor.min.css' );\n" });
		expect(project.read(twin)).toContain('right: 1px');
		await watch.change({ 'assets/css/src/editor.css': 'a { left: 2px }' });
		expect(project.read(twin)).toContain('right: 2px');
		await watch.change({ 'inc/editor.php': '<?php\n' });
		expect(project.exists(twin)).toBe(false);
	} finally {
		await watch.stop();
	}
});
