// Libraries and addresses as people write them, in a child of the starter, judged by what Chromium shows.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { launchBrowser, problemsOn } from '../support/browser.ts';
import { makeStarter, projectAt, REPOSITORY } from '../support/project.ts';
import { requires } from '../support/requires.ts';
import { startWordPress } from '../support/wordpress.ts';

/** Each picture says what it is, so that the right name with the wrong file fails too. */
const picture = (name) => `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><text>${name}</text></svg>`;

const parent = makeStarter({
	'theme/assets/css/src/parts/_flag.scss': `.flag { background: url("../../../pictures/flag.svg") }
		.unbuilt { background: url("../images/crest.svg") }`,
	'theme/assets/pictures/flag.svg': picture('flag'),
	'theme/assets/images/src/crest.svg': picture('crest'),
});

const BOXES = 'flag unbuilt one two aliased imported set position button late'.split(' ');

const child = projectAt(path.join(parent.root, '../child')).write({
	'style.css': '/*\nTheme Name: Child\nTemplate: parent\n*/\n',
	'config/config.json': {
		pipelines: { blocks: { type: 'blocks', src: 'blocks/src', dest: 'blocks/build' } },
		dev: {
			scripts: { alias: { '@styles': './assets/css/src/_settings', '@art': './art' } },
			styles: { plugins: { '@tailwindcss/postcss': {} } },
		},
	},
	'functions.php': `<?php
		add_filter( 'template_include', fn() => __DIR__ . '/boxes.php', 99 );
		add_action( 'init', fn() => register_block_type( __DIR__ . '/blocks/build/set' ) );
		add_action( 'wp_enqueue_scripts', function () {
			wp_register_script( 'wc-blocks-checkout', false );
			wp_add_inline_script( 'wc-blocks-checkout', 'window.wc = { blocksCheckout: { shop: "open" } };' );
			wp_enqueue_style( 'main', get_theme_file_uri( 'assets/css/main.min.css' ) );
			wp_enqueue_style( 'wind', get_theme_file_uri( 'assets/css/wind.min.css' ) );
			foreach ( array( 'fp', 'dates', 'shop', 'styled' ) as $name ) {
				WP_Rig\\WP_Rig\\enqueue_script( $name, $name, array( 'underscore' ) );
			}
		} );`,
	'boxes.php': `<?php $block = do_blocks( '<!-- wp:child/set /-->' ); ?><!DOCTYPE html><html><head><meta charset="utf-8"><?php wp_head(); ?></head>
		<body>${BOXES.map((name) => `<p class="${name}">${name}</p>`).join('')}<?php echo $block; wp_footer();`,

	'assets/js/src/fp.js': "import { map } from 'lodash/fp'; window.doubled = map( ( n ) => n * 2 )( [ 1, 2 ] );",
	'assets/js/src/dates.js':
		"import moment from 'moment'; import 'moment/locale/de'; window.month = [ moment( '2024-03-05' ).format( 'MMMM' ), moment === window.moment ];",
	'assets/js/src/shop.js': "import { shop } from '@woocommerce/blocks-checkout'; window.shop = shop;",
	'assets/js/src/styled.js': "import './parts/a.scss'; import './parts/b.scss'; import './parts/c.scss';",
	'assets/js/src/parts/_base.scss': '.button { order: 1 }',
	'assets/js/src/parts/a.scss': '@use "base"; .button { order: 2 }',
	'assets/js/src/parts/b.scss':
		'@use "base"; @use "@styles/vars"; .imported { order: vars.$order; background: url("~@art/own.svg") }',
	'assets/js/src/parts/c.scss': '@use "base"; .c { top: 0 }',

	'assets/css/src/main.scss': `@use "../../../../starter/theme/assets/css/src/parts/flag";
		@use "_one/one"; @use "_two/two"; @use "@styles/vars";
		.aliased { order: vars.$order; background: url("~@art/own.svg") }
		.position { background-position: var(--x, 3px) 0 }`,
	'assets/css/src/_settings/_vars.scss': '$order: 5;',
	'assets/css/src/_mixins/_pic.scss': '@mixin pic($file) { background: url($file) }',
	'assets/css/src/_mixins/dot.svg': picture("the mixin's"),
	'assets/css/src/_one/_one.scss': '@use "../_mixins/pic" as *; .one { @include pic("./dot.svg") }',
	'assets/css/src/_one/dot.svg': picture('one'),
	'assets/css/src/_two/_two.scss': '@use "../_mixins/pic" as *; .two { @include pic("./dot.svg") }',
	'assets/css/src/_two/dot.svg': picture('two'),
	'art/own.svg': picture('own'),
	'assets/css/src/wind.css':
		'@import "tailwindcss/utilities" source(none);\n@theme { --spacing: 2px }\n@import "_late/late.css";',
	'assets/css/src/_late/late.css': '.late { @apply pt-4; background: url(late.svg) }',
	'assets/css/src/_late/late.svg': picture('late'),

	'blocks/src/set/block.json': {
		name: 'child/set',
		title: 'Set',
		style: 'file:./style.css',
		render: 'file:./render.php',
	},
	'blocks/src/set/render.php': '<hr>',
	'blocks/src/set/style.css': '.set { background-image: image-set("two.svg" 1x) }',
	'blocks/src/set/two.svg': picture('set'),
});

let site, browser, page, problems;

requires('chromium')(async () => {
	for (const name of ['lodash', 'moment', 'tailwindcss']) {
		fs.mkdirSync(child.path('node_modules'), { recursive: true });
		fs.symlinkSync(path.join(REPOSITORY, 'node_modules', name), child.path(`node_modules/${name}`), 'junction');
	}
	const building = child.run(['build', '--prod', '--strict']);
	[site, browser] = await Promise.all([startWordPress(), launchBrowser()]);
	const { code, output } = await building;
	expect(code, output).toBe(0);
	await site.mountTheme(parent.path('theme'), { name: 'parent', activate: false });
	await site.mountTheme(child.root);
	page = await browser.newPage();
	problems = problemsOn(page);
	await page.goto(site.url);
});

afterAll(() => Promise.all([site?.stop(), browser?.close()]));

const styleOf = (name, property) =>
	page.$eval(`p.${name}`, (element, wanted) => getComputedStyle(element)[wanted], property);

async function pictureOf(name) {
	const [, address] = /url\("(.*?)"\)/.exec(await styleOf(name, 'backgroundImage'));
	return /<text>(.*)<\/text>/.exec(await (await site.fetch(address)).text())?.[1];
}

test("a bundled Lodash leaves WordPress's Underscore in place", async () => {
	expect(await page.evaluate(() => [window.doubled, typeof window._.pluck])).toEqual([[2, 4], 'function']);
});

test("a locale extends WordPress's Moment, and brings no other", async () => {
	expect(await page.evaluate(() => window.month)).toEqual(['März', true]);
	expect(child.bytes('assets/js/dates.min.js').length).toBeLessThan(5000);
});

test("WooCommerce's packages come from its global, after its handle", async () => {
	expect(await page.evaluate(() => window.shop)).toBe('open');
});

test('a picture in image-set() loads from a sheet that WordPress has inlined', async () => {
	expect(await page.locator('style[id^="child-set-style"]').count()).toBe(1);
	expect(await pictureOf('set')).toBe('set');
});

test('an address that is passed to a mixin starts at its caller', async () => {
	expect([await pictureOf('one'), await pictureOf('two')]).toEqual(['one', 'two']);
});

test("the pictures of a parent's partial load, whether the parent is built or not", async () => {
	expect([await pictureOf('flag'), await pictureOf('unbuilt')]).toEqual(['flag', 'crest']);
});

test.each(['aliased', 'imported'])('an alias holds for @use and url() in the %s sheet', async (name) => {
	expect([await styleOf(name, 'order'), await pictureOf(name)]).toEqual(['5', 'own']);
});

test('with Tailwind, an @import may follow @theme', async () => {
	expect([await styleOf('late', 'paddingTop'), await pictureOf('late')]).toEqual(['8px', 'late']);
});

test("the starter enqueues a script's sheet, which has a common partial's rules once", async () => {
	expect(await styleOf('button', 'order')).toBe('2');
	expect(child.read('assets/js/styled.min.css').match(/order:1/g)).toHaveLength(1);
});

test('the RTL stylesheet keeps the vertical position beside a variable', async () => {
	await page.addStyleTag({ content: child.read('assets/css/main-rtl.min.css').replace(/url\(.*?\)/g, 'none') });
	expect(await styleOf('position', 'backgroundPositionY')).toBe('0px');
});

test("nothing fails on the way, apart from the parent's own sheets, which are not built", () => {
	expect(problems.filter((problem) => !/^404 .*\/themes\/parent\/assets\//.test(problem))).toEqual([]);
	expect(site.debugLog()).toBe('');
});
