// A parent theme, its child and a plugin are built from the same sources, and all three run on one page.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { launchBrowser, problemsOn } from '../support/browser.ts';
import { makeProject } from '../support/project.ts';
import { requires } from '../support/requires.ts';
import { poFile } from '../support/translations.ts';
import { startWordPress } from '../support/wordpress.ts';

const counter = (name) => `window.runs = [ ...( window.runs ?? [] ), '${name}' ];
	let n = 0;
	export const say = ( text ) => ( window.said = [ ...( window.said ?? [] ), '${name} ' + text + ' ' + ++n ] );`;

const scripts = (name) => ({
	'assets/js/src/_count.js': counter(name),
	'assets/js/src/wp-rig-menu.js': "import { say } from './_count'; say( 'menu' );",
	'assets/js/src/slider.js': "import { say } from './_count'; say( 'slider' );",
});

const enqueue = (name, address) => `add_action( 'wp_enqueue_scripts', function () {
	foreach ( array( 'wp-rig-menu', 'slider' ) as $name ) {
		$asset = require __DIR__ . "/assets/js/$name.min.asset.php";
		wp_enqueue_script( "${name}-$name", ${address} . "/assets/js/$name.min.js", $asset['dependencies'], $asset['version'], true );
	}
} );`;

const config = (name, more = {}) => ({
	'config/config.json': { theme: { name }, paths: { scripts: { shared: true } }, ...more },
});

const block = (name) => ({
	[`blocks/src/${name}/block.json`]: {
		apiVersion: 3,
		name: `wp-rig/${name}`,
		title: name,
		textdomain: 'wp-rig',
		viewScript: 'file:./view.js',
		viewScriptModule: 'file:./live.js',
		viewStyle: 'file:./view.css',
		render: 'file:./render.php',
	},
	[`blocks/src/${name}/render.php`]: `<p class="${name}">${name}</p>`,
	[`blocks/src/${name}/own.css`]: `.${name} { order: 7 }`,
	[`blocks/src/${name}/view.js`]: `import './own.css'; import { say } from '../_count'; import { next } from '../_words'; say( next() );`,
	[`blocks/src/${name}/live.js`]: `import { say } from '../_live'; say( '${name}' );`,
});

const parent = makeProject({
	...config('Blue Heron', {
		pipelines: {
			blocks: { type: 'blocks', src: 'blocks/src', dest: 'blocks/build', shared: true },
			modules: { type: 'modules', src: 'assets/modules/src', dest: 'assets/modules', shared: true },
		},
	}),
	...scripts('parent'),
	'assets/js/src/deep/lazy.js': "import( '../_later' ).then( ( { later } ) => later() );",
	'assets/js/src/_later.js': `import { say } from './_count'; import dot from './dot.svg';
		export const later = () => {
			new Worker( new URL( './_worker.js', import.meta.url ) ).onmessage = ( { data } ) => fetch( dot ).then( () => say( data ) );
		};`,
	'assets/js/src/_worker.js': "import( './_answer' ).then( ( { answer } ) => postMessage( answer() ) );",
	'assets/js/src/_answer.js': "export const answer = () => 'worker';",
	'assets/js/src/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
	'assets/modules/src/_count.js': counter('module'),
	'assets/modules/src/one.js': "import { say } from './_count'; say( 'one' ); export const one = 1;",
	'assets/modules/src/deep/two.js': "const { say } = await import( '../_count' ); say( 'two' );",
	...block('hero'),
	...block('card'),
	'blocks/src/_count.js': counter('block'),
	'blocks/src/_live.js': `import { store } from '@wordpress/interactivity'; store( 'wp-rig', {} ); ${counter('live')}`,
	'blocks/src/_words.js': "import { __ } from '@wordpress/i18n'; export const next = () => __( 'Next', 'wp-rig' );",
	'languages/de_DE.po': poFile('msgid "Next"\nmsgstr "Weiter"'),
	'functions.php': `<?php
		require __DIR__ . '/assets/js/shared.php';
		${enqueue('parent', 'get_template_directory_uri()')}
		add_action( 'wp_enqueue_scripts', function () {
			$asset = require __DIR__ . '/assets/js/deep/lazy.min.asset.php';
			wp_enqueue_script( 'lazy', get_theme_file_uri( 'assets/js/deep/lazy.min.js' ), $asset['dependencies'], $asset['version'], array( 'strategy' => 'defer' ) );
			foreach ( array( 'one', 'deep/two' ) as $name ) {
				wp_enqueue_script_module( $name, get_theme_file_uri( "assets/modules/$name.min.js" ) );
			}
		} );`,
	'index.php': `<?php $blocks = do_blocks( '<!-- wp:wp-rig/hero /--><!-- wp:wp-rig/card /-->' ); ?>
		<!DOCTYPE html><html><head><?php wp_head(); ?></head><body><?php echo $blocks; wp_footer();`,
});

const child = makeProject({
	...config('Heron Chick'),
	...scripts('child'),
	'style.css': '/*\nTheme Name: WP Rig\nTemplate: blue-heron\nText Domain: wp-rig\n*/\n',
	'functions.php': `<?php ${enqueue('child', 'get_stylesheet_directory_uri()')}`,
});

const plugin = makeProject({
	...config('Blue Heron'),
	...scripts('plugin'),
	'main.php': `<?php\n/* Plugin Name: WP Rig */\n${enqueue('plugin', "plugins_url( '', __FILE__ )")}`,
});

let site, browser;
const seen = { requests: [] };

requires('chromium')(async () => {
	plugin.remove('style.css');
	child.remove('index.php');
	expect(await parent.run(['block', '--name', 'Spare'])).toMatchObject({ code: 0 });
	const results = await Promise.all([parent.run(['bundle', '--prod']), child.run(['build']), plugin.run(['build'])]);
	for (const { code, output } of results) expect(code, output).toBe(0);
	[site, browser] = await Promise.all([startWordPress(), launchBrowser()]);
	site.addMustUsePlugin('language', "add_filter( 'locale', fn() => 'de_DE' );");
	await site.installTheme(parent.path('dist/blue-heron.zip'), { activate: false });
	await site.mountTheme(child.root);
	fs.symlinkSync(plugin.root, path.join(site.content, 'plugins/heron'), 'junction');
	await site.php("update_option( 'active_plugins', array( 'heron/main.php' ) );");

	const page = await browser.newPage();
	seen.problems = problemsOn(page);
	page.on('request', (request) => seen.requests.push(request.url()));
	await page.goto(site.url);
	await page.waitForFunction(() => window.said?.length >= 13, undefined, { timeout: 30_000 }).catch(() => undefined);
	const order = () => getComputedStyle(document.querySelector('.card')).order;
	Object.assign(seen, await page.evaluate(() => ({ said: window.said, runs: window.runs })), {
		order: await page.evaluate(order),
	});
});

afterAll(() => Promise.all([site?.stop(), browser?.close()]));

const saidBy = (name) => seen.said.filter((line) => line.startsWith(name));

test('each module runs once, and a parent, a child and a plugin each keep their own', () => {
	expect(seen.problems).toEqual([]);
	expect(site.debugLog()).toBe('');
	expect(seen.runs.sort()).toEqual(['block', 'child', 'live', 'module', 'parent', 'plugin']);
	for (const name of ['child', 'plugin']) expect(saidBy(name)).toEqual([`${name} menu 1`, `${name} slider 2`]);
});

test('a lazy chunk, its worker and its picture load from an entry in a folder', () => {
	expect(saidBy('parent')).toEqual(['parent menu 1', 'parent slider 2', 'parent worker 3']);
});

test('script modules import what they share', () => {
	expect(saidBy('module')).toEqual(['module one 1', 'module two 2']);
	expect(saidBy('live').map((line) => line.at(-1))).toEqual(['1', '2']);
});

test("blocks get their shared code, its translations and their own sheets from the blocks' usual registration", () => {
	expect(saidBy('block')).toEqual(['block Weiter 1', 'block Weiter 2']);
	expect(seen.order).toBe('7');
});

test('each shared file is asked for once, with a version', () => {
	const shared = seen.requests.filter((url) => /\/(shared|chunk)-/.test(url));
	expect(shared.length).toBeGreaterThan(10);
	expect(shared.filter((url) => !/\?ver=[\da-f]{20}$/.test(url))).toEqual([]);
	expect(new Set(shared.map((url) => url.split('?')[0])).size).toBe(shared.length);
});
