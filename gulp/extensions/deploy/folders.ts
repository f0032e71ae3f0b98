// A theme's or a plugin's folder as a whole: listing, comparing, uploading and removing it.
import { createHash } from 'node:crypto';
import { UserError } from '../../api/tasks.ts';
import type { Entry, Server } from './server.ts';

/** The bytes of each file, by its path in the folder. */
export type Files = Map<string, Uint8Array>;

export type Hashes = Record<string, string>;

export const sha256 = (bytes: Uint8Array | string): string => createHash('sha256').update(bytes).digest('hex');

export const hashesOf = (files: Files = new Map()): Hashes =>
	Object.fromEntries([...files].map(([name, bytes]) => [name, sha256(bytes)]));

export type Difference = [how: 'added' | 'changed' | 'removed', name: string];

export function differences(before: Hashes, after: Hashes): Difference[] {
	return [...new Set([...Object.keys(before), ...Object.keys(after)])].sort().flatMap((name): Difference[] => {
		const [was, is] = [before, after].map((hashes) => Object.hasOwn(hashes, name) && hashes[name]);
		return was === is ? [] : [[was ? (is ? 'changed' : 'removed') : 'added', name]];
	});
}

const FILES_AT_ONCE = 16;

/** Works on several items at once, so that a distant server is not waited for each time. All have ended when it throws. */
export async function forEach<Item>(items: Iterable<Item>, work: (item: Item) => Promise<unknown>): Promise<void> {
	const [waiting, errors] = [[...items].reverse(), [] as unknown[]];
	async function worker(): Promise<void> {
		while (waiting.length > 0 && errors.length === 0)
			await work(waiting.pop() as Item).catch((error: unknown) => errors.push(error));
	}
	await Promise.all(Array.from({ length: FILES_AT_ONCE }, worker));
	if (errors.length > 0) throw errors[0];
}

/** All that is in a folder, each named by its path there, and a folder before what it holds. No link is followed. */
export async function listAll(server: Server, top: string): Promise<Entry[]> {
	const all: Entry[] = [];
	for (let prefixes = ['']; prefixes.length > 0;) {
		const found: Entry[] = [];
		await forEach(prefixes, async (prefix) => {
			for (const entry of await server.list(`${top}/${prefix}`)) {
				// These names become paths on this machine.
				if (/^\.{0,2}$|[/\\\0]/.test(entry.name))
					throw new UserError({
						message: `${top}/${prefix} has a file with a name that cannot be kept: ${entry.name}`,
					});
				found.push({ ...entry, name: prefix + entry.name });
			}
		});
		all.push(...found.sort((a, b) => (a.name < b.name ? -1 : 1)));
		prefixes = found.flatMap(({ kind, name }) => (kind === 'folder' ? `${name}/` : []));
	}
	return all;
}

const depthOf = (name: string): number => name.split('/').length;

/** The folders of each depth together, the outermost first. */
const byDepth = (folders: string[]): string[][] =>
	[...new Set(folders.map(depthOf))]
		.sort((a, b) => a - b)
		.map((depth) => folders.filter((name) => depthOf(name) === depth));

export async function upload(server: Server, top: string, files: Files, mode: number, step: () => void): Promise<void> {
	const above = [...files.keys()].flatMap((name) => [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index)));
	await server.makeFolder(top, mode);
	for (const folders of byDepth([...new Set(above)]))
		await forEach(folders, (name) => server.makeFolder(`${top}/${name}`, mode));
	await forEach(files, ([name, bytes]) => server.write(`${top}/${name}`, bytes, mode & 0o666).then(step));
}

export async function removeAll(server: Server, top: string): Promise<void> {
	const entries = await listAll(server, top);
	const named = (areFolders: boolean): string[] =>
		entries.filter(({ kind }) => (kind === 'folder') === areFolders).map(({ name }) => `${top}/${name}`);
	await forEach(named(false), (file) => server.removeFile(file));
	for (const folders of byDepth(named(true)).reverse()) await forEach(folders, (folder) => server.removeFolder(folder));
	await server.removeFolder(top);
}

/** Nothing, where the file is missing or is no whole JSON. */
export async function readJson(server: Server, file: string, skipping = ''): Promise<unknown> {
	if (!(await server.stat(file))) return undefined;
	const text = (await server.read(file)).toString();
	try {
		return JSON.parse(text.slice(skipping.length));
	} catch {
		return undefined;
	}
}

export const asJson = (value: unknown, start = ''): Buffer =>
	Buffer.from(`${start}${JSON.stringify(value, null, '\t')}\n`);
