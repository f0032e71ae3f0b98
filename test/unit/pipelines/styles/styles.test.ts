import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { compiled, styleConfig, stylesProject } from '../../../support/styles.ts';

describe('entries and imports', () => {
	test('entries at any depth are built, and partials are not', async () => {
		const project = stylesProject({
			'main.css': '@import "parts/a";\n@import "_lib/b.css";\n.main { top: 0 }',
			'parts/_a.css': '.a { top: 1px }',
			'_lib/b.css': '.b { top: 2px }',
			'deep/er/card.css': '.card { top: 3px }',
		});
		await project.build();
		expect(project.css('main')).toBe('.a{top:1px}.b{top:2px}.main{top:0}');
		expect(project.list('assets/css').filter((file) => !file.startsWith('src/'))).toEqual([
			'deep/er/card-rtl.min.css',
			'deep/er/card.min.css',
			'main-rtl.min.css',
			'main.min.css',
		]);
	});

	test('a package is imported by its style field, its exports or a path', async () => {
		const project = stylesProject(
			{
				'main.css':
					'@import "one";\n@import "@scope/two/skin";\n@import "~one/extra.css";\n@import url(https://example.test/a.css);',
			},
			{
				'node_modules/one/package.json': { name: 'one', main: 'index.js', style: 'dist/one.css' },
				'node_modules/one/dist/one.css': '.one{top:0}\n/*# sourceMappingURL=gone.map */',
				'node_modules/one/extra.css': '.extra{top:0}',
				'node_modules/@scope/two/package.json': { name: '@scope/two', exports: { './skin': { style: './a/b.css' } } },
				'node_modules/@scope/two/a/b.css': '.two{top:0}',
			},
		);
		expect((await project.build()).messages).toBe('');
		expect(project.css('main')).toBe('@import url(https://example.test/a.css);.one{top:0}.two{top:0}.extra{top:0}');
	});

	test.each([
		[
			'an import after a rule',
			{ 'main.css': '.a{top:0}\n@import "_b.css";', '_b.css': '' },
			/main\.css:2:1 .*must precede/,
		],
		[
			'an import inside a block',
			{ 'main.css': '.a{\n@import "_b.css";}', '_b.css': '' },
			/main\.css:2:1 .*inside a block/,
		],
		['a missing import', { 'main.css': '\n@import "_gone.css";' }, /main\.css:2:10 {2}Cannot find "_gone\.css"/],
		[
			'a circle',
			{ 'main.css': '@import "_a";', '_a.css': '@import "_b";', '_b.css': '\n@import "_a";' },
			/_b\.css:2:10 .*_a\.css -> _b\.css -> _a\.css/,
		],
		[
			'an unclosed block in a partial',
			{ 'main.css': '@import "_a";', '_a.css': '\n\n  .a { top: 0' },
			/_a\.css:3:3 {2}Unclosed block/,
		],
		['two sources for one output', { 'a.css': '', 'a.scss': '' }, /src\/a\.css and .*src\/a\.scss would both be built/],
		['names that differ in case', { 'a.css': '', 'A.pcss': '' }, /would both be built/],
	])('%s is an error with its place, and writes nothing', async (_name, sheets, message) => {
		const run = await stylesProject(sheets).build();
		expect(run.messages).toMatch(message);
		expect(run.messages).toMatch(/^error/);
		expect(run.written).toEqual([]);
	});

	test('imports past the depth limit are refused', async () => {
		const chain = Array.from({ length: 120 }, (_, n) => [`_${n}.css`, `@import "_${n + 1}.css";`]);
		const run = await stylesProject({ 'main.css': '@import "_0.css";', ...Object.fromEntries(chain) }).build();
		expect(run.messages).toContain('more than 100 deep');
	});

	test('every error of every sheet is shown', async () => {
		const run = await stylesProject({
			'a.css': '@import "x";\n@import "y";',
			'b.css': '.b{',
			'c.css': '.c{top:0}',
		}).build();
		expect(run.messages.match(/^error {2}\S+/gm).sort()).toEqual(
			['a.css:1:10', 'a.css:2:10', 'b.css:1:1'].map((place) => `error  assets/css/src/${place}`),
		);
	});

	test.each([
		['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
		['CRLF', (text) => text.replaceAll('\n', '\r\n')],
		['UTF-16', (text) => iconv.encode(text, 'utf-16be', { addBOM: true })],
		['Windows-1252', (text) => iconv.encode(text, 'windows-1252')],
	])('sources saved with %s build as clean ones do, in a folder with an awkward name', async (_name, save) => {
		const sheets = {
			'main.css': save('@import "_a.css";\n.m::after {\n content: var(--sign) }'),
			'other.scss': save('@use "b";'),
			'_a.css': save('.a::after {\n content: "café" }'),
			'_b.scss': save('.b::after {\n content: "“é”" }'),
			'_custom-properties.css': save(':root {\n --sign: "€" }'),
		};
		const project = stylesProject(sheets, { '.browserslistrc': save('# Ours\nchrome 100\n') }, 'Thème [1] (new) #2 %');
		expect((await project.build()).messages).toBe('');
		expect(project.css('main')).toBe(
			'@charset "UTF-8";.a::after{content:"café"}.m::after{content:"€";content:var(--sign)}',
		);
		expect(project.css('other')).toBe('@charset "UTF-8";.b::after{content:"“é”"}');
	});
});

describe('features', () => {
	const definitions = {
		'_custom-media.css': '@custom-media --wide-menu-query (min-width: 40em);',
		'_custom-properties.css': '@import "_colours.css";',
		'_colours.css': ':root { --ink: #123 }',
	};

	test('definitions reach a sheet that does not import them, and are not copied into it', async () => {
		const card = '.card { color: var(--ink); & a { top: 0 } @media (--wide-menu-query) { top: 1px } }';
		const project = stylesProject({ ...definitions, 'blocks/card.css': card });
		await project.build();
		expect(project.css('blocks/card')).toBe(
			'.card{color:#123;color:var(--ink)}.card a{top:0}@media (min-width: 40em){.card{top:1px}}',
		);
	});

	test("a sheet's own :root wins over the shared one", async () => {
		const project = stylesProject({ ...definitions, 'a.css': ':root{--ink:red}a{color:var(--ink)}' });
		await project.build();
		expect(project.css('a')).toBe(':root{--ink:red}a{color:red;color:var(--ink)}');
	});

	test('an undefined custom media is an error that suggests the nearest', async () => {
		const run = await stylesProject({
			...definitions,
			'a.css': '@import "_h";',
			'_h.css': '\n@media (--wide-menu) { a { top: 0 } }',
		}).build();
		expect(run.messages).toContain('assets/css/src/_h.css:2:9  Unknown custom media "--wide-menu"');
		expect(run.messages).toContain('Did you mean "--wide-menu-query"?');
	});

	test('stage, features, autoprefixer, importFrom and the browsers each take effect', async () => {
		const project = stylesProject({
			'a.css': 'a{user-select:none;color:var(--x);& b{top:0}}:--h{top:0}',
			'_more.css': ':root{--x:red}@custom-selector :--h h1;',
		});
		const buildWith = async (styles, browsers = 'chrome 130') => {
			project.write({ ...styleConfig(styles), '.browserslistrc': browsers });
			await project.build();
			return project.css('a');
		};
		expect(await buildWith({})).toBe('a{user-select:none;color:var(--x)}a b{top:0}:--h{top:0}');
		expect(await buildWith({}, 'safari 15')).toContain('-webkit-user-select:none');
		expect(await buildWith({ autoprefixer: { add: false } }, 'safari 15')).not.toContain('-webkit');
		expect(await buildWith({ features: { 'nesting-rules': false } })).toContain('& b{top:0}');
		expect(await buildWith({ importFrom: ['_more.css'] })).toMatch(/color:red;.*:--h/);
		expect(await buildWith({ importFrom: ['_more.css'], stage: 1 })).toMatch(/:is\(h1\)\{top:0\}$/);
	});

	test('a browser that does not exist is an error in .browserslistrc', async () => {
		const run = await stylesProject({ 'a.css': '' }, { '.browserslistrc': 'defaults\nnetscap 4' }).build();
		expect(run.messages).toMatch(/^error {2}\.browserslistrc:2 .*netscap/);
	});
});

describe('RTL stylesheets', () => {
	test('an RTL stylesheet is mirrored, and obeys directives that preset-env would separate from their nodes', async () => {
		const sheet =
			':root{--g:1px}a{margin-left:1px;/*rtl:ignore*/padding-left:var(--g);left:0/*rtl:ignore*/;}/*rtl:ignore*/b{left:0;& c{left:0}}d{left:0}';
		const project = stylesProject({ 'a.css': sheet });
		await project.build();
		expect(project.css('a-rtl')).toBe(
			':root{--g:1px}a{margin-right:1px;padding-left:1px;padding-left:var(--g);left:0}b{left:0}b c{left:0}d{right:0}',
		);
	});

	test('an RTL stylesheet written by hand stands, and rtl: false removes the RTL stylesheets', async () => {
		const project = stylesProject({ 'a.css': 'a{left:0}', 'a-rtl.css': 'a{top:0}', 'b.css': 'b{left:0}' });
		await project.build();
		expect(project.css('a-rtl')).toBe('a{top:0}');
		project.write(styleConfig({ rtl: false }));
		await project.build();
		expect(project.list('assets/css').filter((file) => file.includes('.min'))).toEqual([
			'a-rtl.min.css',
			'a.min.css',
			'b.min.css',
		]);
	});
});

describe('source maps', () => {
	test.each([
		['css', 'main', '@import "parts/_card.css";'],
		['css', 'main-rtl', '@import "parts/_card.css";'],
		['scss', 'main', '@use "parts/card";'],
	])('in %s, %s leads to the partial and line, and production has none', async (kind, built, main) => {
		const partial = '\n.card {\n\t& a {\n\t\tcolor: teal;\n\t}\n}';
		const project = stylesProject({ [`main.${kind}`]: main, [`parts/_card.${kind}`]: partial });
		await project.build([]);
		const lines = project.read(`assets/css/${built}.min.css`).trimEnd().split('\n');
		const line = lines.findIndex((text) => text.includes('teal'));
		const map = JSON.parse(project.read(`assets/css/${built}.min.css.map`));
		const origin = originalPositionFor(new TraceMap(map), { line: line + 1, column: lines[line].indexOf('color') });
		expect(origin).toMatchObject({ source: `src/parts/_card.${kind}`, line: 4 });
		expect(map.sourcesContent).toContain(partial);
		expect(lines.at(-1)).toBe(`/*# sourceMappingURL=${built}.min.css.map */`);
		await project.build();
		expect(project.exists(`assets/css/${built}.min.css.map`)).toBe(false);
	});
});

describe('rebuilding', () => {
	test("a partial's edit rebuilds its importers alone, and a file that shadows an import is noticed", async () => {
		const project = stylesProject({ 'a.css': '@import "x";', 'b.css': 'b{top:0}', '_x.css': 'x{top:0}' });
		await project.build();
		expect(compiled(await project.build())).toEqual([]);
		project.edit({ '_x.css': 'x{top:1px}' });
		expect(compiled(await project.build())).toEqual(['a.min.css']);
		project.edit({ _x: 'y{top:0}' });
		await project.build();
		expect(project.css('a')).toBe('y{top:0}');
	});
});
