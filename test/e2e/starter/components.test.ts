import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { bundleStarter, expectChildToRender } from './bundle.ts';
import { inRtl, linkedSheets, PAGES, sheetName, startJournal } from './site.ts';

let release, site;
beforeAll(async () => {
	release = await bundleStarter();
	site = await startJournal(release.zip);
});
afterEach(() => expect(site.debugLog()).toBe(''));
afterAll(async () => {
	await site?.stop();
});

const html = async (address) => (await site.fetch(address)).text();
const withPlugin = (code) => onTestFinished(site.addMustUsePlugin('test', code));
const names = (addresses) => addresses.map(sheetName);

describe('stylesheets', () => {
	test.each([...PAGES.map(({ address }) => address), '/?s=tide', '/about/', '/picture/'])(
		'%s has one sheet in its head, and preloads exactly those that its body prints',
		async (address) => {
			for (const [page, suffix] of [
				[await html(address), ''],
				[await html(inRtl(address)), '-rtl'],
			]) {
				const { head, body } = linkedSheets(page);
				expect(names(head)).toEqual([`global${suffix}`]);
				expect(linkedSheets(page, 'preload').head.sort()).toEqual(body.sort());
				expect(names(body).filter((name) => name.endsWith('-rtl') !== Boolean(suffix))).toEqual([]);
			}
		},
	);

	test('are enqueued in the head when preloading is turned off', async () => {
		withPlugin(`add_filter( 'halyard_preloading_styles_enabled', '__return_false' );`);
		const page = await html('/quiet/');
		expect(names(linkedSheets(page).head)).toEqual(['global', 'content', 'sidebar', 'widgets']);
		expect([linkedSheets(page).body, linkedSheets(page, 'preload').head]).toEqual([[], []]);
	});

	test('can be added by a filter, with a media query', async () => {
		withPlugin(`add_filter( 'halyard_css_files', fn ( $files ) => $files + array(
			'paper' => array( 'file' => 'paper.min.css', 'global' => true, 'media' => 'print' ),
			'short' => 'short.min.css',
		) );`);
		const page = await html(inRtl('/nowhere/'));
		expect(page).toMatch(/paper\.min\.css\?ver=1\.0\.0' media='print'/);
		expect(page).not.toContain('short.min.css');
	});

	test('include Google Fonts, with a preconnect hint, only when asked', async () => {
		expect(await html('/')).not.toMatch(/googleapis|gstatic/);
		withPlugin(
			`add_filter( 'halyard_google_fonts', fn () => array( 'Open Sans' => array( '400', '700i' ), 'Lora' => array() ) );`,
		);
		const page = await html('/');
		expect(page).toMatch(/fonts\.googleapis\.com\/css\?display=swap&#038;family=Open%20Sans%3A400%2C700i%7CLora'/);
		expect(page).toMatch(/<link href='https:\/\/fonts\.gstatic\.com' crossorigin='anonymous' rel='preconnect'/);
	});
});

describe('template tags', () => {
	const outcome = (code) =>
		site.php(`
			$with = fn ( $tags ) => new class( $tags ) implements Halyard\\Halyard\\Templating_Component_Interface {
				private $tags;
				public function __construct( $tags ) { $this->tags = $tags; }
				public function template_tags(): array { return $this->tags; }
			};
			$tags = fn ( ...$lists ) => new Halyard\\Halyard\\Template_Tags( array_map( $with, $lists ) );
			try { return ${code}; } catch ( Exception $error ) { return $error->getMessage(); }`);

	test.each([
		[`Halyard\\Halyard\\halyard()->get_version()`, '1.0.0'],
		[`$tags( [ 'shout' => [ 'callable' => 'strtoupper' ] ] )->shout( 'ahoy' )`, 'AHOY'],
		[`Halyard\\Halyard\\halyard()->initialize()`, 'No component has the template tag initialize.'],
		[`$tags( [ 'twice' => 'trim' ], [ 'twice' => 'trim' ] )`, 'Two components have the template tag twice.'],
		[`$tags( [ 'broken' => 'no_such_function' ] )`, 'The template tag broken is not callable.'],
	])('%s gives "%s"', async (code, expected) => expect(await outcome(code)).toBe(expected));
});

test('images say how wide they are shown, and load lazily until that is turned off', async () => {
	const page = await html('/everything/');
	const sizes = (id) => new RegExp(`id="${id}"><img[^>]* sizes="([^"]*)"`).exec(page)?.[1];
	expect([sizes('plain'), sizes('full')]).toEqual(['(max-width: 672px) 100vw, 672px', '100vw']);
	expect(await html('/')).toMatch(/wp-post-image[^>]* sizes="\(max-width: 672px\)/);
	expect(page).toMatch(/loading=.lazy/);

	withPlugin(`add_filter( 'theme_mod_lazy_load_media', '__return_false' );`);
	expect(await html('/everything/')).not.toMatch(/loading=.lazy/);
});

test("the theme's filters take whatever a plugin passes", async () => {
	const hooks = await site.php(`$hooks = array();
		foreach ( $GLOBALS['wp_filter'] as $hook => $filter ) {
			foreach ( array_merge( ...array_values( $filter->callbacks ) ?: array( array() ) ) as [ 'function' => $callback ] ) {
				if ( is_array( $callback ) && $callback[0] instanceof Halyard\\Halyard\\Component_Interface && 0 === strpos( $callback[1], 'filter_' ) ) {
					array_map( $callback, array( null, false, '', array() ) );
					$hooks[] = $hook;
				}
			}
		}
		return $hooks;`);
	expect(hooks).toEqual(expect.arrayContaining(['excerpt_more', 'body_class', 'render_block', 'wp_nav_menu']));
});

test('the footer has a menu, and the header lists the first pages until it has one', async () => {
	expect(await html('/')).toMatch(/class="footer-menu">[^]*Workshop/);
	withPlugin(`add_filter( 'theme_mod_nav_menu_locations', '__return_empty_array' );`);
	const page = await html('/');
	expect(page).toMatch(/<ul class="page-menu">.*About/);
	expect(page).not.toMatch(/footer-menu|navigation\.min\.js/);
});

test('a script module is enqueued with what its asset file says', async () => {
	const asset = path.join(site.content, 'themes/halyard/assets/js/tides.asset.php');
	writeFileSync(
		asset,
		`<?php return array( 'dependencies' => array( '@wordpress/interactivity' ), 'version' => 'abc', 'type' => 'module' );`,
	);
	withPlugin(`add_action( 'wp_enqueue_scripts', function () {
		Halyard\\Halyard\\enqueue_module( 'tides', 'assets/js/tides.js' );
		Halyard\\Halyard\\enqueue_module( 'unbuilt', 'assets/js/unbuilt.js' );
	} );`);
	const page = await html('/');
	expect(/<script[^>]*tides\.js\?ver=abc[^>]*>/.exec(page)?.[0]).toContain('type="module"');
	expect(page).toMatch(/"imports":\{"@wordpress\\?\/interactivity"/);
	expect(page).not.toContain('unbuilt');
});

test('an AMP page has no script of the theme, no buttons that need one, and no sheet in its body', async () => {
	withPlugin(`function amp_is_request() { return true; }`);
	const page = await html('/everything/');
	expect(page).not.toMatch(/navigation\.min\.js|comment-reply\.|menu-toggle/);
	expect(linkedSheets(page).body).toEqual([]);
});

test('an old WordPress gets a message in place of a fatal error', async () => {
	withPlugin(`$GLOBALS['wp_version'] = '6.4';`);
	expect((await site.fetch('/')).status).toBe(503);
	expect(await site.php(`ob_start(); do_action( 'admin_notices' ); return ob_get_clean();`)).toContain(
		'needs WordPress 6.5',
	);
});

describe('a copy of the theme', () => {
	const source = path.join(import.meta.dirname, '../../../theme/inc');
	const untagged = readdirSync(source).filter(
		(name) =>
			!name.endsWith('.php') &&
			!readFileSync(path.join(source, name, 'Component.php'), 'utf8').includes('template_tags'),
	);

	/** Serves a changed copy in the theme's place, with the same menu and widgets. */
	async function expectToWork(name, change) {
		const copy = path.join(site.content, 'themes', name);
		cpSync(path.join(site.content, 'themes/halyard'), copy, { recursive: true });
		change(copy);
		withPlugin(`add_filter( 'template', fn () => '${name}' ); add_filter( 'stylesheet', fn () => '${name}' );`);
		const page = await html('/evening-tide/');
		expect(page).toContain(`/themes/${name}/assets/css/global.min.css`);
		expect(page).toMatch(/Slack Water[^]*Splices[^]*the kettle was on[^]*<\/html>/);
	}

	test.each(untagged)('works without its %s component', (name) =>
		expectToWork(name, (copy) => {
			const list = path.join(copy, 'inc/Theme.php');
			rmSync(path.join(copy, 'inc', name), { recursive: true });
			writeFileSync(list, readFileSync(list, 'utf8').replace(`new ${name}\\Component(),`, ''));
		}),
	);

	test('works before it is built', () =>
		expectToWork('unbuilt', (copy) => rmSync(path.join(copy, 'assets'), { recursive: true })));
});

test("a child renders, and a parent that asks for the active theme's style.css gets its own", async () => {
	await expectChildToRender(site);
	withPlugin(`add_action( 'wp_enqueue_scripts', fn () => wp_enqueue_style( 'classic', get_stylesheet_uri() ) );`);
	expect(await html('/')).toMatch(/themes\/halyard\/style\.css[^]*child\.min\.css/);
});
