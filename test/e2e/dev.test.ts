import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { runPhp } from '../../gulp/site/run-php.ts';
import {
	browser,
	logIn,
	open,
	PART,
	rowsWith,
	savePost,
	savePostPlainly,
	SCRIPT,
	swapsStyles,
	template,
	THEME,
} from '../support/dev-theme.ts';
import {
	canInspectProcesses,
	devConfig,
	embeddedSiteOf,
	eventually,
	familyOf,
	listenersOf,
	markDocument,
	startTask,
	stillRunning,
	styleOf,
} from '../support/dev.ts';
import { send } from '../support/loopback.ts';
import { makeProject, REPOSITORY } from '../support/project.ts';
import { linkPackages } from '../support/recipes.ts';
import { requires } from '../support/requires.ts';
import { LOOKALIKES, PRIVATE_KEY, SECRETS } from '../support/secrets.ts';

const SERVER = { keyPath: 'tls/mine', allowedHosts: ['tunnel.test'] };
const PRIVATE = {
	...SECRETS,
	'.env': 'A=1',
	'auth.json': '{}',
	'dump.sql': '',
	'tls/mine': 'a key',
	'keys/青': PRIVATE_KEY,
};

describe('dev with the embedded WordPress on native PHP', () => testEmbedded('native'));
describe('dev with the embedded WordPress on wasm PHP', { tags: 'slow' }, () => testEmbedded('wasm'));

function testEmbedded(runtime) {
	const setUp = runtime === 'native' ? requires('chromium', 'php') : requires('chromium');
	const project = makeProject({ ...THEME, ...PRIVATE, ...LOOKALIKES, ...devConfig(SERVER, { runtime }) });
	let dev;
	setUp(async () => {
		const preload = JSON.stringify(`${REPOSITORY}/test/support/no-fs-ext.cjs`);
		dev = await startTask(project, 'dev', { env: { NODE_OPTIONS: `--require ${preload}` } });
		project.write({ '.themewright/site/wordpress/wp-content/plugins/shop/style.css': 'h1 { left: 1px }' });
	});
	afterAll(() => dev?.stop());

	test('prints where the site is and how to log in', async () => {
		expect(dev.url).toBe(`http://localhost:${dev.port}/`);
		expect(dev.output()).toContain(`${dev.url}wp-admin/`);
		expect(dev.output()).toMatch(runtime === 'wasm' ? /on WebAssembly PHP \d/ : /on PHP \d/);
		expect(dev.password).toMatch(/^\w{24}$/);
	});

	test('serves no secret and answers no foreign host, on either port', async () => {
		const theme = '/wp-content/themes/wp-rig';
		const files = [...Object.keys(PRIVATE), 'config/config.local.json', '.themewright/site/site.json'];
		const spellings = [
			`${theme}//%61uth.json`,
			`${theme}/tls%2Fmine?a`,
			`${theme}/tls/mine#a`,
			`/themes${theme}/tls/mine`,
		];
		for (const origin of [dev.url, embeddedSiteOf(project).url]) {
			for (const target of [...files.map((file) => encodeURI(`${theme}/${file}`)), ...spellings])
				expect((await send(origin, target)).text, target).toContain('serves no hidden files');
			for (const file of Object.keys(LOOKALIKES))
				expect((await send(origin, `${theme}/${file}`)).status, file).toBe(200);
			const as = async (host) => (await send(origin, `${theme}/style.css`, { headers: { host } })).status;
			expect([await as('foreign.example'), await as('tunnel.test')]).toEqual([403, 200]);
		}
		if (!canInspectProcesses) return;
		if (runtime === 'wasm') {
			const known = [dev.port, Number(new URL(embeddedSiteOf(project).url).port)];
			const relays = listenersOf(familyOf(dev.pid)).filter(({ port }) => !known.includes(port));
			expect(relays).not.toEqual([]);
			// Unguarded, a relay would answer this handshake, which lacks its key, with 400.
			const headers = { connection: 'upgrade', upgrade: 'websocket', origin: 'http://foreign.example' };
			for (const { port } of relays)
				expect((await send(`http://127.0.0.1:${port}`, '/', { headers })).status).toBe(403);
			const loop = `<?php return wp_remote_retrieve_response_code( wp_remote_get( get_stylesheet_uri(), array( 'timeout' => 60 ) ) );`;
			return expect(await runPhp(embeddedSiteOf(project), loop)).toBe(200);
		}
		const [{ port }] = listenersOf(familyOf(dev.pid).filter(({ name }) => name.startsWith('php')));
		expect((await send(`http://127.0.0.1:${port}`, `${theme}/style.css`)).status).toBe(403);
	});

	test("swaps in the theme's sheets without a reload, and leaves a plugin's style.css alone", async () => {
		const page = await open(dev.url);
		const isSameDocument = await markDocument(page);
		await swapsStyles(project, page, '2px');
		project.write({
			'style.css': `${project.read('style.css')}h1 { right: 3px }\n`,
			'assets/css/src/inlined.css': 'h1 { bottom: 4px }\n',
		});
		await eventually(async () =>
			expect([await styleOf(page, 'h1', 'right'), await styleOf(page, 'h1', 'bottom')]).toEqual(['3px', '4px']),
		);
		expect(await page.locator('#plugin-css').getAttribute('href')).toMatch(/shop\/style\.css\?ver=1$/);
		expect([await page.locator('#main-css').count(), await page.locator('#inlined-css').count()]).toEqual([1, 0]);
		expect(await isSameDocument()).toBe(true);
	});

	test('shows edits to PHP and to scripts, and prints PHP errors with their place', async () => {
		const page = await open(dev.url);
		await dev.change(
			{ 'index.php': template('Second<?php echo $missing; ?>') },
			/index\.php:1 +PHP Warning: Undefined variable \$missing/,
		);
		expect(dev.output()).toMatch(/^warning {2}index\.php:1 +PHP Warning/m);
		await page.getByRole('heading', { name: 'Second' }).waitFor();

		project.write({ 'index.php': template('Third'), [SCRIPT]: 'document.title = "Third";\n' });
		await eventually(async () =>
			expect([await page.title(), await page.textContent('h1')]).toEqual(['Third', 'Third']),
		);
	});

	test('logs in and saves a post through the proxy, whose address never reaches the database, and exports the theme alone', async () => {
		const site = embeddedSiteOf(project);
		const post = `<?php return wp_insert_post( array( 'post_title' => 'Links', 'post_status' => 'publish', 'post_content' => '<!-- wp:paragraph --><p><a href="' . home_url( '/kept/' ) . '">Kept</a></p><!-- /wp:paragraph -->' ) );`;
		const id = await runPhp(site, post);
		const [admin, visitor] = [await (await browser()).newPage(), await open(dev.url)];
		admin.setDefaultTimeout(90_000);
		onTestFinished(() => admin.close());
		await logIn(admin, dev.url, dev.password);
		await (runtime === 'native' ? savePost : savePostPlainly)(admin, dev.url, id);

		expect(await runPhp(site, `<?php return get_post( ${id} )->post_content;`)).toMatch(
			new RegExp(`${site.url}/kept/[^]*${site.url}/added/`),
		);
		expect(await rowsWith(site, `localhost:${dev.port}`)).toEqual([]);

		const nonce = await (await admin.request.get(`${dev.url}wp-admin/admin-ajax.php?action=rest-nonce`)).text();
		const zip = await (await admin.request.get(`${dev.url}wp-json/wp-block-editor/v1/export?_wpnonce=${nonce}`)).text();
		expect(['functions.php', '.themewright', 'dump.sql'].filter((name) => zip.includes(name))).toEqual([
			'functions.php',
		]);

		const isSameDocument = await markDocument(admin);
		project.write({ 'index.php': template('Fourth') });
		await visitor.getByRole('heading', { name: 'Fourth' }).waitFor();
		expect(await isSameDocument()).toBe(true);
	});

	if (runtime === 'native') {
		test("swaps in the sheet of a user's pipeline, also for a source that only its plugin knows", async () => {
			const plugins = [{ use: 'gulp-less', on: 'source', reads: ['../library'] }];
			linkPackages(project, ['gulp-less']);
			await dev.change(
				{
					'less/shop.less': '@import "_sizes";\n@import "../../library/gaps";\nh1 { margin: @top @side }\n',
					'less/_sizes.less': '@top: 1px;\n',
					'../library/gaps.less': '@side: 1px;\n',
					'functions.php': `${THEME['functions.php']}
						add_action( 'wp_enqueue_scripts', fn () => wp_enqueue_style( 'shop', get_theme_file_uri( 'css/shop.min.css' ) ) );`,
					'config/config.json': { pipelines: { shop: { type: 'styles', src: 'less', dest: 'css', plugins } } },
				},
				/built .*\n/,
			);
			const page = await open(dev.url);
			const isSameDocument = await markDocument(page);
			project.write({ 'less/_sizes.less': '@top: 2px;\n' });
			await eventually(async () => expect(await styleOf(page, 'h1', 'margin')).toBe('2px 1px'));
			project.write({ '../library/gaps.less': '@side: 3px;\n' });
			await eventually(async () => expect(await styleOf(page, 'h1', 'margin')).toBe('2px 3px'));
			expect(await isSameDocument()).toBe(true);
		});

		test('shows a build error over the page as text, also to a page opened later, until it is fixed', async () => {
			const page = await open(dev.url);
			project.write({ [PART]: '/* <img src=x onerror="window.wasRun = true"> */\nh1 { top: 5px' });
			for (const { overlay } of [page, await open(dev.url)].map((each) => ({ overlay: each.getByRole('alert') }))) {
				expect(await overlay.textContent()).toMatch(
					/_part\.css:2:1Unclosed block.*<img src=x onerror[^]*> 2 \| h1 \{ top: 5px/,
				);
				expect(await overlay.locator('img').count()).toBe(0);
			}
			await swapsStyles(project, page, '6px');
			expect(await page.getByRole('alert').count()).toBe(0);

			project.write({ [SCRIPT]: 'if ( a ) {' });
			expect(await page.getByRole('alert').textContent()).toContain('app.js:1');
			project.write({ [SCRIPT]: 'document.title = "Fixed";\n' });
			await eventually(async () => expect(await page.title()).toBe('Fixed'));
			expect(await page.getByRole('alert').count()).toBe(0);
		});

		test("shows PHP's errors and a broken theme.json over the page, and warnings as a badge, until they're fixed", async () => {
			const page = await open(dev.url);
			await dev.change(
				{ 'index.php': '<?php no_such_function();' },
				/error {2}index\.php:1 +PHP Fatal error: .*no_such_function/,
			);
			const [overlay, badge] = [page.getByRole('alert'), page.getByRole('button', { name: '1 PHP warning' })];
			expect(await overlay.textContent()).toMatch(/index\.php:1PHP Fatal error: .*no_such_function[^]*> 1 \| <\?php/);
			await page.keyboard.press('Escape');
			expect(await overlay.count()).toBe(0);

			const output = await dev.change({ 'index.php': template('Fixed<?php get_settings( "home" ); ?>') }, '/: fixed');
			expect(output).toMatch(/Changed index\.php: reloaded, \d+ ms/);
			await badge.waitFor();
			expect(await overlay.count()).toBe(0);
			await badge.click();
			expect(await overlay.textContent()).toMatch(/index\.php:1PHP Deprecated: .*get_settings/);

			project.write({ 'index.php': template('Fixed'), 'theme.json': '{\n"version": 2,\n}' });
			await overlay.getByText('theme.json:3:1').waitFor();
			const reloaded = page.waitForEvent('load');
			await dev.change(() => project.remove('theme.json'), /theme\.json: fixed; reloaded, \d+ ms/);
			await reloaded;
			await eventually(async () => expect(await page.locator('themewright-overlay').count()).toBe(0));
		});

		test('catches up with a change that came while the page was loading', async () => {
			const page = await open(dev.url);
			const edit = async (route) => {
				await dev.change({ 'index.php': template('Meanwhile') });
				await route.continue();
			};
			await page.route('**/browser-sync-client.js', edit, { times: 1 });
			await page.reload({ waitUntil: 'commit' });
			await page.getByRole('heading', { name: 'Meanwhile' }).waitFor();
		});

		test.runIf(canInspectProcesses)('says so when the PHP server dies, and starts it again', async () => {
			const servers = familyOf(dev.pid).filter(({ name }) => name.startsWith('php'));
			const { pid } = servers.find((server) => servers.some(({ parent }) => parent === server.pid));
			await dev.change(() => process.kill(pid, 'SIGKILL'), 'The PHP server stopped. Restarting it.');
			await eventually(async () => expect((await send(dev.url, '/')).text).toContain('<h1>'));
			await eventually(() => expect(stillRunning(servers)).toEqual([]));
		});
	}

	test.runIf(canInspectProcesses)('listens on loopback alone, and leaves no process or port after Ctrl-C', async () => {
		const family = familyOf(dev.pid);
		const listeners = listenersOf(family);
		expect(listeners.length).toBeGreaterThanOrEqual(2);
		expect(listeners.filter(({ isLoopback }) => !isLoopback)).toEqual([]);
		await dev.stop('SIGINT');
		expect(listenersOf(family)).toEqual([]);
		await eventually(() => expect(stillRunning(family)).toEqual([]));
		expect(dev.output()).not.toMatch(/^\s+at .*:\d+:\d+/m);
	});
}
