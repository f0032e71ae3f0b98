import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildImages } from '../../../../gulp/pipelines/pipelines.ts';
import { launchBrowser } from '../../../support/browser.ts';
import { needs } from '../../../support/requires.ts';
import { animatedPng, built, greyPng, numbers, picture, pngChunk, withChunks } from './samples.ts';

const LOOSE = { compressionLevel: 0 };
const MOTION = { delay: [40, 300, 70], loop: 3 };
const box = (type, data) => Buffer.concat([numbers(data.length + 8), Buffer.from(type), Buffer.from(data)]);
const comment = Buffer.from(`\x21\xfe\xff${'c'.repeat(255)}\0`, 'latin1');
const padGif = (gif) => Buffer.concat([gif.subarray(0, -1), comment, comment, gif.subarray(-1)]);

const LOSSY = {
	'PHOTO.JPG': () => picture().jpeg({ quality: 100 }),
	'turned.jpeg': () => picture().withMetadata({ orientation: 6 }).jpeg({ quality: 100 }),
	'mirrored.jpg': () => picture().withMetadata({ orientation: 5 }).jpeg({ quality: 100 }),
	'p3.jpg': () => picture().withIccProfile('p3').jpeg({ quality: 100 }),
	'grey.jpg': () => picture().toColourspace('b-w').jpeg({ quality: 100 }),
	'really-a-jpeg.png': () => picture().jpeg({ quality: 100 }),
	'clear.webp': () => picture({ channels: 4 }).webp({ quality: 100 }),
	'moving.webp': () => picture({ frames: 3 }).webp({ quality: 100, ...MOTION }),
	'still.AVIF': () => picture().avif({ quality: 100, effort: 0 }),
};
const EXACT = {
	'clear.png': () => picture({ channels: 4 }).png(LOOSE),
	'few-colours.png': () => picture({ channels: 4, colours: 7 }).png(LOOSE),
	'palette.png': () => picture({ colours: 7 }).png({ palette: true, ...LOOSE }),
	'deep.png': () => picture({ channels: 4 }).toColourspace('rgb16').png(LOOSE),
	'deep-grey.png': () => picture().toColourspace('grey16').png(LOOSE),
	'grey.png': () => picture().toColourspace('b-w').png(LOOSE),
	'p3.png': () => picture().withIccProfile('p3').png(LOOSE),
	'turned.png': () => picture().withMetadata({ orientation: 8 }).png(LOOSE),
	'gamma.png': async () => withChunks(await picture().png(LOOSE).toBuffer(), pngChunk('gAMA', numbers(100_000))),
	'moving.gif': async () => padGif(await picture({ frames: 3, colours: 5 }).gif(MOTION).toBuffer()),
	'exact.webp': () => picture({ channels: 4 }).webp({ lossless: true, effort: 0 }),
};
const UNTOUCHED = {
	'small.jpg': () => picture().jpeg({ quality: 20, mozjpeg: true }),
	'print.jpg': () => picture().toColourspace('cmyk').jpeg({ quality: 100 }),
	'hdr.avif': () => picture().avif({ quality: 100, bitdepth: 10, effort: 0 }),
	'clear.avif': () => picture({ channels: 4 }).avif({ quality: 100, effort: 0 }),
	'moving.png': animatedPng,
	'moving.avif': () => Buffer.concat([box('ftyp', 'avis\0\0\0\0avismsf1'), box('moov', 'm'), box('mdat', 'frames')]),
	'notes/credits.txt': () => Buffer.from('Photos: ours.\r\n'),
	'favicon.ico': () => Buffer.from([0, 0, 1, 0]),
};

async function bytesOf(make) {
	const made = await make();
	return Buffer.isBuffer(made) ? made : made.toBuffer();
}
const all = (makers) => Object.fromEntries(Object.entries(makers).map(([name, make]) => [name, bytesOf(make)]));

describe('an optimised image', () => {
	let project;
	beforeAll(async () => {
		project = await built(all({ ...LOSSY, ...EXACT, ...UNTOUCHED }));
		expect(project.messages).toBe('');
	});

	test.each(Object.keys({ ...LOSSY, ...EXACT }))(
		'is smaller, with its format, profile and motion: %s',
		async (name) => {
			const traits = async (bytes) => {
				const { format, autoOrient, icc, depth, pages, delay, loop } = await sharp(bytes).metadata();
				return { format, autoOrient, icc, depth, pages, delay, loop };
			};
			expect(project.output(name).length).toBeLessThan(project.source(name).length);
			expect(await traits(project.output(name))).toEqual(await traits(project.source(name)));
		},
	);

	test.each(Object.keys(EXACT))('has every pixel of a lossless source: %s', async (name) => {
		const pixels = (bytes) =>
			sharp(bytes, { animated: true }).toColourspace('rgb16').ensureAlpha().raw({ depth: 'ushort' }).toBuffer();
		expect((await pixels(project.output(name))).equals(await pixels(project.source(name)))).toBe(true);
	});

	test.each(Object.keys(UNTOUCHED))('is its source where nothing can safely be saved: %s', (name) => {
		expect(project.output(name)).toEqual(project.source(name));
	});

	test('is the same under --prod, and comes from the cache', async () => {
		const { outputs } = await project.work(buildImages, ['--prod']);
		expect(outputs.length).toBeGreaterThan(20);
		expect(outputs.filter(({ fromCache }) => !fromCache)).toEqual([]);
	});

	test('looks like its source in Chromium, and so do its variants', async (context) => {
		needs(context, 'chromium');
		const withVariants = ['turned.jpeg', 'p3.jpg', 'clear.png', 'deep.png', 'grey.jpg'];
		const variants = await built(Object.fromEntries(withVariants.map((name) => [name, project.source(name)])), {
			webp: true,
			avif: true,
		});
		const pairs = [
			...Object.keys({ ...LOSSY, ...EXACT }).map((name) => [name, project.source(name), project.output(name)]),
			...withVariants.flatMap((name) =>
				['.webp', '.avif'].map((type) => [
					name + type,
					project.source(name),
					variants.output(name.replace(/\.\w+$/, type)),
				]),
			),
		];
		const browser = await launchBrowser();
		context.onTestFinished(() => browser.close());
		const page = await browser.newPage();
		const draw = (bytes) =>
			page.evaluate(async (base64) => {
				const image = Object.assign(new Image(), { src: `data:image/png;base64,${base64}` });
				await image.decode();
				const canvas = new OffscreenCanvas(image.width, image.height).getContext('2d');
				canvas.fillRect(0, 0, image.width, image.height);
				canvas.drawImage(image, 0, 0);
				return {
					width: image.width,
					data: btoa(String.fromCharCode(...canvas.getImageData(0, 0, image.width, image.height).data)),
				};
			}, bytes.toString('base64'));
		for (const [name, source, output] of pairs) {
			const [before, after] = [await draw(source), await draw(output)];
			const [a, b] = [before, after].map(({ data }) => Buffer.from(data, 'base64'));
			const meanError = a.reduce((sum, value, index) => sum + Math.abs(value - b[index]), 0) / a.length;
			expect.soft(after.width, name).toBe(before.width);
			expect.soft(meanError, name).toBeLessThanOrEqual(name in EXACT ? 0 : 4);
		}
	});
});

test('every damaged image is an error that names it, and the sound ones are still built', async () => {
	const sources = all({ ...LOSSY, ...EXACT, ...UNTOUCHED });
	const names = [
		'PHOTO.JPG',
		'print.jpg',
		'clear.png',
		'moving.png',
		'moving.gif',
		'clear.webp',
		'moving.webp',
		'still.AVIF',
		'moving.avif',
	];
	const cut = (bytes, name) => bytes.subarray(0, bytes.length * (name.endsWith('.gif') ? 0.4 : 0.8));
	const damaged = {
		...Object.fromEntries(names.map((name) => [name, sources[name].then((bytes) => cut(bytes, name))])),
		'empty.jpg': '',
		'pointer.png': 'version https://git-lfs.github.com/spec/v1\n',
	};
	const project = await built({ ...damaged, 'sound.png': sources['grey.png'] });
	for (const name of Object.keys(damaged)) {
		expect.soft(project.messages).toContain(`error  assets/images/src/${name}  This image is damaged, cut short`);
	}
	expect(project.messages).toContain('git lfs pull');
	expect(project.outputs()).toEqual(['sound.png']);
});

test('an image over the pixel limit is refused from its header', async () => {
	const project = await built({ 'vast.png': greyPng(20_000, 20_000, pngChunk('IDAT', deflateSync(Buffer.alloc(99)))) });
	expect(project.messages).toMatch(/vast\.png +This image has 20000 × 20000 pixels, which is over the limit/);
});

describe('variants', () => {
	const png = () => picture().png().toBuffer();

	test('are made of JPEGs and PNGs, and go when their source goes or the setting is switched off', async () => {
		const sources = { 'a.PNG': png(), 'sub/b.jpg': picture().jpeg().toBuffer(), 'c.gif': picture().gif().toBuffer() };
		const project = await built(sources, { webp: true, avif: true });
		expect(project.outputs()).toEqual(['a.PNG', 'a.avif', 'a.webp', 'c.gif', 'sub/b.avif', 'sub/b.jpg', 'sub/b.webp']);
		project.write({ 'config/config.json': { dev: { images: { webp: true } } } }).remove('assets/images/src/sub');
		await project.work(buildImages);
		expect(project.outputs()).toEqual(['a.PNG', 'a.webp', 'c.gif']);
	});

	test('that would share a name with each other or with a source are errors', async () => {
		const project = await built(
			{ 'a.png': png(), 'a.jpg': picture().jpeg().toBuffer(), 'b.png': png(), 'b.webp': picture().webp().toBuffer() },
			{ webp: true },
		);
		expect(project.messages).toMatch(/src\/a\.jpg and \S+src\/a\.png would both be built to assets\/images\/a\.webp/);
		expect(project.messages).toMatch(/src\/b\.png and \S+src\/b\.webp would both be built/);
	});

	test('are left out, with a warning, where they could not show the image', async () => {
		const wide = picture({ width: 17_000, height: 1 }).png().toBuffer();
		const project = await built(
			{ 'moving.png': animatedPng(), 'wide.png': wide, 'gamma.png': EXACT['gamma.png']() },
			{ webp: true },
		);
		expect(project.outputs()).toEqual(['gamma.png', 'moving.png', 'wide.png']);
		for (const reason of [/moving\.png.*animated/, /wide\.png.*16383/, /gamma\.png.*gamma/])
			expect(project.messages).toMatch(reason);
	});
});

test('images are never optimised over their sources', async () => {
	const project = await built({ 'a.png': picture().png(LOOSE).toBuffer() });
	const before = project.source('a.png');
	project.write({ 'config/config.json': { paths: { images: { dest: 'assets/images/src' } } } });
	expect((await project.work(buildImages, ['--adopt'])).messages).toContain('would replace its source');
	expect(project.source('a.png')).toEqual(before);
});
