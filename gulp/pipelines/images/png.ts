import type { PngOptions } from 'sharp';
import { PNG_SIGNATURE, pngChunks } from './containers.ts';
import { type Image, pixelsOf, smallestExact } from './pixels.ts';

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
export async function optimisePng(image: Image): Promise<Buffer> {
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
