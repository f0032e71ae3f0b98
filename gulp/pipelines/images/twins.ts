import type { Sharp } from 'sharp';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { type Image, openImage } from './pixels.ts';
import { hasOwnGamma, isAnimatedPng } from './png.ts';
import { QUALITY } from './raster.ts';

export type TwinFormat = 'webp' | 'avif';

export interface Twins {
	twins: { format: TwinFormat; contents: Buffer }[];
	diagnostics: Diagnostic[];
}

/** The longest side that sharp can write in both formats. */
const MAX_SIDE = 16_383;

/** Upright, and with its colours: a profile for 8-bit RGB is kept, and any other is converted to sRGB. */
function prepared({ open, metadata }: Image): Sharp {
	const pipeline = open().autoOrient();
	if (metadata.space === 'srgb') return pipeline.keepIccProfile();
	return metadata.hasProfile ? pipeline.withIccProfile('srgb') : pipeline;
}

async function encode(image: Image, format: TwinFormat): Promise<Buffer> {
	const lossy = await prepared(image).toFormat(format, QUALITY[format]).toBuffer();
	if (format === 'avif' || image.metadata.format !== 'png') return lossy;
	// Logos and diagrams are often smaller without loss.
	const exact = await prepared(image).webp({ lossless: true }).toBuffer();
	return exact.length <= lossy.length ? exact : lossy;
}

function reasonForNone(image: Image | undefined): string | undefined {
	if (!image) return 'is not really a JPEG or PNG';
	if (isAnimatedPng(image)) return 'is an animated PNG, of which they would show one frame';
	if (hasOwnGamma(image)) return 'has a gamma of its own, without which they would look different';
	const { width, height } = image.metadata;
	return Math.max(width, height) > MAX_SIDE ? `has a side of over ${MAX_SIDE} pixels` : undefined;
}

/** The WebP and AVIF forms of a JPEG or PNG. They are made from the source, so that detail is lost only once. */
export async function makeTwins(file: string, bytes: Buffer, formats: TwinFormat[]): Promise<Twins> {
	const result: Twins = { twins: [], diagnostics: [] };
	if (formats.length === 0) return result;
	const image = /^(ffd8|8950)/.test(bytes.toString('hex', 0, 2)) ? await openImage(bytes) : undefined;
	const reason = reasonForNone(image);
	if (reason)
		result.diagnostics.push({ severity: 'warning', file, message: `This image gets no twins: it ${reason}.` });
	else if (image) for (const format of formats) result.twins.push({ format, contents: await encode(image, format) });
	return result;
}
