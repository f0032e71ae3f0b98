import path from 'node:path';
import { expect, test } from 'vitest';
import { findBabelConfigs } from '../../../../gulp/pipelines/scripts/babel-config.ts';
import { built, MODES, scriptProject } from './built.ts';

const config = (scripts) => ({ '/config/config.json': JSON.stringify({ dev: { scripts } }, null, 1) });
const resultOf = (project, name = 'a', globals = {}) =>
	JSON.parse(JSON.stringify(project.evaluate(`${name}.min.js`, globals).result));
const custom = (code) => ({ ...config({ webpack: 'change.mjs' }), '/change.mjs': code });

test.each(MODES)(
	'in %s, alias, provide and externals redirect imports and name no folder of the machine',
	async (_, args) => {
		const project = await built(
			{
				...config({
					alias: { '@lib': './lib', gone: false, moment: './lib/two.js', dollar: 'jquery' },
					provide: { one: ['./lib/one.js', 'one'] },
					externals: { swiper: { global: 'libs.Swiper', handle: 'slider' }, bare: { global: 'Bare' }, react: false },
				}),
				'/lib/one.js': 'export const one = 1;',
				'/lib/two.js': 'export default 2;',
				'/node_modules/react/index.js': 'exports.Fragment = 0; exports.createElement = (type) => "own " + type;',
				'a.jsx': `import two from '@lib/two'; import 'gone'; import m from 'moment'; import $ from 'dollar';
				import s from 'swiper'; import b from 'bare'; window.result = [one, two, m, $, s, b, <p />];`,
			},
			args,
		);
		expect(resultOf(project, 'a', { jQuery: 3, libs: { Swiper: 4 }, Bare: 5 })).toEqual([1, 2, 2, 3, 4, 5, 'own p']);
		expect(project.output('a.min.asset.php')).toContain("array('jquery', 'slider')");
		expect(JSON.stringify(project.snapshot())).not.toContain(path.basename(project.root));
	},
);

test.each(MODES)('in %s, define gives the same values to classic scripts and modules', async (_, args) => {
	const code = `declare const N: number; var kept = 1; const { KEY } = process.env;
		window.result = [process.env.KEY, KEY, N ** 2, (() => O)().a, { N }, ((N) => N)(7), { N: 1 }.N, process.env.NODE_ENV];`;
	const define = { 'process.env.KEY': 'alert("x")', N: -3, O: { a: ['b'] }, 'process.env.NODE_ENV': 'mine' };
	const project = await built({ ...config({ define }), 'a.ts': code, 'b.ts': `${code} export {};` }, args);
	const expected = ['alert("x")', 'alert("x")', 9, ['b'], { N: -3 }, 7, 1, 'mine'];
	expect([resultOf(project), resultOf(project, 'b')]).toEqual([expected, expected]);
	expect(project.evaluate('a.min.js').kept).toBe(1);
	project.edit(config({ define: { ...define, N: 4 } }));
	await project.build(args);
	expect([resultOf(project)[2], resultOf(project, 'b')[2]]).toEqual([16, 16]);
});

test.each([
	[{ 'process.env': { NODE_ENV: 'mine' } }, ['mine', 'production']],
	[{ process: { env: { NODE_ENV: 'mine' } } }, ['mine', 'production']],
	[{ 'process.env.NODE_ENV': 'mine' }, ['mine', 'production']],
	[{ 'import.meta.env.MODE': 'mine' }, ['production', 'mine']],
	[{ 'import.meta.env': { MODE: 'mine' } }, ['production', 'mine']],
])('%j replaces that preset value alone, with no warning', async (define, expected) => {
	const project = scriptProject({
		...config({ define }),
		'a.js': 'window.result = [process.env.NODE_ENV, import.meta.env.MODE]; export {};',
		'b.js': 'window.result = process.env.NODE_ENV;',
	});
	expect((await project.build(['--prod'])).messages).toBe('');
	expect([resultOf(project), resultOf(project, 'b')]).toEqual([expected, expected[0]]);
});

test('a classic script is bundled only if it uses a provided name freely, with a note of the globals that it loses', async () => {
	const project = scriptProject({
		...config({ provide: { $: 'jquery' } }),
		'a.js': 'class Menu {} if (self) { var open = 1; let inner; } window.result = $;',
		'b.js': 'var result = (($) => $)(2);',
	});
	const { diagnostics } = await project.build();
	expect(diagnostics).toMatchObject([{ severity: 'note', message: expect.stringMatching(/global: Menu, open\.$/) }]);
	expect([resultOf(project, 'a', { jQuery: 1 }), resultOf(project, 'b')]).toEqual([1, 2]);
});

test('an alias or a provider that is missing is an error about its setting', async () => {
	const { diagnostics } = await scriptProject({
		...config({ alias: { x: './absent' }, provide: { y: './none.js' } }),
		'a.js': "import 'x/z'; y();",
	}).build();
	expect(diagnostics.map(({ setting, message }) => setting ?? message).sort()).toEqual([
		'dev.scripts.alias.x',
		'dev.scripts.provide.y',
	]);
});

test("babelConfig: false ignores the theme's config", async () => {
	const files = { '/.babelrc': '{ "plugins": ["absent"] }', 'a.ts': 'var result: number = 1;' };
	expect(resultOf(await built({ ...config({ babelConfig: false }), ...files }))).toBe(1);
});

test('a "babel" key that only names our presets is the same as none', async () => {
	const project = scriptProject({ '/package.json': { babel: { presets: ['@babel/env'] }, name: 'x' }, 'a.js': '' });
	const job = (run) => ({ run, reads: new Set() });
	const find = async () => (await project.work((run) => findBabelConfigs(job(run), project.path('a.js')))).result;
	expect(await find()).toEqual([]);
	project.edit({ '/package.json': { babel: { presets: ['@babel/env'], plugins: ['other'] } } });
	expect(await find()).toEqual([project.path('package.json')]);
});

test("the webpack file's loaders and plugins run on every kind of file, and again when a loader is edited", async () => {
	const loader = (word) => `module.exports = (text) => 'export default ' + JSON.stringify('${word} ' + text);`;
	const project = await built({
		...custom(`export default async (config, { webpack }) => ({
			...config,
			module: { rules: [{ test: /\\.(css|svg)$|_c\\.ts$/, use: ['./text.cjs'] }, { test: /\\.txt$/, loader: 'up-loader' }] },
			plugins: [new webpack.BannerPlugin('Heron')],
		});`),
		'/text.cjs': loader('one'),
		'/node_modules/up-loader/index.js': loader('up'),
		'a.js': `import a from './_a.css'; import b from './_b.svg'; import c from './_c.ts'; import d from './_d.txt';
			window.result = [a, b, c, d];`,
		...{ '_a.css': 'a', '_b.svg': 'b', '_c.ts': 'not code', '_d.txt': 'd' },
	});
	expect(resultOf(project)).toEqual(['one a', 'one b', 'one not code', 'up d']);
	expect(project.output('a.min.js')).toContain('/*! Heron */');
	project.edit({ '/text.cjs': loader('second') });
	await project.build();
	expect(resultOf(project)).toEqual(['second a', 'second b', 'second not code', 'up d']);
});

test.each([
	['{}', /must have a function/],
	['() => { throw new Error("no") }', /stopped the build: no/],
	['() => {}', /must return the config/],
	['(c) => ({ ...c, modul: 1 })', /rejects: .*unknown property 'modul'/],
	['(c) => (c.output.path = "/x", c)', /changes "output.path"/],
	['(c) => (c.entry.push("./b"), c)', /changes "entry"/],
	['(c) => (c.optimization.runtimeChunk = true, c)', /splits|same filename/],
	['(c) => (c.plugins.push(() => { throw new Error("early") }), c)', /stopped the build: early/],
	['(c) => (c.plugins.push((w) => w.hooks.emit.tap("x", () => { throw new Error("late") })), c)', /build: late/],
	['(c) => (c.plugins.push((w) => w.hooks.thisCompilation.tap("x", (b) => b.errors.push("plain"))), c)', /plain/],
	[
		'(c) => (c.plugins.push((w) => w.hooks.thisCompilation.tap("x", (b) => b.errors.push(Error("Own\\nWhy")))), c)',
		/Own: Why/,
	],
	['(c) => (c.module.rules.push({ loader: "absent-loader" }), c)', /Cannot find "absent-loader"/],
])('a webpack file that exports %s gives one error and no script', async (code, message) => {
	const project = scriptProject({ ...custom(`export default ${code};`), 'a.js': 'export {};' });
	const { diagnostics, messages } = await project.build();
	expect(diagnostics).toMatchObject([{ severity: 'error', message: expect.stringMatching(message) }]);
	expect(messages).not.toMatch(/^\s+at /m);
	expect(project.outputs()).toEqual([]);
});

test("a webpack plugin's error is shown at the place that it names, as a type checker's is", async () => {
	const project = scriptProject({ 'a.js': 'export {};', '_types.ts': '\nlet a: number = "";' });
	const file = project.path('assets/js/src/_types.ts');
	const error = `Object.assign(new Error("TS2322"), { file: ${JSON.stringify(`${file}:2:5`)} })`;
	const plugin = `({ hooks }) => hooks.thisCompilation.tap("x", ({ errors }) => errors.push(${error}))`;
	project.write({ 'change.mjs': `export default (c) => (c.plugins.push(${plugin}), c);` });
	project.write({ 'config/config.json': { dev: { scripts: { webpack: 'change.mjs' } } } });
	expect((await project.build()).diagnostics).toMatchObject([{ file, line: 2, column: 5, message: 'TS2322' }]);
});
