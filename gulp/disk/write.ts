import { randomUUID } from 'node:crypto';
import {
	chmodSync,
	closeSync,
	constants,
	copyFileSync,
	existsSync,
	mkdirSync,
	openSync,
	readdirSync,
	renameSync,
	rmdirSync,
	rmSync,
	statSync,
	writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { codeOf } from './diagnostic.ts';
import { isFolder, isWithin, statOf } from './paths.ts';

// Windows refuses to replace or delete a file that another program has open. A virus scanner or an indexer soon lets go.

/** In milliseconds, after each failed try. */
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
	} catch (cause) {
		if (isDenial(cause)) return error;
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

/**
 * del takes only globs, and a file's name may hold any of their special characters. On Windows it turns the backslashes
 * into slashes unless the pattern looks like a glob, so an escaped name ends in an empty group.
 */
const literalGlob = (name: string): string =>
	name.replace(/[^\w\s.\-\u0080-\uffff]/g, '\\$&').replace(/\\[^]*/, '$&@()');

/** Deletes exactly these files, then the folders below `keep` that this leaves empty. */
export async function removeFiles(files: readonly string[], keep: string): Promise<void> {
	if (files.length === 0) return;
	const { deleteAsync } = await import('del');
	const folders = new Map<string, string[]>();
	for (const file of files) {
		const folder = path.dirname(file);
		folders.set(folder, [...(folders.get(folder) ?? []), literalGlob(path.basename(file))]);
	}
	for (const [cwd, names] of folders) {
		if (isFolder(cwd)) await patiently(() => deleteAsync(names, { cwd, dot: true, onlyFiles: true }));
	}
	for (let folder of folders.keys()) {
		for (; folder !== keep && isWithin(keep, folder); folder = path.dirname(folder)) {
			if (!isFolder(folder) || readdirSync(folder).length > 0) break;
			try {
				rmdirSync(folder);
			} catch {
				break; // A link to a folder, or a folder in use, can stay.
			}
		}
	}
}

const uniqueName = (): string => `.themewright-${randomUUID()}.tmp`;

function ensureFolder(folder: string): void {
	if (!existsSync(folder)) mkdirSync(folder, { recursive: true });
}

/** Makes .themewright/, which keeps itself out of git. */
export function ensureState(state: string): void {
	const ignore = path.join(state, '.gitignore');
	// A full disk leaves it empty.
	if (statOf(ignore)?.size) return;
	mkdirSync(state, { recursive: true });
	writeFileSync(ignore, '*\n');
}

/** A fresh name for a file in the making. The next run sweeps up what a killed one leaves there. */
export function temporaryFile(state: string): string {
	const folder = path.join(state, 'tmp');
	if (!existsSync(folder)) {
		ensureState(state);
		ensureFolder(folder);
	}
	return folder + path.sep + uniqueName();
}

/** Puts a finished temporary file in its place in one step, so that nobody sees half of it. */
export function moveIntoPlace(temporary: string, file: string): void {
	ensureFolder(path.dirname(file));
	try {
		renamePatiently(temporary, file);
	} catch (error) {
		if (codeOf(error) !== 'EXDEV') throw error;
		// A rename cannot cross file systems, so the last step is taken from beside the target.
		const beside = path.join(path.dirname(file), uniqueName());
		try {
			copyFileSync(temporary, beside);
			renamePatiently(beside, file);
		} finally {
			for (const leftover of [beside, temporary]) rmSync(leftover, { force: true });
		}
	}
}

/** Writes a file of our own whole or not at all. The user's files go through `writeUserFiles`. */
export function writeWhole(state: string, file: string, contents: Buffer | string): void {
	const temporary = temporaryFile(state);
	writeFileSync(temporary, contents);
	moveIntoPlace(temporary, file);
}

/** Copies a file whole or not at all, without holding it in memory. */
export function copyWhole(state: string, file: string, original: string): void {
	const temporary = temporaryFile(state);
	copyFileSync(original, temporary, constants.COPYFILE_FICLONE);
	// A read-only source, as Perforce and Nix have them, must not give a read-only output.
	const { mode } = statSync(temporary);
	if (!(mode & 0o200)) chmodSync(temporary, mode | 0o200);
	moveIntoPlace(temporary, file);
}
