import { expect, test } from 'vitest';
import { compiled, stylesProject } from '../../../support/styles.ts';

test('both syntaxes compile, packages load, and the result goes through PostCSS', async () => {
	const project = stylesProject(
		{
			'a.scss':
				'@use "tokens";\n@use "kit";\n@use "pkg:kit/more";\na { @media (--wide) { top: tokens.$gap + kit.$k + more.$m } }',
			'b.sass': '@use "tokens"\nb\n  top: tokens.$gap',
			'_tokens/_x.scss': '',
			'tokens/_index.scss': '$gap: 2px;',
			'_custom-media.css': '@custom-media --wide (min-width: 1px);',
		},
		{
			'node_modules/kit/package.json': { name: 'kit', sass: 'scss/kit.scss' },
			'node_modules/kit/scss/kit.scss': '$k: 10px;',
			'node_modules/kit/_more.scss': '$m: 100px;',
		},
	);
	expect((await project.build()).messages).toBe('');
	expect([project.css('a'), project.css('b')]).toEqual(['@media (min-width: 1px){a{top:112px}}', 'b{top:2px}']);
	project.write({ 'node_modules/kit/_more.scss': '$m: 200px;' });
	expect(compiled(await project.build())).toEqual(['a.min.css']);
});

test.each([
	['from Sass', 'a {\n  top: $gone;\n}', '_b.scss:2:8  Undefined variable'],
	['from PostCSS', '\n\n@media (--gone) { a { top: 0 } }', '_b.scss:3:1  Unknown custom media'],
])('an error %s points into the partial', async (_name, partial, message) => {
	expect((await stylesProject({ 'a.scss': '@use "b";', '_b.scss': partial }).build()).messages).toContain(message);
});

test('a deprecation is one note, and @warn is a warning', async () => {
	const run = await stylesProject({ 'a.scss': '@import "b";\n@import "b";\n@warn "careful";', '_b.scss': '' }).build();
	expect(run.diagnostics.map(({ severity }) => severity).sort()).toEqual(['note', 'warning']);
});

test('a Sass that is not 1.x is refused with the install command', async () => {
	const run = await stylesProject(
		{ 'main.scss': 'a { top: 0 }' },
		{
			'node_modules/sass-embedded/package.json': { name: 'sass-embedded', type: 'module', main: 'index.js' },
			'node_modules/sass-embedded/index.js': 'export const info = "sass-embedded\\t2.0.0";',
		},
	).build();
	expect(run.messages).toMatch(/main\.scss[^]*npm install --save-dev sass-embedded@1/);
});

test('the header of a built style.css stays first, one field a line', async () => {
	const header = '/*\nTheme Name: Café\nVersion: 1.0\n*/';
	const project = stylesProject(
		{
			'style.scss': `@use "base";\n${header}\n@import url(https://example.test/a.css);\n/* gone */\nb { content: "é" }`,
			'_base.scss': 'a { left: 0 }',
		},
		{ 'config/config.json': { paths: { styles: { dest: '.', suffix: '' } } } },
	);
	project.remove('style.css');
	for (const args of [[], ['--prod']]) {
		expect((await project.build(args)).messages).toBe('');
		expect(project.read('style.css').slice(0, header.length)).toBe(header);
	}
	expect(project.read('style-rtl.css')).toContain('*/@import url(https://example.test/a.css);a{right:0}b{content:"é"}');
});

test('a package may have a glob or a file in an old encoding, and a mistake in one is reported at its line', async () => {
	const project = stylesProject(
		{ 'a.scss': '@import "glob";', 'b.scss': '@use "old";' },
		{
			'node_modules/glob/package.json': { name: 'glob' },
			'node_modules/glob/_index.scss': '@import "parts/*";',
			'node_modules/glob/parts/_p.scss': 'p { top: 0 }',
			'node_modules/old/package.json': { name: 'old' },
			'node_modules/old/_index.scss': Buffer.from('// caf\xe9\nq { top: 0 }', 'latin1'),
		},
	);
	expect((await project.build()).diagnostics.filter(({ severity }) => severity !== 'note')).toEqual([]);
	expect([project.css('a'), project.css('b')]).toEqual(['p{top:0}', 'q{top:0}']);
	project.write({ 'node_modules/glob/parts/_p.scss': '\np { top: $gone }' });
	expect((await project.build()).messages).toContain('_p.scss:2:10  Undefined variable');
});
