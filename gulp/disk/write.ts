import { randomUUID } from 'node:crypto';
import { chmodSync, constants, copyFileSync, existsSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { codeOf } from './diagnostic.ts';
import { renamePatiently } from './held-open.ts';

const uniqueName = (): string => `.themewright-${randomUUID()}.tmp`;

function ensureFolder(folder: string): void {
	if (!existsSync(folder)) mkdirSync(folder, { recursive: true });
}

/** Makes .themewright/, which keeps itself out of git. */
export function ensureState(state: string): void {
	const ignore = path.join(state, '.gitignore');
	if (existsSync(ignore)) return;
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

/** Writes a file whole or not at all. Whether we may replace what is there is for the caller to know. */
export function writeWhole(state: string, file: string, contents: Buffer | string, mode?: number): void {
	const temporary = temporaryFile(state);
	writeFileSync(temporary, contents, { mode });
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
