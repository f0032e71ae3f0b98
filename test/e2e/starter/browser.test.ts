import { afterAll, afterEach, describe, expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../../support/browser.ts';
import { requires } from '../../support/requires.ts';
import { bearsAnyInput, graysOfLogo, LOGO_SWITCH, uploadLogo } from './any-input.ts';
import { bundleStarter } from './bundle.ts';
import { holdsToTheDesign } from './design.ts';
import { DESKTOP, focused, openAdmin, openPage, overflow, PHONE, style, violations } from './page.ts';
import { inRtl, PAGES, sheetName, startJournal } from './site.ts';

let release, site, browser;
requires('chromium')(async () => {
	release = await bundleStarter();
	[site, browser] = await Promise.all([startJournal(release.zip), launchBrowser()]);
});
afterEach(() => expect(site?.debugLog() ?? '').toBe(''));
afterAll(async () => {
	await Promise.all([browser?.close(), site?.stop()]);
});

const open = (address, device?) => openPage({ site, browser }, address, device);

test.each(PAGES)('$address loads only its own sheets, is accessible and fits a phone', async (expected) => {
	const { page, requests, problems } = await open(expected.address);
	const sheets = requests.filter((url) => url.includes('/themes/')).map(sheetName);
	expect(sheets.filter(Boolean).sort()).toEqual(['global', ...expected.sheets].sort());
	expect(requests.filter((url) => !url.startsWith(`${site.url}/`))).toEqual([]);
	expect(problems).toEqual(expected.status ? [`404 ${page.url()}`] : []);

	for (const { viewport } of [DESKTOP, PHONE]) {
		await page.setViewportSize(viewport);
		expect(await violations(page)).toEqual([]);
		expect(await overflow(page)).toBe(0);
	}
	await page.goto(site.url + inRtl(expected.address));
	expect(await overflow(page)).toBe(0);
});

holdsToTheDesign(() => ({ site, browser }), {
	light: {},
	dark: { colorScheme: 'dark' },
	'a dark background': { plugin: `add_filter( 'theme_mod_background_color', fn () => '203020' );` },
	'a gray background': { plugin: `add_filter( 'theme_mod_background_color', fn () => '787878' );` },
});

bearsAnyInput(() => ({ site, browser }), { colorScheme: 'dark' });

test('the second logo takes the place of the first, with no plate, only while the scheme is dark', async () => {
	onTestFinished(site.addMustUsePlugin('logo', LOGO_SWITCH));
	const address = `/nowhere/?custom_logo=${await uploadLogo(site, 'black')}&dark_logo=${await uploadLogo(site, 'white')}`;
	for (const [colorScheme, logo, ground] of [
		['light', 0, 250],
		['dark', 255, 27],
	])
		expect(await graysOfLogo((await open(address, { colorScheme })).page)).toEqual({
			logo,
			ground: expect.closeTo(ground, -1),
		});
});

test('Recent Comments has the line height of the other widgets', async () => {
	onTestFinished(
		site.addMustUsePlugin(
			'test',
			`add_filter( 'widget_block_content', fn ( $html ) => str_replace( 'wp:categories', 'wp:latest-comments', $html ), 1 );`,
		),
	);
	const { page } = await open('/');
	const lineOf = (block) => style(page.locator(`.wp-block-latest-${block} a`).first(), 'lineHeight');
	expect(await lineOf('comments')).toBe(await lineOf('posts'));
});

test('the dark scheme follows the device, unless the owner chose one, and paper is black on white', async () => {
	const { page } = await open('/quiet/', { colorScheme: 'dark' });
	const body = page.locator('body');
	expect(await style(body, 'backgroundColor')).toBe('rgb(15, 28, 41)');
	await page.emulateMedia({ media: 'print' });
	expect([await style(body, 'color'), await page.locator('#secondary').isVisible()]).toEqual(['rgb(0, 0, 0)', false]);

	onTestFinished(site.addMustUsePlugin('test', `add_filter( 'theme_mod_color_scheme', fn () => 'light' );`));
	await page.emulateMedia({ media: 'screen' });
	await page.reload();
	expect(await style(body, 'backgroundColor')).toBe('rgb(252, 250, 245)');
});

test('Additional CSS wins over every sheet, even one that is printed in the body', async () => {
	onTestFinished(
		site.addMustUsePlugin(
			'test',
			`add_filter( 'wp_get_custom_css', fn () => '.entry-meta { color: green }' );
			add_filter( 'halyard_preloading_styles_enabled', fn ( $enabled ) => $enabled || isset( $_GET['body'] ) );`,
		),
	);
	for (const address of ['/quiet/', '/quiet/?body'])
		expect(await style((await open(address)).page.locator('.entry-meta'), 'color')).toBe('rgb(0, 128, 0)');
});

test('wide blocks widen, palette colors apply, and a left-aligned image stays left in right-to-left', async () => {
	const { page } = await open(inRtl('/single-column/'));
	const width = async (id) => (await page.locator(id).boundingBox()).width;
	expect([await width('#plain'), await width('#wide'), await width('#full')]).toEqual([672, 1088, 1280]);
	expect(await style(page.locator('#colored'), 'backgroundColor')).toBe('rgb(176, 53, 28)');
	expect(await style(page.locator('.alignleft'), 'float')).toBe('left');
});

describe('the menu', () => {
	test('works by keyboard, after a skip link', async () => {
		const { page, link } = await open('/');
		const press = async (...keys) => {
			for (const key of keys) await page.keyboard.press(key);
			return focused(page);
		};
		expect(await press('Tab')).toBe('Skip to content');
		expect((await page.locator(':focus').boundingBox()).width).toBeGreaterThan(100);
		expect(await press('Tab', 'Tab', 'Tab', 'Tab')).toBe('Submenu of Workshop');
		expect(await press('Enter', 'Tab', 'Tab', 'Space', 'Tab')).toBe('Splices');
		expect(await violations(page)).toEqual([]);
		expect(await press('Escape')).toBe('Submenu of Rope');
		expect(await press('Escape')).toBe('Submenu of Workshop');
		expect(await link('Rope').isVisible()).toBe(false);
		expect(await press('Enter', 'Tab', 'Tab', 'Tab', 'Tab')).toBe('About');
		expect(await link('Rope').isVisible()).toBe(false);
	});

	test('works by touch on a phone', async () => {
		const { page, link, button } = await open('/', PHONE);
		expect(await link('Journal').isVisible()).toBe(false);
		for (const name of ['Menu', 'Submenu of Workshop', 'Submenu of Rope', 'Submenu of About']) await button(name).tap();
		expect([await overflow(page), await violations(page)]).toEqual([0, []]);
		await link('Splices').tap();
		await page.waitForURL('**/splice/');
	});

	test.each(['/', inRtl('/')])('keeps a tapped dropdown on a tablet’s screen at %s', async (address) => {
		const { page, link, button } = await open(address, { ...PHONE, viewport: { width: 800, height: 600 } });
		await button('Submenu of About').tap();
		expect([await link('Weather').isVisible(), await overflow(page)]).toEqual([true, 0]);
		await page.touchscreen.tap(5, 500);
		expect(await link('Weather').isVisible()).toBe(false);
	});

	test('opens under the mouse, closes on Escape, and stays open after a click', async () => {
		const { page, link, button } = await open('/');
		await link('Workshop').hover();
		expect(await link('Charts').isVisible()).toBe(true);
		await page.keyboard.press('Escape');
		expect(await link('Charts').isVisible()).toBe(false);
		await button('Submenu of About').click();
		await page.mouse.move(5, 500);
		expect(await link('Weather').isVisible()).toBe(true);
	});

	test.each([
		['does not arrive', (route) => route.abort()],
		['does not run', (route) => route.fulfill({ body: '' })],
	])('can be followed on a phone when its script %s', async (_, reply) => {
		const { page, link, button } = await open('/nowhere/', PHONE);
		await page.route('**/navigation.min.js*', reply);
		await page.reload();
		if (await button('Menu').isVisible()) await button('Menu').tap();
		await link('Splices').tap();
		await page.waitForURL('**/splice/');
	});

	test('is unfolded where scripts are off', async () => {
		const page = await browser.newPage({ ...PHONE, javaScriptEnabled: false });
		onTestFinished(() => page.close());
		await page.goto(site.url);
		expect(await page.getByRole('link', { name: 'Splices' }).isVisible()).toBe(true);
		expect(await page.locator('.menu-toggle').isVisible()).toBe(false);
	});
});

describe('in wp-admin', () => {
	test('the Customizer previews the header without reloading', async () => {
		const page = await openAdmin({ site, browser }, 'customize.php?autofocus[section]=title_tagline');
		const preview = page.frameLocator('#customize-preview iframe');
		const title = preview.locator('.site-title a');
		await preview.locator('.customize-partial-edit-shortcut-blogname').waitFor({ state: 'attached' });
		await title.evaluate(() => (window.isFirstLoad = true));
		const soon = (read) => expect.poll(read, { timeout: 30_000 });

		await page.getByLabel('Site Title', { exact: true }).fill('High <b>Water');
		await soon(() => preview.locator('.site-info-name').textContent()).toBe('High <b>Water');
		await soon(() => title.textContent()).toBe('High <b>Water');
		await page.evaluate(() => void wp.customize('header_textcolor').set('#008000'));
		await soon(() => style(title, 'color')).toBe('rgb(0, 128, 0)');
		await page.getByLabel('Display Site Title and Tagline').uncheck();
		await soon(() => style(preview.locator('.site-identity'), 'width')).toBe('1px');

		expect(await title.evaluate(() => window.isFirstLoad)).toBe(true);
		expect(await page.evaluate(() => wp.customize.control('lazy_load_media').section())).toBe('theme_options');
	});
});
