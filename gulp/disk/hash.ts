import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';

const LENGTH = 32;

export const hashOf = (contents: Buffer | string): string =>
	createHash('sha256').update(contents).digest('hex').slice(0, LENGTH);

/** The same hash for a file of any size, read a piece at a time. */
export function hashOfFile(file: string, size: number): string {
	const hash = createHash('sha256');
	const piece = Buffer.allocUnsafe(Math.min(size + 1, 1 << 20));
	const descriptor = openSync(file, 'r');
	try {
		for (let read; (read = readSync(descriptor, piece)) > 0;) hash.update(piece.subarray(0, read));
	} finally {
		closeSync(descriptor);
	}
	return hash.digest('hex').slice(0, LENGTH);
}
