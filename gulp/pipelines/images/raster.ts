// Optimises JPEG, PNG, GIF, WebP and AVIF with sharp, so that they look the same.
import type { Metadata, PngOptions, Sharp, SharpOptions } from 'sharp';
import { firstLineOf, UserError } from '../../disk/diagnostic.ts';
import { LIMITS } from '../../disk/limits.ts';
import { checkAvif, checkGif, PNG_SIGNATURE, pngChunks } from './containers.ts';

export interface Image {
	bytes: Buffer;
	metadata: Metadata;
	/** A new pipeline on all its frames. */
	open: (options?: SharpOptions) => Sharp;
}

function refuseWithoutSharp(error: unknown): never {
	throw new UserError({
		message: `Images cannot be optimised, because the package sharp does not load: ${firstLineOf(error)}`,
		hint: 'Run "npm install --include=optional" on this machine. A node_modules from another system lacks its binary.',
	});
}

/** Reads an image's header, and refuses one that is too large to decode. */
export async function openImage(bytes: Buffer): Promise<Image> {
	const { default: sharp } = await import('sharp').catch(refuseWithoutSharp);
	// No operation is ever repeated, so its cache would only hold memory in `watch`.
	sharp.cache(false);
	// Cameras write many harmless oddities that sharp's default, "warning", refuses.
	const open: Image['open'] = (options) =>
		sharp(bytes, { animated: true, failOn: 'error', limitInputPixels: false, ...options });
	const metadata = await open({ animated: false }).metadata();
	const { width, height, pages = 1 } = metadata;
	if (width * height * pages > LIMITS.imagePixels) {
		const size = `${width} × ${height} pixels${pages > 1 ? ` in ${pages} frames` : ''}`;
		throw new UserError({
			message: `This image has ${size}, which is over the limit of ${LIMITS.imagePixels / 1e6} million.`,
			hint: 'Scale it down, or move it to a folder in paths.copy to ship it as it is.',
		});
	}
	return { bytes, metadata, open };
}

/** Every pixel as it is stored, in RGBA at its own depth. It throws where the image is damaged. */
function pixelsOf({ open, metadata }: Image): Promise<Buffer> {
	const isDeep = metadata.depth === 'ushort';
	return open({ ignoreIcc: true })
		.toColourspace(isDeep ? 'rgb16' : 'srgb')
		.ensureAlpha()
		.raw({ depth: isDeep ? 'ushort' : 'uchar' })
		.toBuffer();
}

const motionOf = ({ pages = 1, delay, loop }: Metadata): string => (pages > 1 ? [pages, loop, delay].join() : '');

const movesAlike = (a: Image, b: Image): boolean => motionOf(a.metadata) === motionOf(b.metadata);

/** The smallest of some encodings that has the very pixels and timing of the image, or else the image itself. */
async function smallestExact(image: Image, pixels: Buffer, encodings: Buffer[]): Promise<Buffer> {
	const smaller = encodings.filter(({ length }) => length < image.bytes.length).sort((a, b) => a.length - b.length);
	for (const bytes of smaller) {
		const candidate = await openImage(bytes);
		if (movesAlike(image, candidate) && pixels.equals(await pixelsOf(candidate))) return bytes;
	}
	return image.bytes;
}

const PIXELS = ['PLTE', 'tRNS', 'IDAT', 'IEND'];
/** What says how the pixels are to be shown: colour space, HDR levels, density and orientation. sharp drops most. */
const PRESENTATION = ['cHRM', 'gAMA', 'iCCP', 'sRGB', 'cICP', 'mDCV', 'cLLI', 'pHYs', 'eXIf'];

export const isAnimatedPng = ({ metadata, bytes }: Image): boolean =>
	metadata.format === 'png' && pngChunks(bytes).some(({ type }) => type === 'acTL');

const SRGB_GAMMA = 45_455;

/** Whether its colours depend on a chunk that browsers obey and sharp does not. */
export function hasOwnGamma({ metadata, bytes }: Image): boolean {
	const chunks = new Map((metadata.format === 'png' ? pngChunks(bytes) : []).map((chunk) => [chunk.type, chunk.bytes]));
	if (chunks.has('iCCP') || chunks.has('sRGB')) return false;
	return chunks.has('cICP') || Math.abs((chunks.get('gAMA')?.readUInt32BE(8) ?? SRGB_GAMMA) - SRGB_GAMMA) > 1000;
}

function withPresentationOf(source: Buffer, encoded: Buffer): Buffer {
	const pick = (png: Buffer, types: string[]): Buffer[] =>
		pngChunks(png).flatMap(({ type, bytes }) => (types.includes(type) ? [bytes] : []));
	return Buffer.concat([
		PNG_SIGNATURE,
		...pick(encoded, ['IHDR']),
		...pick(source, PRESENTATION),
		...pick(encoded, PIXELS),
	]);
}

function paletteSize(pixels: Buffer): number | undefined {
	const colours = new Set<number>();
	for (let at = 0; at < pixels.length && colours.size <= 256; at += 4) colours.add(pixels.readInt32LE(at));
	return colours.size <= 256 ? Math.max(colours.size, 2) : undefined;
}

/** Without loss: which filtering packs an image best is found by trying. */
async function optimisePng(image: Image): Promise<Buffer> {
	const { bytes, metadata, open } = image;
	const isAnimated = isAnimatedPng(image);
	const pixels = await pixelsOf(image);
	if (isAnimated) return bytes;
	// A grey image's profile would not fit a palette.
	const colours = metadata.space === 'srgb' ? paletteSize(pixels) : undefined;
	const ways: PngOptions[] = [{ adaptiveFiltering: true }, { adaptiveFiltering: false }];
	if (colours) ways.push({ palette: true, dither: 0, colours: [2, 4, 16, 256].find((size) => size >= colours) });
	const encodings = [];
	for (const way of ways) {
		const pipeline = open({ ignoreIcc: true }).toColourspace(metadata.space);
		encodings.push(withPresentationOf(bytes, await pipeline.png({ compressionLevel: 9, ...way }).toBuffer()));
	}
	return smallestExact(image, pixels, encodings);
}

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
