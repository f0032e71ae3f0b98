// The block structure of image files, for what sharp does not tell: it takes a GIF that is cut between frames for a
// shorter one, and sees only the first frame of an APNG and nothing of an animated AVIF.

interface Block {
	type: string;
	bytes: Buffer;
}

export const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');

function slice(file: Buffer, start: number, length: number): Buffer {
	if (start + length > file.length) throw new Error('The file ends inside a block.');
	return file.subarray(start, start + length);
}

export function pngChunks(png: Buffer): Block[] {
	const chunks: Block[] = [];
	for (let start = PNG_SIGNATURE.length; chunks.at(-1)?.type !== 'IEND';) {
		const bytes = slice(png, start, 12 + slice(png, start, 4).readUInt32BE());
		chunks.push({ type: bytes.toString('latin1', 4, 8), bytes });
		start += bytes.length;
	}
	return chunks;
}

/** Throws where an AVIF is cut short. */
export function checkAvif(avif: Buffer): void {
	for (let start = 0, hasData = false; start < avif.length || !hasData;) {
		const size = slice(avif, start, 8).readUInt32BE();
		// A size of 0 reaches to the end of the file, and 1 is for boxes far larger than a theme's.
		if (size < 8) return;
		hasData ||= slice(avif, start, size).toString('latin1', 4, 8) === 'mdat';
		start += size;
	}
}

const [GIF_EXTENSION, GIF_FRAME] = [0x21, 0x2c];

/** Throws where a GIF is cut short. Its last byte, the trailer, is one that some encoders leave out. */
export function checkGif(gif: Buffer): void {
	const byteAt = (at: number): number => slice(gif, at, 1).readUInt8();
	const paletteBytes = (flags: number): number => (flags & 0x80 ? 3 * 2 ** ((flags & 7) + 1) : 0);
	let at = 13 + paletteBytes(byteAt(10));
	while (gif[at] === GIF_EXTENSION || gif[at] === GIF_FRAME) {
		at += gif[at] === GIF_EXTENSION ? 2 : 11 + paletteBytes(byteAt(at + 9));
		while (byteAt(at) > 0) at += byteAt(at) + 1;
		at++;
	}
}
