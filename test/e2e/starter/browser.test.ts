import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import { afterAll, afterEach, describe, expect, onTestFinished, test } from 'vitest';
import { launchBrowser, problemsOn } from '../../support/browser.ts';
import { requires } from '../../support/requires.ts';
import { bundleStarter } from './bundle.ts';
import { inRtl, PAGES, sheetName, startJournal } from './site.ts';

const PHONE = { viewport: { width: 320, height: 640 }, hasTouch: true };
const DESKTOP = { viewport: { width: 1280, height: 800 } };

let release, site, browser;
requires('chromium')(async () => {
	release = await bundleStarter();
	[site, browser] = await Promise.all([startJournal(release.zip), launchBrowser()]);
});
afterEach(() => expect(site?.debugLog() ?? '').toBe(''));
afterAll(async () => {
	await Promise.all([browser?.close(), site?.stop()]);
});

async function open(address, device: object = DESKTOP) {
	const page = await browser.newPage(device);
	onTestFinished(() => page.close());
	const [problems, requests] = [problemsOn(page), []];
	page.on('request', (request) => requests.push(request.url()));
	await page.goto(site.url + address);
	await page.evaluate(() => document.fonts.ready);
	const link = (name) => page.locator('#site-navigation').getByRole('link', { name });
	const button = (name) => page.getByRole('button', { name, exact: true });
	return { page, problems, requests, link, button };
}

async function violations(page) {
	await page.addScriptTag({ path: createRequire(import.meta.url).resolve('axe-core/axe.min.js') });
	const runOnly = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
	const result = await page.evaluate((runOnly) => axe.run({ runOnly, resultTypes: ['violations'] }), runOnly);
	return result.violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - window.innerWidth);
const focused = (page) => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
const style = (locator, name) => locator.evaluate((element, name) => getComputedStyle(element)[name], name);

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

test("the fullest post's CSS and JS come to under 9 KB gzipped, and both fonts load", async () => {
	const { page, requests } = await open('/everything/');
	const files = requests.filter((url) => /\/themes\/.*\.(css|js)\?|comment-reply/.test(url));
	const sizes = await Promise.all(files.map(async (url) => gzipSync(await (await fetch(url)).arrayBuffer()).length));
	expect(files).toHaveLength(7);
	expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(9000);

	const fonts = await page.evaluate(() => [...document.fonts].map(({ family, status }) => `${family} ${status}`));
	expect(fonts).toEqual(expect.arrayContaining(['Crimson Text loaded', 'Roboto Condensed loaded']));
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

	test('is unfolded where scripts are off', async () => {
		const page = await browser.newPage({ ...PHONE, javaScriptEnabled: false });
		onTestFinished(() => page.close());
		await page.goto(site.url);
		expect(await page.getByRole('link', { name: 'Splices' }).isVisible()).toBe(true);
		expect(await page.locator('.menu-toggle').isVisible()).toBe(false);
	});
});

describe('in wp-admin', () => {
	async function openAdmin(address) {
		const { page } = await open('/wp-login.php');
		await page.request.post(page.url(), { form: { log: site.user, pwd: site.password }, maxRedirects: 0 });
		await page.goto(`${site.url}/wp-admin/${address}`);
		return page;
	}

	test('the Customizer previews the header without reloading', async () => {
		const page = await openAdmin('customize.php?autofocus[section]=title_tagline');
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

	test("the block editor has the theme's type, column and palette", async () => {
		const page = await openAdmin(`post.php?action=edit&post=${await site.php(`return url_to_postid( '/quiet/' );`)}`);
		const paragraph = page.frameLocator('[name=editor-canvas]').locator('p.wp-block');
		expect(await style(paragraph, 'fontFamily')).toMatch(/^"Crimson Text"/);
		expect(await style(paragraph, 'width')).toBe('672px');
		expect(await paragraph.evaluate(async () => (await document.fonts.load('1em "Crimson Text"')).length)).toBe(1);
		const colors = await page.evaluate(() => wp.data.select('core/block-editor').getSettings().colors);
		expect(colors).toContainEqual({ slug: 'accent', name: 'Accent', color: '#b0351c' });
	});
});
