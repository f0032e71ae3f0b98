import { afterAll, afterEach, expect, onTestFinished, test } from 'vitest';
import { goWithinEditor } from '../../../gulp/verify/browser/in-editor.ts';
import { launchBrowser } from '../../support/browser.ts';
import { requires } from '../../support/requires.ts';
import { FLOOR_CORE } from '../../support/wordpress.ts';
import { bearsAnyInput } from './any-input.ts';
import { bundleStarter, expectChildToRender } from './bundle.ts';
import { holdsToTheDesign } from './design.ts';
import { DESKTOP, openAdmin, openPage, overflow, PHONE, style, violations } from './page.ts';
import { inRtl, startJournal } from './site.ts';

let release, site, browser;
requires('chromium')(async () => {
	release = await bundleStarter({ kind: 'block' });
	[site, browser] = await Promise.all([startJournal(release.zip), launchBrowser()]);
});
afterEach(() => expect(site?.debugLog() ?? '').toBe(''));
afterAll(async () => {
	await Promise.all([browser?.close(), site?.stop()]);
});

const html = async (address) => (await site.fetch(address)).text();

/** Choosing a variation copies it into the owner's styles. */
const variation = (name) => ({
	plugin: `add_filter( 'wp_theme_json_data_user', fn ( $data ) => $data->update_with(
		wp_json_file_decode( get_theme_file_path( 'styles/${name}.json' ), array( 'associative' => true ) ) ) );`,
});

holdsToTheDesign(() => ({ site, browser }), { light: {}, Night: variation('night'), Regatta: variation('regatta') });

bearsAnyInput(() => ({ site, browser }), variation('night'));

const HEADINGS = [
	['/', 'Latest posts'],
	['/everything/', 'Unbreakable'],
	['/category/passages/page/2/', 'Passages'],
	['/?s=nowhere', 'nowhere'],
	['/nowhere/', 'There is no page here'],
];

test('its pages render on the oldest WordPress too, with nothing in the log', async () => {
	const oldest = await startJournal(release.zip, { core: FLOOR_CORE });
	onTestFinished(() => oldest.stop());
	expect(oldest.versions.wordpress).toMatch(/^6\.5\./);
	for (const [address, heading] of HEADINGS)
		expect(/<h1[^]*?<\/h1>/.exec(await (await oldest.fetch(address)).text())?.[0], address).toContain(heading);
	expect(oldest.debugLog()).toBe('');
});

test.each(HEADINGS)('%s has its heading, is accessible and fits a phone', async (address, heading) => {
	const { page, requests } = await openPage({ site, browser }, address, PHONE);
	expect(await page.locator('h1').textContent()).toContain(heading);
	expect([await violations(page), await overflow(page)]).toEqual([[], 0]);
	expect(requests.filter((url) => !url.startsWith(`${site.url}/`) || /\/themes\/.*\.js\b/.test(url))).toEqual([]);
});

test('the menu opens on a phone, from an icon that shows, as full rows that a finger can hit', async () => {
	const { page, button } = await openPage({ site, browser }, '/nowhere/', PHONE);
	expect((await button('Open menu').locator('svg').boundingBox()).width).toBe(24);
	await button('Open menu').tap();
	await page.getByRole('link', { name: 'Splices' }).waitFor();
	const rows = await page
		.locator('.is-menu-open a')
		.evaluateAll((links) => links.map((link) => [link.offsetHeight >= 44, link.getBoundingClientRect().right]));
	expect(rows).toEqual(Array(7).fill([true, 300]));
	await page.getByRole('link', { name: 'Splices' }).tap();
	await page.waitForURL('**/splice/');
});

test.each(['/', inRtl('/')])('a dropdown at %s has an edge, and shows every level on the screen', async (address) => {
	onTestFinished(site.addMustUsePlugin('scheme', variation('night').plugin));
	const { page } = await openPage({ site, browser }, address, { viewport: { width: 620, height: 640 } });
	for (const [parent, child] of [
		['Workshop', 'Splices'],
		['About', 'Weather'],
	]) {
		await page.locator('header').getByRole('link', { name: parent }).hover();
		const { x, width } = await page.locator('header').getByRole('link', { name: child }).boundingBox();
		expect([x > 0, x + width < 620]).toEqual([true, true]);
	}
	expect(await style(page.locator('.has-child > ul').first(), 'borderTopColor')).toBe('rgb(236, 230, 217)');
});

test.each([PHONE, DESKTOP])('search opens from the header at $viewport.width px', async (device) => {
	const { page } = await openPage({ site, browser }, '/quiet/', device);
	await page.locator('header').getByRole('search').getByRole('button').click();
	await page.locator('header').getByRole('searchbox').fill('splice');
	expect([await overflow(page), await violations(page)]).toEqual([0, []]);
	await page.keyboard.press('Enter');
	await page.waitForURL('**/?s=splice');
});

test('each template that lists posts loads them in the Site Editor', async () => {
	const { project } = release;
	const names = project
		.list('theme/templates')
		.filter((file) => project.read(`theme/templates/${file}`).includes('wp-rig/posts'))
		.map((file) => file.replace('.html', ''));
	expect(names).toEqual(['archive', 'index', 'search']);
	const editor = await openAdmin({ site, browser }, 'site-editor.php');
	const canvas = editor.frameLocator('[name=editor-canvas]');
	await canvas.locator('.wp-block-site-title').first().waitFor();
	for (const id of names.map((name) => `halyard//${name}`)) {
		const query = new URLSearchParams({ p: `/wp_template/${id}`, canvas: 'edit' });
		await editor.evaluate(goWithinEditor, `/wp-admin/site-editor.php?${query}`);
		await editor.waitForFunction((wanted) => wp.data.select('core/editor').getCurrentPostId() === wanted, id);
		await canvas.getByText('A week of small repairs').filter({ visible: true }).first().waitFor();
	}
});

test("a block's sheet loads only with the block, and right-to-left has the twins", async () => {
	expect(await html('/blocks/')).toContain('halyard-block-table');
	expect(await html('/quiet/')).not.toContain('halyard-block-table');
	expect(await html(inRtl('/blocks/'))).toMatch(/global-rtl\.min\.css/);
});

test('its templates hold no text, and that of its patterns is in the POT', () => {
	const { project } = release;
	for (const file of project.list('theme').filter((name) => name.endsWith('.html')))
		expect(project.read(`theme/${file}`).replace(/<!--.*?-->|<[^>]*>|\s/g, ''), file).toBe('');
	for (const text of ['Latest posts', 'Earlier', 'Search again', 'Learn the sea at its own pace', 'Regatta'])
		expect(project.read('dist/halyard/languages/halyard.pot')).toContain(`msgid "${text}"`);
});

test('a child renders', () => expectChildToRender(site));
