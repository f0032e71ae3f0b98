import { expect, test } from 'vitest';
import { stylesProject } from '../../../support/styles.ts';

const addresses = (css) => [...css.matchAll(/url\(["']?(.*?)["']?\)/g)].map(([, address]) => address);

test.each([
	['from a partial', 'url(../../../images/a.png)', 'assets/images/a.png', '../images/a.png'],
	['from the built file', 'url("../images/a.png")', 'assets/images/a.png', '../images/a.png'],
	[
		'with a query and a fragment',
		'url(../../../fonts/a.eot?v=1#iefix)',
		'assets/fonts/a.eot',
		'../fonts/a.eot?v=1#iefix',
	],
	[
		'with spaces and brackets',
		'url("../../../images/a (1)%20é.png")',
		'assets/images/a (1) é.png',
		'../images/a%20%281%29%20%C3%A9.png',
	],
	['into the image sources', 'url(../../../images/src/x/a.png)', 'assets/images/src/x/a.png', '../images/x/a.png'],
	['to an image that is not built yet', 'url(../../../images/a.png)', 'assets/images/src/a.png', '../images/a.png'],
	['into a copied folder', 'url(../../../static/fonts/a.woff2)', 'assets/static/fonts/a.woff2', '../fonts/a.woff2'],
])('an address %s is right from the built file', async (_name, value, file, expected) => {
	const project = stylesProject(
		{ 'main.css': '@import "parts/_hero.css";', 'parts/_hero.css': `a{background:${value}}` },
		{ [file]: 'x' },
	);
	expect((await project.build()).messages).toBe('');
	expect(addresses(project.css('main'))).toEqual([expected]);
});

test('data, absolute and fragment addresses are untouched', async () => {
	const values = [
		'data:image/png;base64,AAAA',
		'https://example.test/a.png',
		'//example.test/a.png',
		'/a.png',
		'#clip',
	];
	const project = stylesProject({
		'a.css': `a{background:${values.map((value) => `url(${value})`).join()};content:"url(x.png)"}`,
	});
	expect((await project.build()).messages).toBe('');
	expect(addresses(project.css('a'))).toEqual([...values, 'x.png']);
});

test('a missing file is a warning until it is there', async () => {
	const project = stylesProject({ 'a.css': 'a{\n background:url(../../images/a.png)}' });
	expect((await project.build()).messages).toMatch(/^warning {2}assets\/css\/src\/a\.css:2:17 {2}Cannot find/);
	expect((await project.build()).messages).toContain('Cannot find');
	project.write({ 'assets/images/a.png': 'x' });
	expect((await project.build()).messages).toBe('');
});

test("a package's files and those beside the sources are emitted, and go with the last address that uses them", async () => {
	const project = stylesProject(
		{
			'a.css': '@import "@acme/font";a{background:image-set("dot.png" 1x)}',
			'x/b.css': 'b{src:url(@acme/font/files/f.woff2)}',
			'dot.png': 'dot',
		},
		{
			'node_modules/@acme/font/package.json': { name: '@acme/font', main: 'index.css' },
			'node_modules/@acme/font/index.css': '@font-face{src:url(./files/f.woff2)}',
			'node_modules/@acme/font/files/f.woff2': 'font',
		},
	);
	expect((await project.build()).messages).toBe('');
	expect(project.css('a')).toContain('url(packages/acme/font/files/f.woff2)');
	expect(project.css('a')).toContain('image-set("dot.png" 1x)');
	expect(addresses(project.css('x/b'))).toEqual(['../packages/acme/font/files/f.woff2']);
	expect([project.read('assets/css/packages/acme/font/files/f.woff2'), project.read('assets/css/dot.png')]).toEqual([
		'font',
		'dot',
	]);
	project.edit({ 'a.css': '', 'x/b.css': '' });
	await project.build();
	expect([project.exists('assets/css/packages'), project.exists('assets/css/dot.png')]).toEqual([false, false]);
});

test("the fallback line of a custom property has that property's address", async () => {
	const project = stylesProject(
		{
			'_custom-properties.css': ':root{--bg:url(../../images/a.png);--unused:url(gone.png)}',
			'x/y/a.css': 'a{background:var(--bg)}',
		},
		{ 'assets/images/a.png': 'x' },
	);
	expect((await project.build()).messages).toBe('');
	expect(project.css('x/y/a')).toBe('a{background:url(../../../images/a.png);background:var(--bg)}');
});

test('an address in a Sass partial starts from that partial', async () => {
	const project = stylesProject(
		{ 'a.scss': '@use "parts/b";', 'parts/_b.scss': 'a { background: url("../../../images/a.png") }' },
		{ 'assets/images/a.png': 'x' },
	);
	await project.build();
	expect(addresses(project.css('a'))).toEqual(['../images/a.png']);
});

test("a mixin that writes its own rule finds its caller's picture, and says so where two callers have one of that name", async () => {
	const project = stylesProject({
		'a.scss': '@use "x/x";',
		'_icon.scss': '@mixin icon($name, $file) { .#{$name} { background: url($file) } }',
		'x/_x.scss': '@use "../icon" as *; @include icon(x, "dot.svg");',
		'y/_y.scss': '@use "../icon" as *; @include icon(y, "dot.svg");',
		'x/dot.svg': 'x',
		'y/dot.svg': 'y',
	});
	expect((await project.build()).messages).toBe('');
	expect(addresses(project.css('a'))).toEqual(['x/dot.svg']);
	project.edit({ 'a.scss': '@use "x/x"; @use "y/y";' });
	expect((await project.build()).messages).toContain('Several stylesheets pass "dot.svg" here');
});

test('an alias comes last, may lead to a package or a glob, and a change of it builds the sheet again', async () => {
	const alias = (art) => ({ 'config/config.json': { dev: { scripts: { alias: { art, '@kit/*': 'kit/css/*' } } } } });
	const project = stylesProject(
		{
			'a.css': '@import "@kit/k"; @import "art/*"; a{background:url(art/near.png),url(art/far.png)}',
			'art/near.png': 'x',
		},
		{
			...alias('./one'),
			'node_modules/kit/package.json': { name: 'kit' },
			'node_modules/kit/css/k.css': 'k{top:0}',
			...Object.fromEntries(
				['near.png', 'far.png', 'g.css'].flatMap((name) =>
					['one', 'two'].map((folder) => [`${folder}/${name}`, `${folder}{top:0}`]),
				),
			),
		},
	);
	expect((await project.build()).messages).toBe('');
	expect(project.css('a')).toBe('k{top:0}one{top:0}a{background:url(art/near.png),url(../../one/far.png)}');
	project.write(alias('./two'));
	await project.build();
	expect(project.css('a')).toContain('two/far.png');
});

test("the project's own sheet takes no file from outside it, unless that is in a theme", async () => {
	const project = stylesProject(
		{ 'a.css': 'a{background:url(../../../../private.png),url(../../../../base/a.png)}' },
		{ '../private.png': 'x', '../base/style.css': '/* Theme Name: Base */', '../base/a.png': 'x' },
	);
	expect((await project.build()).diagnostics).toMatchObject([{ message: expect.stringContaining('private.png') }]);
	expect(addresses(project.css('a'))[1]).toMatch(/^files\/\w+\/a\.png$/);
});
