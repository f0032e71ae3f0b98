// What both starters must bear from an owner or a visitor: any text, any logo, and pictures that fail.
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { openPage, overflow, PHONE } from './page.ts';
import { inRtl } from './site.ts';

/** Runs in the page. Whichever field a text came from, it is one word afterwards. */
function lengthenEveryText() {
	const word = 'Donaudampfschiffahrt'.repeat(3);
	const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
	while (texts.nextNode()) {
		const text = texts.currentNode;
		if (text.data.trim() && !text.parentElement.matches('script, style')) text.data = word;
	}
	for (const input of document.querySelectorAll('input')) input.value = word;
}

/** Uploads a logo of one color on a clear ground, and gives its id. */
export async function uploadLogo(site, color) {
	const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="112" height="112"><circle cx="56" cy="56" r="40" fill="${color}"/></svg>`;
	return site.php(
		`$file = wp_upload_bits( '${color}.png', null, base64_decode( $input ) )['file'];
		$id = wp_insert_attachment( array( 'post_mime_type' => 'image/png' ), $file );
		wp_update_attachment_metadata( $id, array( 'file' => _wp_relative_upload_path( $file ), 'width' => 112, 'height' => 112 ) );
		return $id;`,
		(await sharp(Buffer.from(svg)).png().toBuffer()).toString('base64'),
	);
}

/** Lets an address choose the logos, as in `?custom_logo=7`. */
export const LOGO_SWITCH = `foreach ( array( 'custom_logo', 'dark_logo' ) as $mod ) {
	add_filter( "theme_mod_$mod", fn () => (int) ( $_GET[ $mod ] ?? 0 ), 99 );
}`;

/** The grays on the screen at the logo's middle and at its corner, from 0 to 255. */
export async function graysOfLogo(page) {
	const shot = sharp(await page.locator('.custom-logo').screenshot());
	const pixels = await shot.resize(9, 9).removeAlpha().grayscale().raw().toBuffer();
	return { logo: pixels[40], ground: pixels[0] };
}

/** `dark` is the device's color scheme, or a must-use plugin, that makes the site dark. */
export function bearsAnyInput(running, dark: { colorScheme?: string; plugin?: string }) {
	test('no page scrolls sideways with a logo and 60-letter words in every field', async () => {
		const { site } = running();
		onTestFinished(site.addMustUsePlugin('logo', LOGO_SWITCH));
		const logo = `custom_logo=${await uploadLogo(site, 'black')}`;
		const { page } = await openPage(running(), '/nowhere/', PHONE);
		const addresses = ['/?', '/everything/?', '/blocks/?', '/landing/?', '/locked/?', '/tag/tides/?', '/?s=tide&'];
		for (const address of [...addresses.map((one) => one + logo), inRtl(`/everything/?${logo}`)]) {
			await page.goto(site.url + address);
			await page.evaluate(lengthenEveryText);
			for (const width of [320, 768, 1280]) {
				await page.setViewportSize({ width, height: 640 });
				const logoWidth = (await page.locator('.custom-logo').boundingBox()).width;
				expect([await overflow(page), logoWidth], `${address} at ${width} px`).toEqual([0, 56]);
			}
		}
	});

	test('a picture that fails to load keeps its box', async () => {
		const { page } = await openPage(running(), '/everything/', PHONE);
		const sizes = () =>
			page.locator('.avatar, #plain img').evaluateAll(async (images) => {
				await Promise.allSettled(images.map((image) => Object.assign(image, { loading: 'eager' }).decode()));
				return images.map((image) => [image.offsetWidth, image.offsetHeight]);
			});
		const loaded = await sizes();
		await page.locator('img').evaluateAll((images) => {
			for (const image of images) Object.assign(image, { alt: 'A long description', srcset: '', src: 'data:,' });
		});
		expect(loaded.length).toBeGreaterThan(8);
		expect(await sizes()).toEqual(loaded);
	});

	test.each([
		['light', {}],
		['dark', dark],
	])('a black logo and a white one can both be seen in the %s scheme', async (_, { colorScheme, plugin = '' }) => {
		const { site } = running();
		onTestFinished(site.addMustUsePlugin('logo', LOGO_SWITCH + plugin));
		for (const color of ['black', 'white']) {
			const address = `/nowhere/?custom_logo=${await uploadLogo(site, color)}`;
			const { logo, ground } = await graysOfLogo((await openPage(running(), address, { colorScheme })).page);
			expect(Math.abs(logo - ground), color).toBeGreaterThan(180);
		}
	});
}
