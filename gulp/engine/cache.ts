import { readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import { packageManifest } from '../disk/installation.ts';
import { statOf } from '../disk/paths.ts';
import { writeWhole } from '../disk/write.ts';
import type { BuiltFile } from './job.ts';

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

/** One result of a job. Its paths are relative to the project, so the cache works wherever it is restored. */
export interface Entry {
	/** The hash of the job's settings and of the tools. */
	key: string;
	/** The project that its outputs are signed for, if any is signed. */
	signer?: string;
	reads: [file: string, hash: string][];
	/** Those of the reads whose contents go into the outputs. Left out where that is only the job's source. */
	inputs?: string[];
	folders: [folder: string, glob: string, hash: string][];
	/** `stored` is empty where the bytes are among the cache's own. */
	outputs: BuiltFile[];
	diagnostics: Diagnostic[];
	data?: unknown;
}

interface Slot {
	day: number;
	/** Newest first. */
	entries: Entry[];
}

/** Enough for a development result, a production result and an undo. */
const ENTRIES_PER_JOB = 3;
const DAYS_KEPT = 30;
const MAX_STORED_BYTES = 512 * 1024 * 1024;

const today = (): number => Math.floor(Date.now() / 86_400_000);

/** The results of jobs, in a file for each namespace so that a task reads only its own, and their bytes by hash. */
export class Cache {
	readonly #state: string;
	readonly #files: string;
	readonly #remember: boolean;
	readonly #namespaces = new Map<string, Map<string, Slot>>();
	readonly #changed = new Set<string>();
	readonly #evicted = new Set<string>();
	#grew = false;

	constructor(state: string, remember: boolean) {
		this.#state = state;
		this.#files = path.join(cacheFolder(state), 'files');
		this.#remember = remember;
	}

	#namespace(name: string): Map<string, Slot> {
		const known = this.#namespaces.get(name);
		if (known) return known;
		const namespace = new Map(this.#remember ? readCacheFile<[string, Slot][]>(this.#state, `units-${name}`) : []);
		this.#namespaces.set(name, namespace);
		return namespace;
	}

	isEmpty(namespace: string): boolean {
		return this.#namespace(namespace).size === 0;
	}

	entries(namespace: string, id: string): Entry[] {
		const slot = this.#namespace(namespace).get(id);
		// Renewed weekly, not daily, so that a run with nothing to do seldom writes.
		if (slot && slot.day + 7 < today()) {
			slot.day = today();
			this.#changed.add(namespace);
		}
		return slot?.entries ?? [];
	}

	add(namespace: string, id: string, entry: Entry): void {
		const entries = [entry, ...this.entries(namespace, id)];
		// An older result under the same settings goes before the only result under others.
		const spare = entries.findLastIndex(({ key }, index) => entries.findIndex((other) => other.key === key) < index);
		if (entries.length > ENTRIES_PER_JOB) entries.splice(spare, 1).forEach((old) => this.#evict(old));
		this.#namespace(namespace).set(id, { day: today(), entries });
		this.#changed.add(namespace);
	}

	#evict({ outputs }: Entry): void {
		for (const { hash } of outputs) this.#evicted.add(hash);
	}

	fileFor(hash: string): string {
		return this.#files + path.sep + hash;
	}

	store(hash: string, contents: Buffer): void {
		writeWhole(this.#state, this.fileFor(hash), contents);
		this.#grew = true;
	}

	save(maxBytes = MAX_STORED_BYTES): void {
		for (const name of this.#changed) {
			const slots = [...this.#namespace(name)];
			const isRecent = ([, { day }]: [string, Slot]): boolean => day + DAYS_KEPT >= today();
			for (const slot of slots) if (!isRecent(slot)) slot[1].entries.forEach((old) => this.#evict(old));
			writeCacheFile(this.#state, `units-${name}`, slots.filter(isRecent));
		}
		for (const namespace of this.#evicted.size > 0 ? this.#namespaces.values() : []) {
			for (const { day, entries } of namespace.values()) {
				if (day + DAYS_KEPT < today()) continue;
				for (const { outputs } of entries) for (const { hash } of outputs) this.#evicted.delete(hash);
			}
		}
		for (const hash of this.#evicted) rmSync(this.fileFor(hash), { force: true });
		if (this.#grew) this.#trim(maxBytes);
	}

	/** Drops the oldest stored bytes past the limit. A job whose bytes are gone is simply done again. */
	#trim(maxBytes: number): void {
		const files = readdirSync(this.#files).map((name) => ({
			file: this.fileFor(name),
			stats: statOf(this.fileFor(name)),
		}));
		files.sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0));
		let total = 0;
		for (const { file, stats } of files) {
			total += stats?.size ?? 0;
			if (total > maxBytes) rmSync(file, { force: true });
		}
	}
}
