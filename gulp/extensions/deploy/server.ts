// The files of a site, whether they are on this machine or behind SFTP.
import fs from 'node:fs';
import { UserError } from '../../api/tasks.ts';

export interface Entry {
	name: string;
	kind: 'file' | 'folder' | 'link' | 'other';
	size: number;
	/** In seconds, by the server's clock. */
	time: number;
	mode: number;
}

/** Paths have forward slashes. Calls that are made without waiting in between reach the server together, and in order. */
export interface Server {
	/** Nothing, where there is nothing at the path. */
	stat(file: string, followsLink?: boolean): Promise<Entry | undefined>;
	list(folder: string): Promise<Entry[]>;
	realPath(file: string): Promise<string>;
	read(file: string, expectedSize?: number): Promise<Buffer>;
	write(file: string, bytes: Uint8Array, mode?: number): Promise<void>;
	/** Fails if the folder is there, which makes it a lock. */
	makeFolder(folder: string, mode: number): Promise<void>;
	/** Fails if `to` is there. */
	rename(from: string, to: string): Promise<void>;
	/** Moves a file over another. */
	replace(from: string, to: string): Promise<void>;
	removeFile(file: string): Promise<void>;
	removeFolder(folder: string): Promise<void>;
	/** Every call fails from then on. */
	close(): void;
	readonly isClosed: boolean;
}

const KINDS: Record<number, Entry['kind']> = { 0o100000: 'file', 0o040000: 'folder', 0o120000: 'link' };

export const entryOf = (name: string, mode: number, size: number, time: number): Entry => ({
	name,
	kind: KINDS[mode & 0o170000] ?? 'other',
	size,
	time,
	mode: mode & 0o7777,
});

export const cannot = (action: string, file: string, reason: string): UserError =>
	new UserError({
		message: `Cannot ${action} ${file}: ${reason.replace(/\.$/, '')}.`,
		hint: action === 'write' ? "Check that the site's disk has room, and that the account may write there." : undefined,
	});

export function localServer(): Server {
	let isClosed = false;
	/** The work is done at once, which keeps the order of calls. */
	const doing = async <Value>(action: string, file: string, work: () => Value): Promise<Value> => {
		try {
			if (isClosed) throw new Error('the deploy was stopped');
			return work();
		} catch (error) {
			throw cannot(action, file, (error as Error).message.replace(/^\w+: |, \w+( '.*)?$/g, ''));
		} finally {
			// Lets timers and signals through, as a connection does.
			await new Promise(setImmediate);
		}
	};
	const entryAt = (file: string, name: string, followsLink = false): Entry | undefined => {
		const stats = (followsLink ? fs.statSync : fs.lstatSync)(file, { throwIfNoEntry: false });
		return stats && entryOf(name, stats.mode, stats.size, Math.floor(stats.mtimeMs / 1000));
	};
	return {
		stat: (file, followsLink) => doing('look at', file, () => entryAt(file, '', followsLink)),
		list: (folder) =>
			doing('list', folder, () => fs.readdirSync(folder).flatMap((name) => entryAt(`${folder}/${name}`, name) ?? [])),
		realPath: (file) => doing('find', file, () => fs.realpathSync(file)),
		read: (file) => doing('read', file, () => fs.readFileSync(file)),
		write: (file, bytes, mode) =>
			doing('write', file, () => {
				fs.writeFileSync(file, bytes);
				if (mode) fs.chmodSync(file, mode);
			}),
		makeFolder: (folder, mode) =>
			doing('write', folder, () => {
				fs.mkdirSync(folder);
				fs.chmodSync(folder, mode);
			}),
		rename: (from, to) =>
			doing('move', from, () => {
				if (entryAt(to, '')) throw new Error(`${to} is in the way`);
				fs.renameSync(from, to);
			}),
		replace: (from, to) => doing('write', to, () => fs.renameSync(from, to)),
		removeFile: (file) => doing('remove', file, () => fs.unlinkSync(file)),
		removeFolder: (folder) => doing('remove', folder, () => fs.rmdirSync(folder)),
		close: () => void (isClosed = true),
		get isClosed() {
			return isClosed;
		},
	};
}
