// Windows refuses to replace or delete a file that another program has open. A virus scanner or an indexer soon lets go.
import { chmodSync, closeSync, openSync, renameSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { codeOf } from './diagnostic.ts';
import { statOf } from './stat.ts';

/** In milliseconds, after each refusal. */
const PAUSES = [10, 20, 50, 100, 200, 400];

const isDenial = (error: unknown): boolean => codeOf(error) === 'EPERM' || codeOf(error) === 'EACCES';

const mayPass = (error: unknown): boolean =>
	codeOf(error) === 'EBUSY' || (process.platform === 'win32' && isDenial(error));

/** Windows gives one code for a file in use and for a lack of rights. Only the latter also denies opening it. */
function withTrueCause(error: unknown): unknown {
	const { dest, path: file = '' } = error as { dest?: string; path?: string };
	if (!mayPass(error) || !statOf(dest ?? file)?.isFile()) return error;
	try {
		closeSync(openSync(dest ?? file, 'r+'));
	} catch (refusal) {
		if (isDenial(refusal)) return error;
	}
	return Object.assign(error as Error, { code: 'EBUSY' });
}

/** Unlike other systems, Windows does not rename over a read-only file. */
function makeWritable(file: string): void {
	const stats = statOf(file);
	if (stats?.isFile() && !(stats.mode & 0o200)) chmodSync(file, stats.mode | 0o200);
}

/** Renames, and tries again for most of a second while the file is held open. */
export function renamePatiently(from: string, to: string): void {
	for (const pause of [...PAUSES, undefined]) {
		try {
			return renameSync(from, to);
		} catch (error) {
			if (!pause || !mayPass(error)) throw withTrueCause(error);
			makeWritable(to);
			Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
		}
	}
}

/** The same for other work on files, for `rounds` times as long. */
export async function patiently(work: () => Promise<unknown>, rounds = 1): Promise<void> {
	for (const pause of [...Array.from({ length: rounds }, () => PAUSES).flat(), undefined]) {
		try {
			return void (await work());
		} catch (error) {
			if (!pause || !mayPass(error)) throw withTrueCause(error);
			await setTimeout(pause);
		}
	}
}
