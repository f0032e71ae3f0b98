// A project in a folder whose name means something in an address or a glob.
import { describe, expect, test } from 'vitest';
import { plugin, rewriting } from '../support/pipelines.ts';
import { makeProject } from '../support/project.ts';
import { linkPackages } from '../support/recipes.ts';

const own = (name, code) => ({
	[`node_modules/${name}/package.json`]: { name, main: 'index.js', style: 'index.css' },
	[`node_modules/${name}/index.js`]: code,
	[`node_modules/${name}/index.css`]: '.packaged { top: 0 }',
});

const FILES = {
	'config/config.json': {
		extensions: ['./tools/extension.mjs'],
		dev: {
			styles: { plugins: { './tools/postcss.cjs': true, 'postcss-own': true } },
			scripts: { webpack: 'tools/webpack.cjs' },
		},
		pipelines: {
			styles: { plugins: [{ use: './tools/#1/gulp.mjs' }, { use: 'gulp-own' }] },
			less: { type: 'styles', src: 'less', dest: 'out', plugins: [{ use: 'gulp-less', on: 'source' }] },
			old: { type: 'styles', src: 'old', dest: 'out', plugins: [{ use: 'gulp-sass-glob', on: 'source' }] },
		},
	},
	'.browserslistrc': 'extends browserslist-config-own',
	'babel.config.json': { plugins: ['./tools/babel.cjs'] },
	...own('browserslist-config-own', "module.exports = ['chrome 130'];"),
	...own('postcss-own', "module.exports = { postcssPlugin: 'b', Once: (root) => void root.append('.b{top:0}') };"),
	...own('gulp-own', "module.exports = () => new (require('node:stream').PassThrough)({ objectMode: true });"),
	...own('own-loader', "module.exports = (text) => text.replace('SECOND', 'by package');"),
	'tools/#1/gulp.mjs': rewriting('text + rule', "import rule from '../rule.mjs';"),
	'tools/rule.mjs': "export default '.gulp{top:0}';",
	'tools/postcss.cjs': "module.exports = { postcssPlugin: 'a', Once: (root) => void root.append('.a{top:0}') };",
	'tools/babel.cjs': `module.exports = () => ({ visitor: { StringLiteral({ node }) { if (node.value === 'BABEL') node.value = 'by Babel'; } } });`,
	'tools/loader.cjs':
		'module.exports = (text) => `export default ${JSON.stringify(text.replace("FIRST", "by file"))}`;',
	'tools/webpack.cjs': `module.exports = (config) => ({ ...config, module: { rules: [
		{ test: /\\.txt$/, use: ['./tools/loader.cjs?a=1', 'own-loader'] },
		{ test: /\\.md$/, loader: require.resolve('./loader.cjs') } ] } });`,
	'tools/extension.mjs': "export default { tasks: { hello: { before: 'build', run: () => console.log('Hello') } } };",
	'assets/css/src/main.scss': '@use "_parts/*" as *;\n@use "postcss-own";\n',
	'assets/css/src/_parts/one.scss': '@import "deep/**/*";\n.one { top: 0 }',
	'assets/css/src/_parts/deep/er/two #2.scss': '.two { top: 0 }',
	'assets/css/src/plain.css': '@import "gulp-own";\n@import "_plain/*";\n',
	'assets/css/src/_plain/three.css': '.three { top: 0 }',
	'assets/js/src/app.js': 'import a from "./a.txt"; import b from "./b.md"; alert( a + b + "BABEL" );',
	'assets/js/src/other.js': 'import word from "./_word.js"; alert( word );',
	'assets/js/src/_word.js': 'export default "imported";',
	'assets/js/src/a.txt': 'FIRST SECOND',
	'assets/js/src/b.md': 'And FIRST',
	// Less itself adds no extension to a path with a question mark in it.
	'less/shop.less': '@import "_sizes.less";\n.cart { top: @gap }',
	'less/_sizes.less': '@gap: 3px;',
	'old/cards.scss': '@import "_cards/*";\n',
	'old/_cards/four.scss': '.four { top: 0 }',
};

const classesIn = (text) => [...text.matchAll(/\.(\w+) ?\{/g)].map(([, name]) => name);

describe.each(['client#12', 'x [client] 50% a%20b!', ...(process.platform === 'win32' ? [] : ['why?'])])(
	'in %s',
	(name) => {
		const inFolder = (files) => makeProject(files, `${name}/theme`);

		test('every kind of code that a project brings is loaded, and globs match', async () => {
			const project = linkPackages(inFolder(FILES), ['gulp-less', 'gulp-sass-glob']);
			const { code, output } = await project.run(['build']);
			expect(code, output).toBe(0);
			expect(output).toContain('Hello');
			expect(classesIn(project.read('assets/css/main.min.css'))).toEqual(['two', 'one', 'packaged', 'a', 'b', 'gulp']);
			expect(classesIn(project.read('assets/css/plain.min.css'))).toEqual(['packaged', 'three', 'a', 'b', 'gulp']);
			expect(project.read('out/shop.min.css')).toContain('top: 3px');
			expect(project.read('assets/js/other.min.js')).toContain('imported');
			expect(project.read('out/cards.min.css')).toContain('.four');
			for (const text of ['by file by package', 'And by file', 'by Babel'])
				expect(project.read('assets/js/app.min.js')).toContain(text);
		});

		test("a plugin's error is at its line", async () => {
			const project = inFolder({
				'config/config.json': { pipelines: { copy: { plugins: [{ use: './own.mjs' }] } } },
				'assets/static/a.txt': 'a',
				'own.mjs': plugin('throw new Error("Aground")'),
			});
			expect((await project.run(['copy'])).output).toMatch(/^error {2}own\.mjs:3 .*Aground/m);
		});
	},
);
