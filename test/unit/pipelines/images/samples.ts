import { crc32, deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { makeProject } from '../../../support/project.ts';
import { buildImages } from '../../../../gulp/pipelines/pipelines.ts';

/** A picture with no symmetry, so that any turn or flip shows. With four channels its alpha is a gradient. */
export function picture({ width = 96, height = 64, channels = 3, frames = 1, colours = Infinity } = {}) {
	const data = Buffer.alloc(width * height * channels * frames);
	for (let index = 0; index < width * height * frames; index++) {
		const [x, y, frame] = [index % width, Math.floor(index / width) % height, Math.floor(index / width / height)];
		const shade = ((x >> 3) + (y >> 3) * 3 + frame) % colours;
		const smooth = [(x * 255) / width, (y * 255) / height, 120 + 60 * Math.sin((x * y) / 300 + frame), 55 + x * 2];
		data.set(
			(colours < 256 ? [shade * 30, 255 - shade * 20, 90, shade ? 255 : 0] : smooth).slice(0, channels),
			index * channels,
		);
	}
	return sharp(data, { raw: { width, height: height * frames, channels, ...(frames > 1 && { pageHeight: height }) } });
}

export function pngChunk(type, data = Buffer.alloc(0)) {
	const body = Buffer.concat([Buffer.from(type), data]);
	return Buffer.concat([numbers(data.length), body, numbers(crc32(body))]);
}

export const numbers = (...values) =>
	Buffer.from(values.map((value) => value.toString(16).padStart(8, '0')).join(''), 'hex');

/** A PNG with more chunks after its header. */
export const withChunks = (png, ...chunks) => Buffer.concat([png.subarray(0, 33), ...chunks, png.subarray(33)]);

/** A grey PNG of any stated size, whose chunks between header and end are given. */
export const greyPng = (width, height, ...chunks) =>
	Buffer.concat([
		Buffer.from('89504e470d0a1a0a', 'hex'),
		pngChunk('IHDR', Buffer.concat([numbers(width, height), Buffer.from([8, 0, 0, 0, 0])])),
		...chunks,
		pngChunk('IEND'),
	]);

export function animatedPng() {
	const frame = (shade) => deflateSync(Buffer.from(`\0${shade.repeat(32)}`.repeat(32)), { level: 0 });
	const control = (index) => pngChunk('fcTL', Buffer.concat([numbers(index, 32, 32, 0, 0, 0x10002), Buffer.alloc(2)]));
	const second = pngChunk('fdAT', Buffer.concat([numbers(2), frame('z')]));
	return greyPng(32, 32, pngChunk('acTL', numbers(2, 0)), control(0), pngChunk('IDAT', frame('0')), control(1), second);
}

/** Builds some images, and returns the project with the run's `messages`. */
export async function built(images, options = {}) {
	const project = makeProject({ 'config/config.json': { dev: { images: options } } });
	for (const [name, bytes] of Object.entries(images)) project.write({ [`assets/images/src/${name}`]: await bytes });
	const { messages } = await project.work(buildImages);
	const source = (name) => project.bytes(`assets/images/src/${name}`);
	const outputs = () => project.list('assets/images').filter((file) => !file.startsWith('src/'));
	return { ...project, messages, source, outputs, output: (name) => project.bytes(`assets/images/${name}`) };
}
