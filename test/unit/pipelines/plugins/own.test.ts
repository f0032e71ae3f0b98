import path from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { pipelinesProject, plugin, rewriting } from '../../../support/pipelines.ts';
import { execute, REPOSITORY } from '../../../support/project.ts';

const using = (keys = {}, pipeline = {}) => ({
	own: { type: 'files', src: 'src', dest: 'out', plugins: [{ use: './tools/own.mjs', ...keys }], ...pipeline },
});
const withPlugin = (code, keys = {}, files = {}) =>
	pipelinesProject(using(keys), { 'src/a.txt': 'a', 'tools/own.mjs': code, ...files });

test('a plugin may split, drop and stream files, and sees `src` as their base', async () => {
	const body = `if (file.stem === 'drop') return done();
	const copy = file.clone(); copy.extname = '.base'; copy.contents = Readable.from([Buffer.from(file.base)]);
	this.push(copy); done(null, file);`;
	const project = withPlugin(plugin(body, "import { Readable } from 'node:stream';"), {}, { 'src/drop.txt': '' });
	expect((await project.build()).made).toEqual(['out/a.base', 'out/a.txt']);
	expect(project.read('out/a.base')).toBe(project.path('src'));
});

test.each([
	['a promise of a stream', 'async () => new PassThrough({ objectMode: true })', []],
	['a stream with a `then`', '() => Object.assign(new PassThrough({ objectMode: true }), { then() {} })', []],
	['gulp.src(), which adds files', '(file) => gulp.src(file)', ['out/style.css']],
])('a plugin may return %s', async (_, create, added) => {
	const gulp = JSON.stringify(path.join(REPOSITORY, 'node_modules/gulp/index.js'));
	const project = withPlugin(
		`import { PassThrough } from 'node:stream'; import gulp from ${gulp}; export default ${create};`,
	);
	project.configure(using({ with: [project.path('style.css')] }));
	expect((await project.build()).made).toEqual(['out/a.txt', ...added]);
});

test("a job depends on its plugin's code, its arguments and its `reads`, and on nothing else", async () => {
	const read = "import fs from 'node:fs';";
	const reads = ['data/*.txt', '!data/notes.txt', 'VERSION'];
	const project = withPlugin(rewriting('text + args[0]'), { with: [1], reads }, { 'data/a.txt': 'x', VERSION: '1' });
	const after = async (files) => (
		project.write(files),
		(await project.build()).made.length && project.read('out/a.txt')
	);
	expect(await after({})).toBe('a1');
	expect(await after({ 'data/other.json': '', 'tools/other.mjs': '' })).toBe(0);
	project.configure(using({ with: [2], reads }));
	expect(await after({})).toBe('a2');
	expect(await after({ 'tools/own.mjs': rewriting("fs.readFileSync(file.cwd + '/data/a.txt')", read) })).toBe('x');
	expect(await after({ 'data/a.txt': 'y' })).toBe('y');
	expect(await after({ 'data/new.txt': '' })).toBe('y');
	expect(await after({ VERSION: '2' })).toBe('y');
});

test('a glob in `reads` may start with the pattern !(…)', async () => {
	const project = withPlugin(rewriting('text'), { reads: ['!(notes).csv'] }, { 'tides.csv': '1' });
	await project.build();
	project.write({ 'tides.csv': '2' });
	expect((await project.build()).made).toEqual(['out/a.txt']);
});

test('a plugin on sources depends on all of `src`, and one on output does not', async () => {
	for (const [on, made] of [
		['source', ['out/a.min.css']],
		['output', []],
	]) {
		const project = pipelinesProject(using({ on }, { type: 'styles' }), {
			'src/a.css': 'a{top:0}',
			'src/_data.json': '1',
			'tools/own.mjs': rewriting('text'),
		});
		await project.build();
		project.write({ 'src/_data.json': '2' });
		expect((await project.build()).made).toEqual(made);
	}
});

test('a plugin that gives no file at all is noted', async () => {
	const { diagnostics } = await withPlugin(plugin('done();'), {}, { 'src/b.txt': 'b' }).attempt();
	expect(diagnostics).toMatchObject([
		{ severity: 'note', message: 'The Gulp plugin "./tools/own.mjs" gave no file for a.txt and 1 more.' },
	]);
});

test('a changed import of a plugin builds again', async () => {
	const project = withPlugin(
		rewriting('word', "import word from './word.mjs';"),
		{},
		{ 'tools/word.mjs': 'export default "one"' },
	);
	await project.build();
	project.write({ 'tools/word.mjs': 'export default "two"' });
	expect((await project.run(['copy'])).code).toBe(0);
	expect(project.read('out/a.txt')).toBe('two');
});

// Vitest loads modules in its own way, so this needs a plain Node.
test('one process, as in `watch`, loads changed imports afresh, for a plugin that is new to it too', async () => {
	const project = pipelinesProject(
		{},
		{
			'a.mjs': "export { default } from './word.mjs';",
			'b.cjs': "module.exports = require('./word.cjs');",
			'c.mjs': "export { default } from './other.mjs';",
			'd.mjs': "export { default } from './other.mjs';",
		},
	);
	const contents = `import fs from 'node:fs';
	import { importUserCode } from './gulp/config/user-code.ts';
	const root = process.argv[1];
	const load = async (name, file, code) => {
		fs.writeFileSync(root + '/' + file, code);
		console.log(await importUserCode({ paths: { root, theme: root } }, name, new Set(), {}));
	};
	await load('./c.mjs', 'other.mjs', 'export default "1"');
	await load('./d.mjs', 'other.mjs', 'export default "2"');
	for (const word of '343') await load('./a.mjs', 'word.mjs', 'export default "' + word + '"');
	for (const word of '565') await load('./b.cjs', 'word.cjs', 'module.exports = "' + word + '"');`;
	const options = {
		stdin: { contents, resolveDir: REPOSITORY },
		bundle: true,
		format: 'esm',
		packages: 'external',
		platform: 'node',
		write: false,
	};
	const [{ text }] = buildSync(options).outputFiles;
	const { output } = await execute(process.execPath, ['--input-type=module', '-e', text, project.root], {
		cwd: REPOSITORY,
	});
	expect(output.replaceAll('\n', '')).toBe('12343565');
});

test("the project's own plugins do not ship, in whichever mode they run and however they are named", async () => {
	const plugins = [{ use: './tools/own' }, { use: './tools/dev.mjs', only: 'dev' }];
	const project = pipelinesProject(using({}, { plugins }), {
		'src/a.txt': 'a',
		'tools/own.mjs': rewriting('text'),
		'tools/dev.mjs': '',
	});
	expect((await project.ship()).paths).toEqual(['index.php', 'out/a.txt', 'style.css']);
});

test.each([
	['throws when called', 'export default () => {\n\tthrow new Error("No key");\n};', /failed on a.txt: No key/, 2],
	['throws on a file', plugin('throw new Error("Bad");'), /failed on a.txt: Bad/, 3],
	['emits an error', plugin('done(new Error("Bad"));'), /failed on a.txt: Bad/, 3],
	['wraps an error', plugin('done(new Error("Bad", { cause: new Error("Torn") }));'), /Bad: Torn/, 3],
	['emits a text', plugin('this.emit("error", "Bad");'), /failed on a.txt: Bad/],
	['never ends', plugin(''), /never ended/],
	[
		'writes outside dest',
		plugin('file.path = file.base + "/../index.php"; done(null, file);'),
		/writes "..\/index.php", which is outside/,
	],
	['gives no Vinyl', plugin('done(null, text);'), /not a Vinyl file/],
	[
		'gives contents that fail',
		plugin('file.contents = new Transform({ read() { this.destroy(new Error("Torn")); } }); done(null, file);'),
		/Torn/,
		3,
	],
	['gives contents that never end', plugin('file.contents = new Transform(); done(null, file);'), /never ended/],
	['gives two files of one name', plugin('this.push(file.clone()); done(null, file);'), /"a.txt" twice/],
	[
		'returns the end of a chain',
		'import { PassThrough as P } from "node:stream"; export default () => new P({ objectMode: true }).pipe(new P({ objectMode: true }));',
		/no file would pass the earlier ones/,
	],
	['returns no stream', 'export default () => 3;', /does not return a stream/],
	['has no default function', 'export const own = () => 3;', /no function as its default export/],
	['does not load', '\nthrow new Error("Broken");', /does not load: Broken/, 2],
])('a plugin that %s is named in an error, and the last good file stays', async (_, code, message, line = 0) => {
	const project = withPlugin(rewriting('"good"'), { timeout: /never/.test(message.source) ? 0.3 : 60 });
	await project.build();
	project.write({ 'tools/own.mjs': code });
	const { diagnostics } = await project.attempt();
	expect(diagnostics).toMatchObject([{ severity: 'error', message: expect.stringMatching(message) }]);
	expect(diagnostics[0].message).toContain('"./tools/own.mjs"');
	expect(diagnostics[0].file).toBe(project.path(line ? 'tools/own.mjs' : 'config/config.json'));
	if (line) expect(diagnostics[0].line).toBe(line);
	expect([project.read('out/a.txt'), project.read('index.php')]).toEqual(['good', '<?php\n']);
});

test.each([
	['Pug', { line: 2, column: 3 }],
	['Stylus', { lineno: 2, column: 3 }],
	['Terser', { line: 2, col: 2 }],
	['Babel', { loc: { line: 2, column: 2 } }],
	['UglifyJS', { cause: { line: 2, col: 2 } }],
	['js-yaml', { mark: { line: 1, column: 2 } }],
	['CoffeeScript', { location: { first_line: 1, first_column: 2 } }],
])('an error with its position as %s gives it is shown there, in the one file of several', async (_, position) => {
	const body = `done(file.stem === 'b' ? Object.assign(new Error('Bad'), args[0], { fileName: file.path }) : null, file);`;
	const project = withPlugin(plugin(body), { with: [position] }, { 'src/b.txt': 'one\r\ntwo\r\n' });
	expect((await project.attempt()).diagnostics).toMatchObject([
		{ file: project.path('src/b.txt'), line: 2, column: 3, message: expect.stringContaining('failed on b.txt: Bad') },
	]);
});

test('the command reports a throw from a timer, a rejection and a stuck plugin, without a stack or a wait', async () => {
	const bodies = {
		timer: 'setTimeout(() => { throw new Error("Late"); });',
		promise: 'Promise.reject(new Error("Refused"));',
		stuck: '',
	};
	const project = pipelinesProject(
		Object.fromEntries(Object.keys(bodies).map((name) => [name, using({ use: `./${name}.mjs`, timeout: 3600 }).own])),
		{
			'src/a.txt': 'a',
			...Object.fromEntries(Object.entries(bodies).map(([name, body]) => [`${name}.mjs`, plugin(body)])),
		},
	);
	const { code, output } = await project.run(['copy']);
	expect(output).toMatch(/timer.mjs:3 .*"\.\/timer.mjs" failed on a.txt: Late/);
	expect(output).toMatch(/promise.mjs:3 .*Refused/);
	expect(output).toContain('"./stuck.mjs" never ended');
	expect(output).not.toMatch(/^\s+at /m);
	expect(code).toBe(1);
});

test('a plugin never replaces its own source', async () => {
	const project = pipelinesProject(using({}, { dest: 'src' }), {
		'src/a.txt': 'mine',
		'tools/own.mjs': rewriting('"changed"'),
	});
	expect((await project.attempt()).diagnostics).toMatchObject([{ severity: 'error' }]);
	expect(project.read('src/a.txt')).toBe('mine');
});

test.each([
	['styles', 'src/a.css', 'a{top:0}', 'CSS'],
	['scripts', 'src/a.js', 'alert(1)', 'JavaScript'],
])('a plugin that breaks %s is named', async (type, file, text, language) => {
	const project = pipelinesProject(using({}, { type }), { [file]: text, 'tools/own.mjs': rewriting('text + "{"') });
	expect((await project.attempt()).messages).toMatch(new RegExp(`own.mjs.* is not valid ${language}`));
});

test('a plugin on output gets a source map, but not under --prod', async () => {
	const project = pipelinesProject(using({}, { type: 'styles' }), {
		'src/a.css': 'a{top:0}',
		'tools/own.mjs': rewriting('`/*! ${file.relative} ${file.sourceMap?.sources} */`'),
	});
	await project.build([]);
	expect(project.text('out/a.min.css')).toContain('/*! a.css ../src/a.css */');
	await project.build();
	expect(project.text('out/a.min.css')).toBe('/*! a.css undefined */');
});

test('a file that is not UTF-8 passes a plugin byte for byte', async () => {
	const bytes = Buffer.from([0xff, 0xfe, 0, 0xe9, 13, 10]);
	const project = withPlugin(plugin('file.stem += 2; done(null, file);'), {}, { 'src/b.bin': bytes });
	await project.build();
	expect(project.bytes('out/b2.bin')).toEqual(bytes);
});

test('a file that a plugin makes beside a sheet is an output like it', async () => {
	const body =
		'const size = file.clone(); size.extname = ".txt"; size.contents = Buffer.from("made"); this.push(size); done(null, file);';
	const project = pipelinesProject(using({}, { type: 'styles' }), {
		'src/a.css': 'a{top:0}',
		'tools/own.mjs': plugin(body),
	});
	await project.build([]);
	expect(project.read('out/a.txt')).toBe('made');
	project.configure(using({}, { type: 'styles', plugins: [] }));
	await project.build();
	expect(project.list('out')).toEqual(['a.min.css']);
});
