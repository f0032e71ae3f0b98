// A zip of ours ends in a comment that holds a hash of its contents and one of its own bytes. By those we know that it
// is up to date, and that nobody has changed it, with no record kept anywhere else.
import { createHash } from 'node:crypto';
import { appendFileSync, createReadStream, lstatSync, statSync } from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { runJob } from '../engine/run-jobs.ts';
import type { Run } from '../engine/run.ts';

const SIGNATURE = /^themewright:([0-9a-f]{32}):([0-9a-f]{16})$/;

export const SIGNATURE_LENGTH = 'themewright:'.length + 32 + 1 + 16;

/** The name is part of it, so that a user's copy under another name is theirs. */
async function checksum(file: string, length: number, name: string): Promise<string> {
	const hash = createHash('sha256').update(name);
	for await (const piece of createReadStream(file, { end: length - 1 })) hash.update(piece as Buffer);
	return hash.digest('hex').slice(0, 16);
}

/** Finishes a zip whose last record announces a comment of `MARK_LENGTH`. */
export async function signZip(file: string, name: string, contents: string): Promise<void> {
	appendFileSync(file, `themewright:${contents}:${await checksum(file, statSync(file).size, name)}`);
}

async function readSignature(file: string): Promise<string> {
	const length = statSync(file).size - SIGNATURE_LENGTH;
	if (length <= 0) return '';
	const [, contents, sum] = SIGNATURE.exec(await text(createReadStream(file, { start: length }))) ?? [];
	return contents && sum === (await checksum(file, length, path.basename(file))) ? contents : '';
}

/** The hash of a zip's contents. It is empty unless the file is just as we wrote it. */
export async function contentsOfZip(run: Run, file: string): Promise<string> {
	if (!lstatSync(file, { throwIfNoEntry: false })?.isFile()) return '';
	return runJob(run, 'zip', { source: file, work: async () => ({ data: await readSignature(file) }) });
}
