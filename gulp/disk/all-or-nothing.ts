// Changes several files as one. All that needs space is done first, and each later step can be taken back.
import {
	accessSync,
	chmodSync,
	chownSync,
	closeSync,
	constants,
	copyFileSync,
	existsSync,
	fsyncSync,
	ftruncateSync,
	linkSync,
	mkdirSync,
	openSync,
	readdirSync,
	readFileSync,
	readlinkSync,
	realpathSync,
	rmdirSync,
	rmSync,
	type Stats,
	statSync,
	writeFileSync,
	writeSync,
} from 'node:fs';
import path from 'node:path';
import { codeOf, UserError } from './diagnostic.ts';
import { hashOf } from './hash.ts';
import { entryAt } from './paths.ts';
import { moveIntoPlace, renamePatiently } from './write.ts';

/** What takes back each step so far, the first step first. */
export type Undo = (() => void)[];

/** Does some steps. If one throws, those before it are taken back. */
export function allOrNothing(steps: (undo: Undo) => void): void {
	const undo: Undo = [];
	try {
		steps(undo);
	} catch (error) {
		for (const step of undo.reverse()) {
			try {
				step();
			} catch {
				// The other steps can still be taken back, and the first error is the one that explains.
			}
		}
		throw error;
	}
}

export function makeFolder(undo: Undo, folder: string): void {
	if (existsSync(folder)) return;
	makeFolder(undo, path.dirname(folder));
	mkdirSync(folder);
	undo.push(() => rmdirSync(folder));
}

/** Puts a finished file in the place of another, which stays at `spare` for the caller to delete. */
export function replaceFile(undo: Undo, finished: string, file: string, spare: string): void {
	const existed = Boolean(entryAt(file));
	if (existed) {
		try {
			linkSync(file, spare);
		} catch {
			copyFileSync(file, spare); // FAT and some shared folders have no hard links.
		}
	}
	makeFolder(undo, path.dirname(file));
	moveIntoPlace(finished, file);
	undo.push(() => (existed ? moveIntoPlace(spare, file) : rmSync(file)));
}

/** Moves a file to `spare`, for the caller to delete. */
export function removeFile(undo: Undo, file: string, spare: string): void {
	renamePatiently(file, spare);
	undo.push(() => moveIntoPlace(spare, file));
}

const isRefusal = (error: unknown): boolean => /^(EPERM|EACCES|EINVAL|ENOTSUP|ENOSYS)$/.test(codeOf(error) ?? '');

/** Gives a file the owner and mode of another. Says whether the system allowed that. */
export function copyRights({ uid, gid, mode }: Stats, file: string): boolean {
	const own = statSync(file);
	try {
		if (own.uid !== uid || own.gid !== gid) chownSync(file, uid, gid);
		if (own.mode !== mode) chmodSync(file, mode);
		return true;
	} catch (error) {
		if (isRefusal(error)) return false;
		throw error;
	}
}

/** A system error names no file, or one in the making. This names the file that the work is for. */
export function onBehalfOf<Value>(file: string, work: () => Value): Value {
	try {
		return work();
	} catch (error) {
		throw codeOf(error) ? Object.assign(error as Error, { dest: file }) : error;
	}
}

/** The file that a write to a path reaches, though that file may not exist yet. */
function targetOf(file: string): string {
	try {
		return realpathSync(file);
	} catch (error) {
		if (codeOf(error) !== 'ENOENT' || path.dirname(file) === file) throw error;
	}
	const folder = targetOf(path.dirname(file));
	if (entryAt(file)?.isSymbolicLink()) return targetOf(path.resolve(folder, readlinkSync(file)));
	return path.join(folder, path.basename(file));
}

/** Writes into the file itself. Its end is written first, so that a full disk shows before an old byte is gone. */
function overwrite(file: string, bytes: Buffer): void {
	const kept = Math.min(statSync(file).size, bytes.length);
	const descriptor = openSync(file, 'r+');
	const write = (from: number, to: number): void => {
		for (let at = from; at < to;) at += writeSync(descriptor, bytes, at, to - at, at);
	};
	try {
		write(kept, bytes.length);
		write(0, kept);
		ftruncateSync(descriptor, bytes.length);
	} finally {
		closeSync(descriptor);
	}
}

/** Writes the file that is to take the place of `old`. Says whether it can: it must be the same in all but its bytes. */
function writeSuccessor(successor: string, bytes: Buffer, old?: Stats): boolean {
	// A rename would part a file from its hard links, and fails on one that Docker has mounted by itself.
	if (old && (old.nlink > 1 || old.dev !== statSync(path.dirname(successor)).dev)) return false;
	let descriptor: number;
	try {
		descriptor = openSync(successor, 'wx', old?.mode);
	} catch (error) {
		if (old && isRefusal(error)) return false;
		throw error;
	}
	try {
		writeFileSync(descriptor, bytes);
		if (old) fsyncSync(descriptor);
	} finally {
		closeSync(descriptor);
	}
	return !old || copyRights(old, successor);
}

/** Does all that needs space for a write, and returns the step that makes it take effect. */
function prepare(undo: Undo, temporaries: string[], file: string, bytes: Buffer): () => void {
	// The names are the same each time, so the next write sweeps up after a killed one.
	const stem = path.join(path.dirname(file), `.themewright-${hashOf(path.basename(file)).slice(0, 8)}`);
	const [successor, spare] = [`${stem}-new.tmp`, `${stem}-old.tmp`];
	const sweep = (): void => [successor, spare].forEach((one) => rmSync(one, { force: true }));
	makeFolder(undo, path.dirname(file));
	sweep();
	undo.push(sweep);
	temporaries.push(successor, spare);
	const old = entryAt(file);
	if (old && !old.isFile()) throw new UserError({ file, message: 'A file belongs here, but this is not one.' });
	if (old) accessSync(file, constants.W_OK);
	if (writeSuccessor(successor, bytes, old)) return () => replaceFile(undo, successor, file, spare);
	rmSync(successor, { force: true });
	return () => {
		const before = readFileSync(file);
		undo.push(() => overwrite(file, before));
		overwrite(file, bytes);
	};
}

/**
 * The one way to write the user's own files: all of them, in the order given, or none. A file keeps its mode, its owner
 * and its hard links, and a symbolic link is written through.
 */
export function writeUserFiles(files: Iterable<readonly [file: string, contents: Buffer | string]>): void {
	const targets = new Map<string, Buffer>();
	for (const [file, contents] of files) {
		const [target, bytes] = [targetOf(file), Buffer.from(contents)];
		if (targets.get(target)?.equals(bytes) === false) {
			const message = 'Nothing was written, because a link makes this the same file as another with other contents.';
			throw new UserError({ file, message, hint: 'Replace the link with a copy.' });
		}
		targets.set(target, bytes);
	}
	const temporaries: string[] = [];
	allOrNothing((undo) => {
		const steps = [...targets].map(
			([file, bytes]) => [file, onBehalfOf(file, () => prepare(undo, temporaries, file, bytes))] as const,
		);
		for (const [file, step] of steps) onBehalfOf(file, step);
	});
	for (const file of temporaries) rmSync(file, { force: true });
}

/** Gives the user's files other names, which must be free: all of them, or none. A folder that this empties is removed. */
export function moveUserFiles(moves: readonly (readonly [from: string, to: string])[]): void {
	allOrNothing((undo) => {
		for (const [from, to] of moves) {
			makeFolder(undo, path.dirname(to));
			renamePatiently(from, to);
			undo.push(() => renamePatiently(to, from));
		}
	});
	for (let folder of moves.map(([from]) => path.dirname(from)))
		for (; existsSync(folder) && readdirSync(folder).length === 0; folder = path.dirname(folder)) rmdirSync(folder);
}
