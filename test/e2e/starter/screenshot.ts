/** Takes theme/screenshot.png from a bundled starter: `npx tsx test/e2e/starter/screenshot.ts dist/halyard.zip`. */
import path from 'node:path';
import sharp from 'sharp';
import { launchBrowser } from '../../support/browser.ts';
import { startJournal } from './site.ts';

const site = await startJournal(path.resolve(process.argv[2]));
const browser = await launchBrowser();
try {
	const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, deviceScaleFactor: 2 });
	await page.goto(site.url, { waitUntil: 'networkidle' });
	await sharp(await page.screenshot())
		.resize(1200, 900)
		.png({ palette: true })
		.toFile(path.join(import.meta.dirname, '../../../theme/screenshot.png'));
} finally {
	await Promise.all([browser.close(), site.stop()]);
}
