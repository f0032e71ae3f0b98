import type { Stats } from 'node:fs';
import { hashOfFile } from '../disk/hash.ts';
import { LIMITS } from '../disk/limits.ts';
import { statOf } from '../disk/paths.ts';
import { readCacheFile, writeCacheFile } from './cache.ts';

export const MISSING = 'missing';
const NOT_A_FILE = 'folder';
const TOO_LARGE = 'too large';
const MAX_REMEMBERED = 100_000;

/** Whether a file may have changed since a time. File times are coarse: by a kernel tick, or two seconds on FAT. */
export const touchedSince = ({ ctimeMs }: Stats, time: number): boolean =>
	ctimeMs + (ctimeMs % 1000 === 0 ? 2000 : 10) >= time;

/** Content hashes of files, remembered between runs so that an untouched file costs one stat. */
export class Fingerprints {
	readonly #state: string;
	readonly #known: Map<string, [fileId: string, hash: string]>;
	readonly #seen = new Map<string, { hash: string; since: number }>();
	#changed = false;
	#ofTheMoment: Map<string, string> | undefined;

	constructor(state: string, remember: boolean) {
		this.#state = state;
		this.#known = new Map(remember ? readCacheFile<[string, [string, string]][]>(state, 'fingerprints') : []);
	}

	/** The hash of a file's bytes, or a word for a path that is missing, a folder, or too large to use. */
	hash(file: string): string {
		const hash = this.#ofTheMoment?.get(file) ?? this.#look(file);
		this.#ofTheMoment?.set(file, hash);
		return hash;
	}

	/** Does work that neither waits nor writes, and looks at each file only once during it. */
	atOnce<Value>(work: () => Value): Value {
		this.#ofTheMoment = new Map();
		try {
			return work();
		} finally {
			this.#ofTheMoment = undefined;
		}
	}

	#look(file: string): string {
		const stats = statOf(file);
		if (!stats?.isFile()) return stats ? NOT_A_FILE : MISSING;
		if (stats.size > LIMITS.fileBytes) return TOO_LARGE;
		const hash = this.#hashOf(file, stats);
		if (this.#seen.get(file)?.hash !== hash) this.#seen.set(file, { hash, since: performance.now() });
		return hash;
	}

	/** Whether a file's latest hash had been taken by a moment of `performance.now()`. */
	knownAt(file: string, moment: number): boolean {
		return (this.#seen.get(file)?.since ?? Infinity) <= moment;
	}

	#hashOf(file: string, stats: Stats): string {
		// The change time gives away an edit whose size is the same and whose mtime was put back.
		const fileId = `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}:${stats.ino}`;
		const [knownId, knownHash = ''] = this.#known.get(file) ?? [];
		if (knownId === fileId) return knownHash;
		const started = Date.now();
		const hash = hashOfFile(file, stats.size);
		// A file written within this tick could change again and keep its id.
		if (!touchedSince(stats, started)) {
			this.#known.set(file, [fileId, hash]);
			this.#changed = true;
		}
		return hash;
	}

	forgetAll(): void {
		this.#known.clear();
		this.#changed = false;
	}

	save(): void {
		if (!this.#changed) return;
		const crowded = this.#known.size > Math.min(MAX_REMEMBERED, 4 * this.#seen.size + 5000);
		const kept = [...this.#known].filter(([file]) => !crowded || this.#seen.has(file) || statOf(file));
		writeCacheFile(this.#state, 'fingerprints', kept.slice(-MAX_REMEMBERED));
	}
}
