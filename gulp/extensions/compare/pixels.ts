// Which pixels differ between two screenshots, and the pictures of that for the report.
import type { Sharp } from 'sharp';

/** A band of the page, from just above its first changed pixel. */
export interface Pictures {
	before: Buffer;
	after: Buffer;
	/** The changed pixels, on nothing. */
	marks: Buffer;
	width: number;
	height: number;
	top: number;
	/** More has changed below the band. */
	isCutShort: boolean;
}

export interface Difference {
	/** The share of the pixels, from 0 to 1. */
	changed: number;
	pictures?: Pictures;
}

const [MARGIN, LOWEST_BAND, HIGHEST_BAND] = [160, 560, 1200];

export async function differenceOf(before: Buffer, after: Buffer): Promise<Difference> {
	if (before.equals(after)) return { changed: 0 };
	const [{ default: sharp }, { default: pixelmatch }] = await Promise.all([import('sharp'), import('pixelmatch')]);
	const sizes = await Promise.all([before, after].map((png) => sharp(png).metadata()));
	const [width, height] = [Math.max(...sizes.map((size) => size.width)), Math.max(...sizes.map((size) => size.height))];
	// A colour that no page has, so that what only the longer page reaches counts as changed.
	const background = { r: 127, g: 128, b: 129, alpha: 1 };
	const [a, b] = (await Promise.all(
		[before, after].map((png, index) => {
			const room = { right: width - (sizes[index]?.width ?? 0), bottom: height - (sizes[index]?.height ?? 0) };
			return sharp(png)
				.ensureAlpha()
				.extend({ ...room, background })
				.raw()
				.toBuffer();
		}),
	)) as [Buffer, Buffer];

	// The pages are held still, so any difference at all is one that the release has made.
	const marks = Buffer.alloc(a.length);
	const count = pixelmatch(a, b, marks, width, height, {
		threshold: 0,
		includeAA: true,
		diffMask: true,
		diffColor: [255, 0, 140],
	});
	if (count === 0) return { changed: 0 };

	const [first, last] = [marks.indexOf(255), marks.lastIndexOf(255)].map((at) => Math.floor(at / 4 / width)) as [
		number,
		number,
	];
	const wanted = Math.min(height, HIGHEST_BAND, Math.max(LOWEST_BAND, last - first + 2 * MARGIN));
	const top = Math.max(0, Math.min(first - MARGIN, height - wanted));
	const band = (pixels: Buffer): Sharp =>
		sharp(pixels.subarray(top * width * 4, (top + wanted) * width * 4), {
			raw: { width, height: wanted, channels: 4 },
		});
	// Full colour resolution, since a change is often no more than the colour of some letters.
	const asJpeg = (pixels: Buffer): Promise<Buffer> =>
		band(pixels).jpeg({ quality: 75, chromaSubsampling: '4:4:4' }).toBuffer();
	const [old, now, marked] = await Promise.all([asJpeg(a), asJpeg(b), band(marks).png().toBuffer()]);
	const pictures = {
		before: old,
		after: now,
		marks: marked,
		width,
		height: wanted,
		top,
		isCutShort: last >= top + wanted,
	};
	return { changed: count / (width * height), pictures };
}
