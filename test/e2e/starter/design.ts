// What both starters are held to, on the page of blocks.html and the page of patterns.
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { DESKTOP, openAdmin, openPage, overflow, PHONE, style, violations } from './page.ts';

const gzipped = (contents) => gzipSync(contents).length;

/** The width and the look of each block that blocks.html marks, or of the part of it that shows. */
const looks = (body) =>
	body.evaluate((root) => {
		const marked = [...root.querySelectorAll('[class*="t-"]')].flatMap((block) => {
			const name = [...block.classList].find((one) => one.startsWith('t-'));
			const part = block.querySelector(':scope > .wp-block-button__link, .wp-block-search__input') ?? block;
			const { color, backgroundColor, fontFamily, fontSize, borderTopColor, display } = getComputedStyle(part);
			const width = part === block && display !== 'inline' ? Math.round(part.getBoundingClientRect().width) : 0;
			return name ? [[name, { width, color, backgroundColor, fontFamily, fontSize, borderTopColor }]] : [];
		});
		return Object.fromEntries(marked);
	});

/** The names of the blocks, in the theme's patterns and templates, whose markup the editor would reject. */
async function invalidBlocks() {
	const invalid = (blocks) =>
		blocks.flatMap((block) =>
			block.isValid && block.name !== 'core/missing' ? invalid(block.innerBlocks) : [block.originalContent],
		);
	const paths = ['block-patterns/patterns', 'templates', 'template-parts'];
	const all = (await Promise.all(paths.map((path) => wp.apiFetch({ path: `/wp/v2/${path}` })))).flat();
	const own = all.filter(({ name }) => !name?.startsWith('core/'));
	return { count: own.length, invalid: own.flatMap(({ content }) => invalid(wp.blocks.parse(content.raw ?? content))) };
}

/** `schemes` gives, by name, the device's color scheme or a must-use plugin that chooses one. */
export function holdsToTheDesign(running, schemes: Record<string, { colorScheme?: string; plugin?: string }>) {
	test.each(Object.entries(schemes))('blocks and patterns are readable in %s', async (_, { colorScheme, plugin }) => {
		if (plugin) onTestFinished(running().site.addMustUsePlugin('scheme', plugin));
		for (const address of ['/blocks/', '/landing/']) {
			const { page, problems } = await openPage(running(), address, { ...PHONE, colorScheme });
			expect([await violations(page), await overflow(page), problems]).toEqual([[], 0, []]);
		}
	});

	test('blocks have the same widths and colors in the editor as on the site, and every pattern is valid', async () => {
		const device = { viewport: { width: 1600, height: 800 }, colorScheme: 'dark' };
		const id = await running().site.php(`return url_to_postid( '/blocks/' );`);
		const editor = await openAdmin(running(), `post.php?action=edit&post=${id}`, device);
		const canvas = editor.frameLocator('[name=editor-canvas]');
		await canvas.locator('.t-column').waitFor();
		const width = await canvas.locator('html').evaluate((html) => html.clientWidth);

		const { page } = await openPage(running(), '/blocks/', { ...device, viewport: { width, height: 800 } });
		const shown = await looks(page.locator('body'));
		await expect.poll(() => looks(canvas.locator('body')), { timeout: 20_000 }).toEqual(shown);
		expect(shown).toMatchObject({
			...Object.fromEntries(
				['t-text', 't-in-group', 't-in-plain-group', 't-in-cover'].map((name) => [name, { width: 672 }]),
			),
			't-wide': { width: 1088 },
			't-full': { width },
			't-outline': { backgroundColor: 'rgba(0, 0, 0, 0)' },
		});
		for (const after of ['.t-search + *', '.t-quote'])
			expect(await style(page.locator(after), 'marginTop')).toBe('24px');

		const { count, invalid } = await editor.evaluate(invalidBlocks);
		expect([count > 7, invalid]).toEqual([true, []]);

		const patterns = await editor.evaluate(() => wp.apiFetch({ path: '/wp/v2/block-patterns/patterns' }));
		const forNewPages = patterns.filter((pattern) => pattern.block_types?.includes('core/post-content'));
		expect(forNewPages.map(({ name }) => name).sort()).toEqual(
			['about', 'contact', 'landing', 'prices', 'questions', 'services'].map((name) => `halyard/${name}-page`),
		);
	});

	test('the fullest post needs under 75 KB, of which under 10 KB are gzipped CSS and JS', async () => {
		const { site } = running();
		const { requests } = await openPage(running(), '/everything/');
		const own = [...new Set(requests)].filter((url) => /\/themes\/|comment-reply/.test(url));
		const bodies = await Promise.all(own.map(async (url) => [url, await (await fetch(url)).arrayBuffer()]));
		const total = (isFont, size) =>
			bodies.filter(([url]) => url.endsWith('.woff2') === isFont).reduce((sum, [, body]) => sum + size(body), 0);

		// What the theme adds to the page itself: theme.json's rules, over those of a theme without one, and its own.
		const html = await (await site.fetch('/everything/')).text();
		const [slug, core] = await site.php(
			`return array( get_template(), WP_Theme_JSON_Resolver::get_core_data()->get_stylesheet() );`,
		);
		const bare = html
			.replace(/(<style id=.global-styles-inline-css.>)[^]*?(?=<\/style>)/, (_, tag) => tag + core)
			.replace(new RegExp(`<style id=.${slug}-[^]*?</style>`, 'g'), '');

		const code = total(false, gzipped) + gzipped(html) - gzipped(bare);
		const fonts = total(true, (body) => body.byteLength);
		expect(code).toBeLessThan(10_000);
		expect(fonts).toBeGreaterThan(50_000);
		expect(code + fonts).toBeLessThan(75_000);
	});

	test('the text faces are preloaded, the italic too, and nothing moves when the fonts come late', async () => {
		const { page } = await openPage(running(), '/nowhere/', DESKTOP);
		const preloaded = await page.locator('link[as=font]').evaluateAll((links) => links.map(({ href }) => href));
		expect(preloaded.sort()).toEqual(
			['400-italic', '400-normal', '600-normal'].map((face) => expect.stringContaining(face)),
		);

		const held = [];
		await page.route('**/*.woff2', (route) => void held.push(route));
		await page.goto(`${running().site.url}/evening-tide/`, { waitUntil: 'domcontentloaded' });
		const boxes = () =>
			page.evaluate(async () => {
				await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
				return [...document.querySelectorAll('h1, main a')].map((one) => [one.offsetWidth, one.offsetTop]);
			});
		await page.waitForFunction(() =>
			[...document.images].every(({ complete, loading }) => complete || loading === 'lazy'),
		);
		const before = await boxes();
		const asked = held.map((route) => route.request().url());
		await Promise.all(held.map((route) => route.continue()));
		await page.waitForLoadState();
		await page.evaluate(async () => void (await document.fonts.ready));
		expect(await boxes()).toEqual(before);
		expect(asked.sort()).toEqual(preloaded);
	});
}
