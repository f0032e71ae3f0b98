// The work on one image: gulp-imagemin with our own optimisers, then its WebP and AVIF variants.
import { readFileSync } from 'node:fs';
import type { Transform } from 'node:stream';
import type { Sharp } from 'sharp';
import type Vinyl from 'vinyl';
import { codeOf, type Diagnostic, diagnosticsOf, UserError } from '../../disk/diagnostic.ts';
import { hasOwnGamma, type Image, isAnimatedPng, openImage, optimiseRaster, QUALITY } from './raster.ts';
import { optimiseSvg } from './svg.ts';

export type VariantFormat = 'webp' | 'avif';

interface FormatVariants {
	variants: { format: VariantFormat; contents: Buffer }[];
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

async function encode(image: Image, format: VariantFormat): Promise<Buffer> {
	const lossy = await prepared(image).toFormat(format, QUALITY[format]).toBuffer();
	if (format === 'avif' || image.metadata.format !== 'png') return lossy;
	// Logos and diagrams are often smaller without loss.
	const exact = await prepared(image).webp({ lossless: true }).toBuffer();
	return exact.length <= lossy.length ? exact : lossy;
}

function reasonForNone(image: Image | undefined): string | undefined {
	if (!image) return 'is not really a JPEG or PNG';
	if (isAnimatedPng(image)) return 'is an animated PNG, of which a variant would show one frame';
	if (hasOwnGamma(image)) return 'has a gamma of its own, without which a variant would look different';
	const { width, height } = image.metadata;
	return Math.max(width, height) > MAX_SIDE ? `has a side of over ${MAX_SIDE} pixels` : undefined;
}

/** The WebP and AVIF forms of a JPEG or PNG. They are made from the source, so that detail is lost only once. */
async function makeVariants(file: string, bytes: Buffer, formats: VariantFormat[]): Promise<FormatVariants> {
	const result: FormatVariants = { variants: [], diagnostics: [] };
	if (formats.length === 0) return result;
	const image = /^(ffd8|8950)/.test(bytes.toString('hex', 0, 2)) ? await openImage(bytes) : undefined;
	const reason = reasonForNone(image);
	if (reason)
		result.diagnostics.push({
			severity: 'warning',
			file,
			message: `This image gets no WebP or AVIF variant: it ${reason}.`,
		});
	else if (image) for (const format of formats) result.variants.push({ format, contents: await encode(image, format) });
	return result;
}

type Plugin = (bytes: Uint8Array) => Promise<Buffer>;
type Imagemin = (plugins: Plugin[], options: { silent: boolean; verbose: boolean }) => Transform;

/**
 * A stream for each image, because one gulp-imagemin stream works on a single file at a time. It passes on untouched
 * the formats that it does not know, such as AVIF, and the plugin is then called without it.
 */
async function throughImagemin(
	file: string,
	contents: Buffer,
	plugin: (bytes: Buffer) => Promise<Buffer>,
): Promise<Buffer> {
	// @ts-expect-error -- It has no types.
	const { default: imagemin } = (await import('gulp-imagemin')) as { default: Imagemin };
	const { default: File } = await import('vinyl');
	return new Promise((resolve, reject) => {
		let isKnown = false;
		const run: Plugin = (bytes) => {
			isKnown = true;
			const result = plugin(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
			// Ahead of the stream, which would wrap the error in one of its own.
			result.catch(reject);
			return result;
		};
		imagemin([run], { silent: true, verbose: false })
			.on('data', (result: Vinyl) => resolve(isKnown ? (result.contents as Buffer) : plugin(contents)))
			.on('error', reject)
			.end(new File({ path: file, contents }));
	});
}

/** The smallest form of an image that looks and behaves the same, which may be the bytes that were given. */
export async function optimise(file: string, bytes: Buffer): Promise<Buffer> {
	return throughImagemin(file, bytes, async (input) => {
		try {
			return await (/\.svg$/i.test(file) ? optimiseSvg(input) : optimiseRaster(input));
		} catch (error) {
			if (error instanceof UserError || error instanceof TypeError) throw error;
			// An error from the system, or a package that is missing, says nothing about the image.
			if (codeOf(error)) throw error;
			const isPointer = input.toString('latin1', 0, 40).includes('git-lfs');
			// Not sharp's own words: libvips has one error text for all threads, which may be another image's.
			throw new UserError({
				message: 'This image is damaged, cut short, or not an image.',
				hint: isPointer ? 'It is a Git LFS pointer. Run: git lfs pull' : 'Export or download it again.',
			});
		}
	});
}

export interface ImageJob {
	source: string;
	/** The path whose extension tells its format, and its bytes, where a plugin may have changed them. */
	name?: string;
	contents?: Buffer;
	formats: VariantFormat[];
}

export interface ImageResult extends FormatVariants {
	/** Left out where the source is as small. */
	optimised?: Buffer;
}

/** All the work on one image. Job and result are plain data, so that another process can do it. */
export async function processImage({ source, name = source, contents, formats }: ImageJob): Promise<ImageResult> {
	try {
		const bytes = contents ?? readFileSync(source);
		const optimised = await optimise(name, bytes);
		return { ...(await makeVariants(source, bytes, formats)), ...(optimised.length < bytes.length && { optimised }) };
	} catch (error) {
		return { variants: [], diagnostics: diagnosticsOf(error).map((one): Diagnostic => ({ file: source, ...one })) };
	}
}
