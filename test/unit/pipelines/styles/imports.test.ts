import fs from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { styleConfig, stylesProject } from '../../../support/styles.ts';

// In a project named "any-case", files are found as on macOS and Windows.
vi.mock(import('node:fs'), async (original) => {
	const real = await original();
	const fold = (file) =>
		typeof file === 'string' ? file.replace(/(?<=any-case[\\/]assets[\\/]).*/, (rest) => rest.toLowerCase()) : file;
	const folded = ['existsSync', 'statSync', 'readFileSync', 'openSync'].map((name) => [
		name,
		(file, ...rest) => real[name](fold(file), ...rest),
	]);
	const native = (file) => real.realpathSync.native(fold(file));
	const realpathSync = Object.assign((...given) => real.realpathSync(...given), { native });
	return { ...real, ...Object.fromEntries(folded), realpathSync };
});

test('imports may be globs, start at node_modules or start at the project', async () => {
	const project = stylesProject(
		{
			'a.scss': '// @import "none/*";\n@import "node_modules/tiny/base", "_parts/*";\n@import "lib/far";',
			'b.scss': '@use "_parts/**/*";\nb { top: one.$top }',
			'c.sass': '@import _parts/*',
			'd.css': '@import "node_modules/tiny/plain.css";\n@import "_plain/*.css";',
			'_parts/_one.scss': '$top: 1px; one { top: $top }',
			'_parts/two.scss': 'two { top: 0 }',
			'_parts/deep/_index.scss': '@forward "*";',
			'_parts/deep/_three.scss': 'three { top: 0 }',
			'_plain/x.css': 'x { top: 0 }',
		},
		{
			'node_modules/tiny/package.json': {},
			'node_modules/tiny/_base.scss': 'base { top: 0 }',
			'node_modules/tiny/plain.css': 'plain { top: 0 }',
			'lib/_far.scss': 'far { top: 0 }',
		},
	);
	const selectors = async () => {
		expect((await project.build([])).diagnostics.filter(({ severity }) => severity !== 'note')).toEqual([]);
		return ['a', 'b', 'c', 'd'].map((name) =>
			project
				.css(name)
				.match(/\w+(?= \{)/g)
				.join(' '),
		);
	};
	expect(await selectors()).toEqual(['base one two far', 'one three two b', 'one two', 'plain x']);
	project.edit({ '_parts/z.scss': 'z { top: 0 }', '_plain/y.css': 'y { top: 0 }' });
	expect(await selectors()).toEqual(['base one two z far', 'one three two z b', 'one two z', 'plain x y']);
});

test('a glob that matches nothing is a warning', async () => {
	const { messages } = await stylesProject({ 'a.scss': '\n@use "gone/*";', 'b.css': '@import "gone/*";' }).build();
	expect(messages).toMatch(/warning .*a\.scss:2:1 {2}"gone\/\*" matches no stylesheet/);
	expect(messages).toMatch(/warning .*b\.css:1:10 {2}"gone\/\*" matches no stylesheet/);
});

test("postcss-import-ext-glob's files are inlined, in partials too, and a new one is noticed", async () => {
	const project = stylesProject(
		{
			'a.css': '@import-glob "_x/*.css";\n@import "_b.css";',
			'_b.css': '@import-glob "_y/*.css";',
			'_x/1.css': 'x{top:0}',
			'_y/1.css': 'y{top:0}',
		},
		styleConfig({ plugins: { 'postcss-import-ext-glob': true } }),
	);
	expect((await project.build()).messages).toBe('');
	project.edit({ '_y/2.css': 'z{top:0}' });
	await project.build();
	expect(project.css('a')).toBe('x{top:0}y{top:0}z{top:0}');
});

test('a plugin listed before postcss-import sees imports, and no path that a plugin writes is left', async () => {
	const plugin = (body) => `module.exports = () => ({ postcssPlugin: 'own', Once(root) { ${body} } });`;
	const project = stylesProject(
		{ 'a.css': '@import "ALIAS";\n@import "/site.css";', '_b.css': 'b{top:0}', '_c.css': 'c{top:0}' },
		{
			...styleConfig({ plugins: { './early.cjs': true, 'postcss-import': true, './late.cjs': true } }),
			'a.svg': '',
			'early.cjs': plugin(`root.walkAtRules((rule) => { rule.params = rule.params.replace('ALIAS', '_b.css') })`),
			'late.cjs': plugin(
				`const here = __dirname.replaceAll('\\\\', '/'); root.append('@import "' + here + '/assets/css/src/_c.css";d{cursor:url(' + here + '/a.svg)}')`,
			),
		},
	);
	expect((await project.build()).messages).toBe('');
	expect(project.css('a')).toBe('@import "/site.css";b{top:0}c{top:0}d{cursor:url(../../a.svg)}');
});

test("Sass's joined names in plain CSS draw a warning, unless postcss-nested joins them", async () => {
	const project = stylesProject({ 'a.css': '.card {\n&__title { top: 0 }\n& [title="&b"], & .\\&c { top: 0 } }' });
	expect((await project.build()).messages).toMatch(/^warning .*a\.css:2:1 .*"&__title"[^]*postcss-nested[^\n]*$/);
	project.write(styleConfig({ plugins: { 'postcss-nested': true } }));
	expect((await project.build()).messages).toBe('');
	expect(project.css('a')).toContain('.card__title{top:0}');
});

const MISSPELLED = {
	'a.css': '@import "_PALETTE.css";',
	'b.scss': '\n@use "Parts/tokens";',
	'c.scss': '@use "parts/tokens";',
	'_palette.css': 'a{top:0}',
	'parts/_tokens.scss': 'b{top:0}',
};

test('an import in the wrong case is a warning where the file system ignores case', async () => {
	const project = stylesProject(MISSPELLED, {}, 'any-case');
	const { messages, diagnostics } = await project.build();
	expect(messages).toMatch(/warning .*a\.css:1:10 .*"_palette\.css" on disk.*fail on Linux/);
	expect(messages).toMatch(/warning .*b\.scss:2:1 .*"parts\/_tokens\.scss" on disk.*fail on Linux/);
	expect([diagnostics.length, project.css('a'), project.css('b')]).toEqual([2, 'a{top:0}', 'b{top:0}']);
});

test.skipIf(fs.existsSync(path.join(import.meta.dirname, 'IMPORTS.test.ts')))(
	'and elsewhere an error that gives the spelling',
	async () => {
		const { messages } = await stylesProject(MISSPELLED).build();
		expect(messages).toContain('Did you mean "_palette.css"?');
		expect(messages).toContain('Did you mean "parts/_tokens.scss"?');
	},
);
