import type { Sharp } from 'sharp';
import { checkAvif, checkGif } from './containers.ts';
import { type Image, movesAlike, openImage, pixelsOf, smallestExact } from './pixels.ts';
import { optimisePng } from './png.ts';

export const QUALITY = {
	jpeg: { quality: 85, mozjpeg: true },
	webp: { quality: 85, smartSubsample: true },
	avif: { quality: 65, effort: 3 },
};

/** Each lossy encoding costs some detail, which a smaller saving is not worth. */
const LEAST_SAVING = 0.05;

async function ifWorthIt(image: Image, pipeline: Sharp): Promise<Buffer> {
	const bytes = await pipeline.keepIccProfile().toBuffer();
	const isSmaller = bytes.length <= image.bytes.length * (1 - LEAST_SAVING);
	return isSmaller && movesAlike(image, await openImage(bytes)) ? bytes : image.bytes;
}

/** It is decoded all the same, so that damage is reported. */
const untouched = (image: Image): Promise<Buffer> => pixelsOf(image).then(() => image.bytes);

function optimiseJpeg(image: Image): Promise<Buffer> {
	const { space, chromaSubsampling } = image.metadata;
	// Browsers convert CMYK in ways of their own, and an HDR gain map is a second image that sharp would drop.
	const hasGainMap = ['hdrgm:', 'HDRGainMap', 'iso:ts:21496'].some((mark) => image.bytes.includes(mark));
	if (space === 'cmyk' || hasGainMap) return untouched(image);
	const options = { ...QUALITY.jpeg, chromaSubsampling: chromaSubsampling === '4:2:0' ? '4:2:0' : '4:4:4' };
	return ifWorthIt(image, image.open().autoOrient().toColourspace(space).jpeg(options));
}

async function optimiseGif(image: Image): Promise<Buffer> {
	checkGif(image.bytes);
	const pixels = await pixelsOf(image);
	const encoded = await image.open().gif({ dither: 0, effort: 1, keepDuplicateFrames: true }).toBuffer();
	return smallestExact(image, pixels, [encoded]);
}

async function optimiseWebp(image: Image): Promise<Buffer> {
	// Browsers disagree on whether a WebP's orientation counts.
	if ((image.metadata.orientation ?? 1) > 1) return untouched(image);
	if (!image.bytes.includes('VP8L')) return ifWorthIt(image, image.open().webp(QUALITY.webp));
	const encoded = await image.open().keepIccProfile().webp({ lossless: true, exact: true }).toBuffer();
	return smallestExact(image, await pixelsOf(image), [encoded]);
}

function optimiseAvif(image: Image): Promise<Buffer> {
	const { bytes, metadata } = image;
	// sharp writes 8-bit sRGB, so wide colour, HDR and lossless RGB (matrix 0) stay as they are.
	const at = bytes.indexOf('colrnclx');
	const [primaries, transfer, matrix] =
		at < 0 ? [1, 13, 6] : [8, 10, 12].map((offset) => bytes.readUInt16BE(at + offset));
	const isOrdinary = (primaries === 1 || primaries === 2) && (transfer === 13 || transfer === 2) && matrix !== 0;
	// Chromium shows the partial transparency that sharp writes a little off.
	if (!isOrdinary || metadata.hasAlpha || metadata.bitsPerSample !== 8 || (metadata.pages ?? 1) > 1)
		return untouched(image);
	return ifWorthIt(image, image.open().avif(QUALITY.avif));
}

/** Whether it is an AVIF that is animated or has an HDR gain map. */
const isCompoundAvif = (bytes: Buffer): boolean =>
	bytes.toString('latin1', 4, 8) === 'ftyp' && /avis|tmap/.test(bytes.toString('latin1', 8, bytes.readUInt32BE()));

const OPTIMISERS: Record<string, (image: Image) => Promise<Buffer>> = {
	jpeg: optimiseJpeg,
	png: optimisePng,
	gif: optimiseGif,
	webp: optimiseWebp,
	heif: (image) => (image.metadata.compression === 'av1' ? optimiseAvif(image) : Promise.resolve(image.bytes)),
};

/** Goes by what the bytes are, as browsers do, whatever the file is called. */
export async function optimiseRaster(bytes: Buffer): Promise<Buffer> {
	const isBitmapOrIcon = /^(424d|00000100)/.test(bytes.toString('hex', 0, 4));
	if (isBitmapOrIcon) return bytes;
	if (isCompoundAvif(bytes)) {
		checkAvif(bytes);
		return bytes;
	}
	const image = await openImage(bytes);
	return (OPTIMISERS[image.metadata.format] ?? untouched)(image);
}
