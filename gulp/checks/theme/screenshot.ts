import { readFileSync } from 'node:fs';
import type { Release } from '../../release/release-file.ts';
import type { Finding } from '../rules.ts';

type Size = [width: number, height: number];

const MAX_WIDTH = 1200;

function jpegSize(bytes: Buffer): Size | undefined {
	for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff;) {
		const marker = bytes.readUInt8(at + 1);
		// C0 to CF start a frame, apart from three that hold tables.
		if (marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker)) {
			return [bytes.readUInt16BE(at + 7), bytes.readUInt16BE(at + 5)];
		}
		at += marker === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
	}
	return undefined;
}

/** Read from the header, because loading sharp would take longer than all the other checks of a cached run. */
function sizeOf(bytes: Buffer): Size | undefined {
	if (bytes.length < 24) return undefined;
	if (bytes.toString('latin1', 1, 4) === 'PNG') return [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
	return bytes.readUInt16BE(0) === 0xffd8 ? jpegSize(bytes) : undefined;
}

export function checkScreenshot({ files }: Release): Finding[] {
	const file = files.findLast(({ path }) => /^screenshot\.(png|jpg)$/.test(path));
	const fault = (message: string): Finding[] => [{ rule: 'screenshot', path: file?.path ?? 'screenshot.png', message }];
	if (!file) return fault('The zip has no screenshot.');
	const size = sizeOf(readFileSync(file.stored));
	if (!size) return fault('The screenshot is not a PNG or JPEG picture.');
	const [width, height] = size;
	if (width * 3 !== height * 4) return fault(`The screenshot is ${width} x ${height}, which is not 4:3.`);
	return width > MAX_WIDTH ? fault(`The screenshot is ${width} x ${height}, which is over 1200 x 900.`) : [];
}
