// The second process hands its facts over in a file, a line for each. It would have to wait for this one to read a pipe.
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { hashOf } from '../../disk/hash.ts';
import { statOf } from '../../disk/paths.ts';
import type { FileFacts } from '../facts.ts';
import type { PhpFile } from '../php/file.ts';

const keyOf = (file: PhpFile): string => hashOf(JSON.stringify(file));

/** It never makes the file, which the end of the run may have swept away. */
export function logWriter(log: string): (file: PhpFile, facts: FileFacts) => void {
	const descriptor = openSync(log, 'r+');
	return (file, facts) => writeFileSync(descriptor, `${JSON.stringify([keyOf(file), facts])}\n`);
}

/** The whole lines from an offset on. The last one may still be in the writing. */
function linesFrom(log: string, offset: number): Buffer {
	const bytes = Buffer.allocUnsafe((statOf(log)?.size ?? offset) - offset);
	if (bytes.length === 0) return bytes;
	const descriptor = openSync(log, 'r');
	const read = bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset));
	closeSync(descriptor);
	return read.subarray(0, read.lastIndexOf('\n') + 1);
}

/** Makes an empty log, and gives the search in it. */
export function logReader(log: string): (file: PhpFile) => FileFacts | undefined {
	writeFileSync(log, '');
	const found = new Map<string, FileFacts>();
	let offset = 0;
	return (file) => {
		const lines = linesFrom(log, offset);
		offset += lines.length;
		for (const line of lines.toString().split('\n').slice(0, -1))
			found.set(...(JSON.parse(line) as [string, FileFacts]));
		return found.get(keyOf(file));
	};
}
