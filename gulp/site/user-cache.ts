// The cache that all of a user's projects share. A folder in it is either complete or absent.
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, realpath, rename, rm, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import { hashOf } from '../disk/hash.ts';
import { patiently } from '../disk/write.ts';

/** What an installation needs from its caller. */
export interface Installer {
	env: Readonly<NodeJS.ProcessEnv>;
	/** Called at the start of each slow step. */
	onProgress?: (message: string) => void;
	signal?: AbortSignal;
}

const UNFINISHED = '.unfinished-';
const DAY = 24 * 60 * 60 * 1000;

/** Where the parts that all of a user's projects share are kept. */
export function userCache(env: Installer['env']): string {
	if (env.THEMEWRIGHT_CACHE) return path.resolve(env.THEMEWRIGHT_CACHE);
	if (env.XDG_CACHE_HOME) return path.join(env.XDG_CACHE_HOME, 'themewright');
	if (process.platform === 'win32' && env.LOCALAPPDATA) return path.join(env.LOCALAPPDATA, 'themewright', 'Cache');
	return path.join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache', 'themewright');
}

/** Removes what killed installs left behind. A recent folder may belong to an install that is still running. */
async function sweep(cache: string): Promise<void> {
	for (const name of await readdir(cache)) {
		if (!name.startsWith(UNFINISHED)) continue;
		const folder = path.join(cache, name);
		const stats = await stat(folder).catch(() => undefined);
		if (stats && Date.now() - stats.mtimeMs > DAY) await rm(folder, { recursive: true, force: true });
	}
}

/** A new folder in the cache, for the caller to remove. If the caller is killed, a later run does. */
export async function scratchInCache({ env }: Installer): Promise<string> {
	const cache = userCache(env);
	await mkdir(cache, { recursive: true });
	await sweep(cache);
	return realpath(await mkdtemp(path.join(cache, UNFINISHED)));
}

/** A folder name that changes whenever `identity` does. */
export const cacheName = (label: string, identity: string | Buffer): string =>
	`${label}-${hashOf(identity).slice(0, 12)}`;

/**
 * The cached folder of this name. If there is none, `install` makes it inside a scratch folder and returns its path.
 * It then appears by one rename, so it is whole or absent, and of two processes that race the first one wins.
 */
export async function installOnce(
	name: string,
	{ env }: Installer,
	install: (scratch: string) => Promise<string>,
): Promise<string> {
	const folder = path.join(userCache(env), name);
	if (existsSync(folder)) return folder;

	const scratch = await scratchInCache({ env });
	try {
		const made = await install(scratch);
		// A virus scanner takes its time over thousands of new files.
		await patiently(async () => existsSync(folder) || rename(made, folder), 30);
	} catch (error) {
		if (!existsSync(folder)) throw error;
	} finally {
		await rm(scratch, { recursive: true, force: true, maxRetries: 5 });
	}
	return folder;
}
