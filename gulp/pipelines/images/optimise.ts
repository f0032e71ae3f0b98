import type { Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import { codeOf, UserError } from '../../disk/diagnostic.ts';
import { optimiseRaster } from './raster.ts';
import { optimiseSvg } from './svg.ts';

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
			// The system's refusal, or a package that is missing, is not the image's fault.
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
