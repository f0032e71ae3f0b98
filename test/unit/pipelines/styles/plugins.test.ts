import { expect, test } from 'vitest';
import { compiled, styleConfig, stylesProject } from '../../../support/styles.ts';

test('postcss-mixins runs before nesting is flattened', async () => {
	const project = stylesProject(
		{
			'a.css': '@import "_m.css";\na { @mixin link red; }',
			'_m.css': '@define-mixin link $c { &:hover { color: $c; left: 0 } }',
		},
		styleConfig({ plugins: { 'postcss-mixins': true } }),
	);
	expect((await project.build()).messages).toBe('');
	expect([project.css('a'), project.css('a-rtl')]).toEqual(['a:hover{color:red;left:0}', 'a:hover{color:red;right:0}']);
});

test('a media-query sorter sees resolved queries, and none of the shared definitions', async () => {
	const project = stylesProject(
		{
			'a.css': '@media (--l){a{top:2px}}@media (--s){a{top:1px}}b{@media (--l){top:3px}}',
			'_custom-media.css': '@custom-media --s (min-width:1px);@custom-media --l (min-width:9px);',
			'_custom-properties.css': '@media (min-width:9px){:root{--x:1}}',
		},
		styleConfig({ plugins: { 'postcss-sort-media-queries': { sort: 'mobile-first' } } }),
	);
	await project.build();
	expect(project.css('a')).toBe('@media (min-width:1px){a{top:1px}}@media (min-width:9px){a{top:2px}b{top:3px}}');
});

test("Tailwind's output follows the PHP files through the cache", async () => {
	const project = stylesProject(
		{ 'a.css': '@import "tailwindcss" source(none);\n@source "../../../parts";', 'b.css': 'b{top:0}' },
		{ ...styleConfig({ plugins: { '@tailwindcss/postcss': {} } }), 'parts/a.php': '<p class="underline">' },
	);
	const build = async () => {
		const { code, output } = await project.run(['styles', '--prod']);
		expect(code, output).toBe(0);
		return output;
	};
	await build();
	expect(project.css('a')).toContain('.underline{');
	expect(await build()).toContain('0 built');
	project.write({ 'parts/a.php': '<p class="italic">', 'parts/new/b.php': '<p class="uppercase">' });
	expect(await build()).toContain('2 built, 2 from the cache');
	expect(
		project
			.css('a')
			.match(/\.(underline|italic|uppercase)\{/g)
			.sort(),
	).toEqual(['.italic{', '.uppercase{']);
	project.write({ 'parts/new/c.php': '<p class="truncate">' });
	await build();
	expect(project.css('a')).toContain('.truncate{');
});

test("the project's own plugin is loaded again when it changes, and its failure has no stack trace", async () => {
	const plugin = (body) => ({
		'tool.cjs': `module.exports = () => ({ postcssPlugin: 'own', Once(root) { ${body} } });`,
	});
	const project = stylesProject(
		{ 'a.css': '' },
		{ ...styleConfig({ plugins: { './tool.cjs': true } }), ...plugin('root.append("a{top:0}")') },
	);
	await project.build();
	project.write(plugin('root.append("b{top:0}")'));
	expect(compiled(await project.build())).toEqual(['a.min.css']);
	expect(project.css('a')).toBe('b{top:0}');
	project.write(plugin('throw new Error("no luck")'));
	expect((await project.build()).messages).toBe('error  assets/css/src/a.css  no luck');
});

test('a missing plugin is reported with its install command', async () => {
	const run = await stylesProject({ 'a.css': '' }, styleConfig({ plugins: { 'postcss-not-here': {} } })).build();
	expect(run.messages).toContain('Run: npm install --save-dev postcss-not-here');
});

test("a class that no template has any more leaves Tailwind's output within one process too, as in watch", async () => {
	const project = stylesProject(
		{ 'a.css': '@import "tailwindcss" source(none);\n@source "../../../parts";' },
		{ ...styleConfig({ plugins: { '@tailwindcss/postcss': {} } }), 'parts/a.php': '<p class="underline italic">' },
	);
	await project.build();
	project.write({ 'parts/a.php': '<p class="italic">' });
	await project.build();
	expect(project.css('a').match(/\.(underline|italic)\b/g)).toEqual(['.italic']);
});

test('with Tailwind, an @import is inlined wherever it stands, one of a web font moves up, and a circle is an error', async () => {
	const project = stylesProject(
		{
			'a.css': 'a{top:0}\n@import "_b.css";\n@layer base{@import "_c.css";}\n@import url(https://example.test/f.css);',
			'_b.css': 'b{top:0}\n@import "_c.css" print;',
			'_c.css': 'c{top:0}',
		},
		styleConfig({ plugins: { '@tailwindcss/postcss': { optimize: false } } }),
	);
	expect((await project.build()).messages).toBe('');
	expect(project.css('a')).toBe(
		'@import url(https://example.test/f.css);a{top:0}b{top:0}@media print{c{top:0}}@layer base{c{top:0}}',
	);
	project.edit({ '_c.css': 'c{top:0}\n@import "_b.css";' });
	expect((await project.build()).messages).toContain('These files import each other');
});
