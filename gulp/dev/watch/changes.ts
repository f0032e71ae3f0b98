import path from 'node:path';
import { statOf } from '../../disk/paths.ts';

/** What happened to files between two rebuilds. */
export interface Changes {
	edited: string[];
	added: string[];
	removed: string[];
}

export const filesOf = ({ edited, added, removed }: Changes): string[] => [...edited, ...added, ...removed];

/** Just over the tick of a file's clock: a job that starts sooner after a save is not cached. */
const AFTER_A_SAVE_MS = 12;
/** For what looks unfinished: a branch switch, or an editor that has moved or emptied a file and not yet written it. */
const AFTER_MORE_MS = 120;
const MOST_FILES_IN_A_SAVE = 6;
/** Something that writes without a pause must not hold back rebuilds for ever. */
const LONGEST_WAIT_MS = 3000;

/** Gathers a watcher's events, and says when they have settled and what they come to. */
export class ChangeCollector {
	/** The files that are there, as far as we have been told. */
	readonly known = new Set<string>();
	readonly #touched = new Set<string>();
	readonly #onSettled: () => void;
	#timer: NodeJS.Timeout | undefined;
	#since = 0;

	constructor(onSettled: () => void) {
		this.#onSettled = onSettled;
	}

	get hasSettled(): boolean {
		return this.#touched.size > 0 && !this.#timer;
	}

	add(file: string): void {
		this.#touched.add(file);
		if (!this.#timer) this.#since = Date.now();
		else if (Date.now() - this.#since > LONGEST_WAIT_MS) return;
		if (this.#touched.size > MOST_FILES_IN_A_SAVE) return this.#after(AFTER_MORE_MS, this.#onSettled);
		this.#after(AFTER_A_SAVE_MS, () => {
			const isMidSave = [...this.#touched].some((touched) => this.known.has(touched) && !statOf(touched)?.size);
			if (isMidSave) this.#after(AFTER_MORE_MS, this.#onSettled);
			else this.#onSettled();
		});
	}

	/** The changes since the last call. A file that came and went, such as an editor's temporary one, is none. */
	take(): Changes {
		const changes: Changes = { edited: [], added: [], removed: [] };
		for (const file of this.#touched) {
			if (statOf(file)?.isFile()) changes[this.known.has(file) ? 'edited' : 'added'].push(file);
			else if (this.known.delete(file)) changes.removed.push(file);
			else changes.removed.push(...this.#forgetMissingIn(file));
		}
		for (const file of changes.added) this.known.add(file);
		this.#touched.clear();
		return changes;
	}

	stop(): void {
		clearTimeout(this.#timer);
	}

	#after(delay: number, action: () => void): void {
		clearTimeout(this.#timer);
		const timer = setTimeout(() => {
			// After a busy stretch, timers fire before the events that came meanwhile are read.
			setImmediate(() => {
				if (this.#timer !== timer) return;
				this.#timer = undefined;
				action();
			});
		}, delay);
		this.#timer = timer;
	}

	/** A folder that is moved away gives one event, and none for the files in it. */
	#forgetMissingIn(folder: string): string[] {
		const prefix = folder + path.sep;
		return [...this.known].filter((file) => file.startsWith(prefix) && !statOf(file) && this.known.delete(file));
	}
}
