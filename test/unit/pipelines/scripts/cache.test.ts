import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { expect, test } from 'vitest';
import { execute, REPOSITORY, scratchFolder } from '../../../support/project.ts';
import { built, MODES, scriptProject } from './built.ts';

const rebuilt = ({ outputs }) =>
	outputs.filter(({ file, fromCache }) => !fromCache && file.endsWith('.js')).map(({ file }) => path.basename(file));

const APP = {
	'/node_modules/dep/index.js': 'const name = window.dep; export default name;',
	'app.tsx': `import dep from 'dep'; import { shared } from './_shared'; import icon from './_icon.svg';
		const name = <b>{ dep }{ shared }{ icon }</b>; alert(name); import('./_lazy'); import(\`./_parts/\${ dep }.js\`);
		new Worker(new URL('./_worker.ts', import.meta.url));`,
	'_shared.ts': 'const name: string = window.name; export const shared = name;',
	'_lazy.ts': "import { shared } from './_shared'; alert(shared);",
	'_worker.ts': "import { shared } from './_shared'; postMessage(shared);",
	'_parts/one.js': 'alert(1);',
	'_icon.svg': '<svg/>',
};

test.each([...MODES, ['production for debugging', ['--prod'], true]])(
	'in %s, an entry has the same bytes alone or with others, and wherever the project and its packages are',
	async (_, args, scripts = false) => {
		const config = { '/config/config.json': { dev: { debug: { scripts } } } };
		const alone = await built({ ...APP, ...config }, args);
		const crowded = scriptProject(
			{ ...APP, ...config, 'a.js': "import './_lazy'; import 'react';" },
			'a/déjà vu! #2/other',
		);
		const packages = path.join(scratchFolder(), 'node_modules');
		fs.renameSync(crowded.path('node_modules'), packages);
		fs.symlinkSync(packages, crowded.path('node_modules'), 'junction');
		expect((await crowded.build(args)).messages).toBe('');
		expect(crowded.snapshot()).toMatchObject(alone.snapshot());
		expect(JSON.stringify(alone.snapshot())).not.toMatch(/themewright-test|babel-loader|THEMEWRIGHT_VERSION/);

		const first = alone.snapshot();
		expect(rebuilt(await alone.build(args))).toEqual([]);
		expect(rebuilt(await alone.build([...args, '--no-cache']))).toContain('app.min.js');
		expect(alone.snapshot()).toEqual(first);
	},
);

test('the bytes are the same from a Themewright that is installed elsewhere', async () => {
	const project = await built(APP);
	const before = project.snapshot();
	const home = path.join(scratchFolder(), 'deep/themewright');
	for (const part of ['lib', 'config', 'package.json', 'node_modules/babel-loader']) {
		fs.cpSync(path.join(REPOSITORY, part), path.join(home, part), { recursive: true });
	}
	fs.symlinkSync(path.join(REPOSITORY, 'node_modules'), path.join(home, '../node_modules'), 'junction');
	const command = [path.join(home, 'lib/cli.js'), 'scripts', '--no-cache'];
	expect(await execute(process.execPath, command, { cwd: project.root })).toMatchObject({ code: 0 });
	expect(project.snapshot()).toEqual(before);
});

test('an edit rebuilds only the entries that import the file, and changes their version', async () => {
	const project = await built({
		'a.js': "import './_part';",
		'_part.ts': 'window.result = 1;',
		'b.js': "import 'react';",
	});
	const before = project.output('a.min.asset.php').split('\n')[0];
	project.edit({ '_part.ts': 'window.result = 2;' });
	expect(rebuilt(await project.build())).toEqual(['a.min.js']);
	expect(project.evaluate('a.min.js').result).toBe(2);
	expect(project.output('a.min.asset.php')).not.toContain(before);
});

test.each(MODES)(
	'in %s, after a series of edits in one process, the bytes are those of a first build',
	async (_, args) => {
		const project = await built(APP, args);
		let files = APP;
		for (const change of [
			{ '_shared.ts': 'module.exports = { shared: 1 };' },
			{ '_shared.ts': "export { default as shared } from 'dep';", '_lazy.ts': "import 'jquery';" },
			{ '/node_modules/dep/index.js': 'module.exports = 3;', '/.browserslistrc': 'safari 11' },
			{ '_shared.js': 'export const shared = 5;' },
			{ '_shared.js': 'export const shared = 4;', '/.browserslistrc': 'chrome 109' },
		]) {
			files = { ...files, ...change };
			project.edit(change);
			expect((await project.build(args)).messages).toBe('');
			expect(project.snapshot()).toEqual((await built(files, args)).snapshot());
		}
	},
);

const replacing = (text) =>
	`module.exports = () => ({ visitor: { StringLiteral({ node }) { if (node.value === 'old') node.value = ${text}; } } });`;
const aliasTo = (file) => ({ compilerOptions: { paths: { part: [`./assets/js/src/${file}`] } } });
const OLD = "window.result = 'old';";
const NEW = "window.result = 'new';";

test.each([
	['a file that now comes first', { 'a.js': "import './_b';", '_b.ts': OLD }, { '_b.js': NEW }],
	[
		'a nearer package',
		{ 'a.js': "import 'p';", '/node_modules/p/index.js': OLD },
		{ '/assets/node_modules/p/index.js': NEW },
	],
	[
		"a package's new main file",
		{ 'a.js': "import 'p';", '/node_modules/p/index.js': OLD, '/node_modules/p/new.js': NEW },
		{ '/node_modules/p/package.json': { main: 'new.js' } },
	],
	[
		'a new file for a variable path',
		{ 'a.js': "const all = require.context('./_all'); all.keys().forEach(all);", '_all/a.js': OLD },
		{ '_all/b.js': NEW },
	],
	[
		'an alias in a file that tsconfig.json extends',
		{
			'a.js': "import 'part';",
			'_old.js': OLD,
			'_new.js': NEW,
			'/tsconfig.json': { extends: './base.json' },
			'/base.json': aliasTo('_old'),
		},
		{ '/base.json': aliasTo('_new') },
	],
	['a new .babelrc', { 'a.js': OLD, '/plugin.js': replacing('"new"') }, { '/.babelrc': { plugins: ['./plugin.js'] } }],
	[
		'a Babel config in package.json',
		{ 'a.ts': `export {}; ${OLD}`, '/plugin.js': replacing('"new"'), '/package.json': {} },
		{ '/package.json': { babel: { plugins: ['./plugin.js'] } } },
	],
	[
		'an edited babel.config.js',
		{ 'a.js': `export {}; ${OLD}`, '/plugin.js': replacing('"new"'), '/babel.config.js': 'module.exports = {};' },
		{ '/babel.config.js': "module.exports = { plugins: ['./plugin.js'] };" },
	],
])('the cache notices %s', async (_, files, change) => {
	const project = await built(files);
	expect(project.evaluate('a.min.js').result).toBe('old');
	project.edit(change);
	expect((await project.build()).messages).toBe('');
	expect(project.evaluate('a.min.js').result).toBe('new');
});

test.each([
	[
		'an ES module config',
		{ '/babel.config.mjs': 'export default {};' },
		{ '/babel.config.mjs': "export default { plugins: ['./plugin.js'] };" },
	],
	[
		'a file that a plugin requires',
		{ '/.babelrc': { plugins: ['./plugin.js'] }, '/word.js': 'module.exports = "old";' },
		{ '/word.js': 'module.exports = "new";' },
	],
])(
	'an edit to %s, which Babel cannot reload, asks for a restart and caches nothing stale',
	async (_, files, change) => {
		const plugin = `const word = require('./word.js'); ${replacing('word')}`;
		const project = await built({ 'a.js': OLD, '/plugin.js': plugin, '/word.js': 'module.exports = "new";', ...files });
		project.edit(change);
		expect((await project.build()).messages).toContain('Start the command again');
		await project.run(['scripts']);
		expect(project.evaluate('a.min.js').result).toBe('new');
	},
);

test("the theme's own preset-env keeps its options, beside our TypeScript", async () => {
	const preset = createRequire(import.meta.url).resolve('@babel/preset-env');
	const project = await built({
		'/.babelrc': { presets: [[preset, { targets: 'ie 11' }]] },
		'a.ts': "import { b } from './_b'; class A { c: number = b } window.result = new A().c;",
		'_b.js': 'export const b = [1].map((n) => n + 1)[0];',
		'classic.js': 'const twice = (n) => 2 * n;',
	});
	expect(project.output('a.min.js')).not.toContain('class A');
	expect(project.evaluate('a.min.js').result).toBe(2);
	expect(project.evaluate('classic.min.js').twice(2)).toBe(4);
});

test('plain scripts load no Babel, classic ones no webpack, and cached ones no compiler', async () => {
	const spy = "process.on('exit', () => console.log(Object.keys(require.cache).join('\\n').replaceAll('\\\\', '/')));";
	const project = scriptProject({ 'a.js': 'alert(window.a?.b);', '/spy.cjs': spy });
	const loaded = async () => {
		const { output } = await project.run(['scripts', '--prod'], { NODE_OPTIONS: '--require ./spy.cjs' });
		return ['@babel/core', 'webpack', 'esbuild'].filter((name) => output.includes(`node_modules/${name}/`));
	};
	expect(await loaded()).toEqual(['esbuild']);
	project.edit({ 'b.js': "import 'jquery';" });
	expect(await loaded()).toEqual(['webpack', 'esbuild']);
	expect(await loaded()).toEqual([]);
});
