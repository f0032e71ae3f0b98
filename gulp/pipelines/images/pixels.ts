import type { Metadata, Sharp, SharpOptions } from 'sharp';
import { firstLineOf, UserError } from '../../disk/diagnostic.ts';
import { LIMITS } from '../../disk/limits.ts';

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
export function pixelsOf({ open, metadata }: Image): Promise<Buffer> {
	const isDeep = metadata.depth === 'ushort';
	return open({ ignoreIcc: true })
		.toColourspace(isDeep ? 'rgb16' : 'srgb')
		.ensureAlpha()
		.raw({ depth: isDeep ? 'ushort' : 'uchar' })
		.toBuffer();
}

const motionOf = ({ pages = 1, delay, loop }: Metadata): string => (pages > 1 ? [pages, loop, delay].join() : '');

export const movesAlike = (a: Image, b: Image): boolean => motionOf(a.metadata) === motionOf(b.metadata);

/** The smallest of some encodings that has the very pixels and timing of the image, or else the image itself. */
export async function smallestExact(image: Image, pixels: Buffer, encodings: Buffer[]): Promise<Buffer> {
	const smaller = encodings.filter(({ length }) => length < image.bytes.length).sort((a, b) => a.length - b.length);
	for (const bytes of smaller) {
		const candidate = await openImage(bytes);
		if (movesAlike(image, candidate) && pixels.equals(await pixelsOf(candidate))) return bytes;
	}
	return image.bytes;
}
