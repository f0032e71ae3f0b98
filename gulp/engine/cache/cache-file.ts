import { readFileSync } from 'node:fs';
import path from 'node:path';
import { hashOf } from '../../disk/hash.ts';
import { packageManifest } from '../../disk/installation.ts';
import { writeWhole } from '../../disk/write.ts';

export const cacheFolder = (state: string): string => path.join(state, 'cache');

const fileOf = (state: string, name: string): string => path.join(cacheFolder(state), `${name}.cache`);

/** The first line says which version wrote the file, and lets any damage to the rest be seen. */
const firstLine = (json: string): string => `themewright ${packageManifest().version} ${hashOf(json)}`;

/** A JSON value from the cache. One that is missing, damaged or another version's is as good as none. */
export function readCacheFile<Value>(state: string, name: string): Value | undefined {
	try {
		const [first, json = ''] = readFileSync(fileOf(state, name), 'utf8').split('\n', 2);
		return first === firstLine(json) ? (JSON.parse(json) as Value) : undefined;
	} catch {
		return undefined;
	}
}

export function writeCacheFile(state: string, name: string, value: unknown): void {
	const json = JSON.stringify(value);
	writeWhole(state, fileOf(state, name), `${firstLine(json)}\n${json}\n`);
}
