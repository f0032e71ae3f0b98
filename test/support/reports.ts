import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { launchBrowser } from './browser.ts';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Opens a report from disk, light on a phone and dark on a desktop. `use` may then work the page. */
export async function problemsOfReport(file, use?) {
	const browser = await launchBrowser();
	try {
		const page = await browser.newPage();
		const problems = [];
		page.on(
			'request',
			(request) => request.isNavigationRequest() || /^data:/.test(request.url()) || problems.push(request.url()),
		);
		page.on('console', (message) => problems.push(message.text()));
		await page.goto(pathToFileURL(file).href);
		await page.evaluate(AXE);
		for (const [width, colorScheme] of [
			[360, 'light'],
			[1280, 'dark'],
		]) {
			await page.setViewportSize({ width, height: 800 });
			await page.emulateMedia({ colorScheme });
			const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'], preload: false }));
			problems.push(...violations.map(({ id, nodes }) => `${id} ${nodes[0].html.slice(0, 100)}`));
			if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth))
				problems.push(`too wide at ${width}`);
		}
		await use?.(page);
		return { problems, text: await page.locator('body').innerText() };
	} finally {
		await browser.close();
	}
}
