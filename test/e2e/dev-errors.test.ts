// What goes wrong in a page under dev, in a real browser: its scripts' errors, PHP's, and the overlay that shows them.
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { logIn, open } from '../support/dev-theme.ts';
import { devConfig, eventually, startTask } from '../support/dev.ts';
import { serve } from '../support/loopback.ts';
import { makeProject } from '../support/project.ts';
import { requires } from '../support/requires.ts';

const [APP, PART, FRAME] = ['app.ts', '_part.ts', 'frame.js'].map((name) => `assets/js/src/${name}`);
const part = (code) => `type Boat = { name: string };\n\nexport function launch( boat?: Boat ) {\n\t${code}\n}\n`;
const SCRIPTS = {
	[APP]: "import { launch } from './_part';\nlaunch();\n",
	[PART]: part('return boat;'),
};
const index = (body = '') =>
	`<!doctype html><html><head><?php wp_head(); ?></head><body><a href="#a">Link</a>\n${body}\n<?php wp_footer(); ?></body>`;
const overlayOf = (page) => page.getByRole('alert');
const locationsOn = (page) => overlayOf(page).locator('h2').allTextContents();
const isClear = (page) => eventually(async () => expect(await page.locator('themewright-overlay').count()).toBe(0));

describe('dev on the embedded site', () => {
	const setUp = requires('chromium', 'php');
	const project = makeProject({
		...devConfig({}, { setup: 'tools/set-up.php' }),
		...SCRIPTS,
		[FRAME]: '',
		'index.php': index(),
		'tools/set-up.php': '<?php\n\nthrow new Exception( esc_html( \'No "tide" <today>\' ) );',
		'tags.php': `<?php class Tags {
			function __call( $name, $arguments ) { throw new BadMethodCallException( "No tag $name." ); }
			static function __callStatic( $name, $arguments ) { return no_such_function(); }
		}`,
		'functions.php': `<?php require __DIR__ . '/tags.php';
			add_action( 'wp_enqueue_scripts', function () {
				wp_enqueue_script( 'shop', plugins_url( 'shop/assets/js/app.min.js' ), array( 'jquery' ) );
				wp_enqueue_script( 'app', get_theme_file_uri( 'assets/js/app.min.js' ), array( 'shop' ) );
				wp_add_inline_script( 'app', 'window.isInline && missingInline();' );
			} );
			add_action( 'enqueue_block_assets', function () {
				is_admin() && wp_enqueue_script( 'frame', get_theme_file_uri( 'assets/js/frame.min.js' ) );
			} );`,
	});
	let dev;
	setUp(async () => {
		dev = await startTask(project, 'dev');
		project.write({
			'.themewright/site/wordpress/wp-content/plugins/shop/assets/js/app.min.js':
				'window.shop = () => { throw new Error( "Not ours" ); }; Promise.reject( new Error( "Not ours" ) ); shop();',
		});
	});
	afterAll(() => dev?.stop());

	test('a fatal error in the set-up file is one plain line, at its place', () => {
		expect(dev.output()).toMatch(
			/^error {2}tools\/set-up\.php:3 {2}The set-up file did not run to its end: Uncaught Exception: No "tide" <today>$/m,
		);
	});

	test("an exception in the page's head is shown once, at its source line, until it is fixed", async () => {
		const page = await open(dev.url);
		await dev.change({ [PART]: part('return boat.name;') }, /error {2}\S+_part\.ts:4:\d+ {2}Uncaught TypeError: /);
		for (const one of [page, await open(`${dev.url}?p=1`)])
			expect(await overlayOf(one).textContent()).toMatch(/_part\.ts:4:\d+Uncaught TypeError[^]*> 4 \| +return boat/);
		expect(dev.output().match(/Uncaught TypeError/g)).toHaveLength(1);
		const reloaded = page.waitForEvent('load');
		project.write(SCRIPTS);
		await reloaded;
		await isClear(page);
	});

	test("rejections, thrown values, misused libraries and inline scripts are the theme's, and a plugin's errors are not", async () => {
		const lines = [
			'Promise.resolve().then( () => { throw new RangeError( "Adrift" ); } );',
			'setTimeout( () => { throw "A string"; } );',
			'setTimeout( () => window.jQuery( "##" ) );',
			'setInterval( () => { throw new Error( `Tick ${ Date.now() }` ); }, 10 );',
			'setTimeout( () => window.shop() ); setTimeout( window.jQuery.bind( null, "##" ) ); window.isInline = true;',
		];
		await dev.change({
			[PART]: part(lines.join('\n\t')),
			'index.php': index('<script>\n\t// Café\n\tmissingInTemplate();\n</script>'),
		});
		const page = await open(dev.url);
		const expected = [...[4, 5, 6, 7].map((line) => `${PART}:${line}`), 'functions.php:5', 'index.php:4'];
		await eventually(async () =>
			expect((await locationsOn(page)).map((text) => /^[^:]+:\d+/.exec(text)[0]).sort()).toEqual(expected),
		);
		expect(dev.output()).toContain('Uncaught (in promise) RangeError: Adrift');
		expect(dev.output()).not.toContain('Not ours');
		await dev.change({ ...SCRIPTS, 'index.php': index() });
	});

	test("a mistyped template tag is at its caller's line, and a fault in a magic method is at its own", async () => {
		const page = await open(dev.url);
		await dev.change(
			{ 'index.php': '<?php\n\n( new Tags() )->hedaer();' },
			/error {2}index\.php:3 .*No tag hedaer\.\n/,
		);
		await eventually(async () => expect(await locationsOn(page)).toEqual(['index.php:3']));
		await dev.change({ 'index.php': '<?php Tags::header();' }, /error {2}tags\.php:3 .*no_such_function/);
		await dev.change({ 'index.php': index() });
	});

	test('a PHP syntax error is in the overlay once', async () => {
		const page = await open(dev.url);
		await dev.change({ 'index.php': "<?php\necho __( 'a' ;" }, /PHP Parse error/);
		await page.waitForFunction(
			() => window.___browserSync___?.socket?.connected && !document.querySelector('a[href="#a"]'),
		);
		await eventually(async () => expect(await locationsOn(page)).toEqual([expect.stringMatching(/^index\.php:2/)]));
		await dev.change({ 'index.php': index() });
	});

	test('the overlay keeps the focus, and gives it back', async () => {
		const page = await open(dev.url);
		const focused = () => page.evaluate(() => document.activeElement.localName);
		await page.getByRole('link', { name: 'Link' }).focus();
		project.write({ 'assets/css/src/a.css': 'a {' });
		await overlayOf(page).waitFor();
		for (const key of ['Tab', 'Tab', 'Tab', 'Shift+Tab', 'Shift+Tab']) {
			await page.keyboard.press(key);
			expect(await focused()).toBe('themewright-overlay');
		}
		await page.evaluate(() => document.querySelector('a').focus());
		expect(await focused()).toBe('themewright-overlay');
		await page.keyboard.press('Escape');
		expect(await focused()).toBe('a');
		await dev.change(() => project.remove('assets/css/src/a.css'));
	});

	test("an error in the editor's frame or the Customizer's preview is shown over the editor", async () => {
		const page = await open(dev.url);
		await logIn(page, dev.url, dev.password);
		await dev.change({ [FRAME]: '\nif ( window !== top ) missingInFrame();\n' });
		await page.goto(`${dev.url}wp-admin/post-new.php`);
		expect(await overlayOf(page).textContent()).toMatch(/frame\.js:2:\d+Uncaught ReferenceError: missingInFrame/);
		await dev.change({ [FRAME]: '', [PART]: part('missingInPreview();') });
		await isClear(page);
		await page.goto(`${dev.url}wp-admin/customize.php`);
		expect(await overlayOf(page).textContent()).toMatch(/_part\.ts:4:\d+Uncaught ReferenceError: missingInPreview/);
	});
});

describe('dev in front of a site of its own', () => {
	requires('chromium');

	test("a script's error is shown under a strict policy, and that of the parent theme's namesake is not", async () => {
		const project = makeProject({ ...SCRIPTS, [PART]: part('return boat.name;'), 'js/by hand.js': '\n\nif (' });
		const files = ['parent/assets/js/app.min.js', 'renamed/assets/js/app.min.js', 'renamed/js/by hand.js'];
		const site = await serve(({ url }, reply) => {
			const [, theme, file] = /^\/app\/themes\/(\w+)\/(.*)/.exec(decodeURI(url)) ?? [];
			reply.setHeader('content-type', file ? 'text/javascript' : 'text/html');
			reply.setHeader('content-security-policy', "script-src 'self'").setHeader('referrer-policy', 'no-referrer');
			if (file) return reply.end(theme === 'parent' ? 'notOurs();' : project.read(file));
			reply.end(
				`<head>${files.map((one) => `<script src="/app/themes/${one}"></script>`).join('')}</head><body></body>`,
			);
		});
		const dev = await startTask(project.write(devConfig({ proxyURL: site.url })), 'dev');
		onTestFinished(() => dev.stop());
		const page = await open(dev.url);
		await eventually(async () =>
			expect((await locationsOn(page)).sort().join()).toMatch(/^\S+_part\.ts:4:\d+,js\/by hand\.js:3[:\d]*$/),
		);
		expect(dev.output()).toMatch(/by hand\.js:3.*Uncaught SyntaxError/);
		expect(dev.output()).not.toContain('notOurs');
	});
});
