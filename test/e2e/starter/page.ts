import { createRequire } from 'node:module';
import { onTestFinished } from 'vitest';
import { problemsOn } from '../../support/browser.ts';

export const PHONE = { viewport: { width: 320, height: 640 }, hasTouch: true };
export const DESKTOP = { viewport: { width: 1280, height: 800 } };

/** A page of the site that closes when the test ends. */
export async function openPage({ site, browser }, address, device: object = DESKTOP) {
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

export async function openAdmin({ site, browser }, address, device: object = DESKTOP) {
	const { page } = await openPage({ site, browser }, '/wp-login.php', device);
	// The editors are slow to load on a busy machine.
	page.setDefaultTimeout(120_000);
	await page.request.post(page.url(), { form: { log: site.user, pwd: site.password }, maxRedirects: 0 });
	await page.goto(`${site.url}/wp-admin/${address}`);
	return page;
}

export async function violations(page) {
	await page.addScriptTag({ path: createRequire(import.meta.url).resolve('axe-core/axe.min.js') });
	const runOnly = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
	const result = await page.evaluate((runOnly) => axe.run({ runOnly, resultTypes: ['violations'] }), runOnly);
	return result.violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

export const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - window.innerWidth);
export const focused = (page) =>
	page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
export const style = (locator, name) => locator.evaluate((element, name) => getComputedStyle(element)[name], name);
