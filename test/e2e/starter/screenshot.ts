/** Takes a bundled starter's picture: `npx tsx test/e2e/starter/screenshot.ts dist/halyard.zip theme/screenshot.png [ADDRESS]`. */
import path from 'node:path';
import sharp from 'sharp';
import { launchBrowser } from '../../support/browser.ts';
import { startJournal } from './site.ts';

const site = await startJournal(path.resolve(process.argv[2]));
const browser = await launchBrowser();
try {
	const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, deviceScaleFactor: 2 });
	// On a busy machine the fonts come too late for `optional`.
	await page.route('**/global.min.css*', async (route) => {
		const response = await route.fetch();
		await route.fulfill({ response, body: (await response.text()).replaceAll('optional', 'swap') });
	});
	await page.goto(site.url + (process.argv[4] ?? '/'), { waitUntil: 'networkidle' });
	await sharp(await page.screenshot())
		.resize(1200, 900)
		.png({ palette: true })
		.toFile(process.argv[3]);
} finally {
	await Promise.all([browser.close(), site.stop()]);
}
