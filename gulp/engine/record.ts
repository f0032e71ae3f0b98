// No pattern tells a built image or a copy from a file that was placed beside it. So a project may ask, in its
// .gitignore, for a second one that names each output.
import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { Paths } from '../config/paths.ts';
import { writeUserFiles } from '../disk/all-or-nothing.ts';
import { literalPattern } from '../disk/ignore-rules.ts';
import { isObject } from '../disk/json.ts';
import { entryAt, isFile, isWithin, relativePath, statOf } from '../disk/paths.ts';
import { writeWhole } from '../disk/write.ts';

export interface Recorded {
	task: string;
	hash: string;
	/** The file was there before us with the very bytes that we would write. It may be a user's, so `clean` spares it. */
	found?: boolean;
	/** What it was made from, as a path from the project, and the hash of that. An older record has neither. */
	source?: string;
	from?: string;
	/** For a copy, the id of the file that we wrote, from `fileIdOf`. */
	stamp?: string;
	/** Set until the file has been written: the entry that holds if it never is, or `null` for none. */
	before?: Recorded | null;
}

/** Tells the file that we wrote from one with the same bytes that was moved or copied over it. */
export function fileIdOf(file: string): string | undefined {
	const stats = statOf(file);
	return stats && `${stats.ino}:${stats.mtimeMs}`;
}

const FORMAT = 1;
const FIELDS = ['task', 'hash', 'found', 'source', 'from', 'stamp', 'before'] as const;

function readOutputs(file: string): [string, Recorded][] {
	try {
		const { format, outputs } = JSON.parse(readFileSync(file, 'utf8')) as { format: unknown; outputs: unknown };
		const entries = format === FORMAT && isObject(outputs) ? Object.entries(outputs) : [];
		return entries.filter((entry): entry is [string, Recorded] => isObject(entry[1]));
	} catch {
		return [];
	}
}

/** The files that we wrote, by absolute path: the only ones that we replace or delete. */
export class OutputRecord {
	readonly #paths: Paths;
	readonly #file: string;
	readonly #outputs: Map<string, Recorded>;
	#changed = false;

	constructor(paths: Paths) {
		this.#paths = paths;
		this.#file = path.join(paths.state, 'outputs.json');
		this.#outputs = new Map(readOutputs(this.#file).map(([file, entry]) => [path.resolve(paths.root, file), entry]));
	}

	has(file: string): boolean {
		return this.#outputs.has(file);
	}

	get(file: string): Recorded | undefined {
		return this.#outputs.get(file);
	}

	/** The files of one task, or of all. */
	files(task?: string): string[] {
		return [...this.#outputs].filter(([, entry]) => !task || entry.task === task).map(([file]) => file);
	}

	set(file: string, entry: Recorded): void {
		const old = this.#outputs.get(file);
		this.#changed ||= FIELDS.some((field) => old?.[field] !== entry[field]);
		this.#outputs.set(file, entry);
	}

	forget(file: string): void {
		this.#changed = this.#outputs.delete(file) || this.#changed;
	}

	/** After writing was cut short, looks which of the announced files were written, and takes the others back. */
	settle(hashOf: (file: string) => string): void {
		for (const [file, { before, ...entry }] of this.#outputs) {
			if (before === undefined) continue;
			const stamp = entry.from === entry.hash ? fileIdOf(file) : undefined;
			if (hashOf(file) === entry.hash) this.set(file, { ...entry, stamp });
			else if (before) this.set(file, before);
			else this.forget(file);
		}
	}

	save(): void {
		if (!this.#changed) return;
		const outputs = Object.fromEntries(
			[...this.#outputs].map(([file, entry]) => [relativePath(this.#paths.root, file), entry]),
		);
		writeWhole(this.#paths.state, this.#file, JSON.stringify({ format: FORMAT, outputs }));
		this.#changed = false;
	}
}

export const IGNORE_LIST_REQUEST = '# Themewright lists what it builds in this file:';

const HEADER = '# Written by Themewright on every build. Your own rules go in the .gitignore of the project.';

const linesOf = (file: string): string[] => (isFile(file) ? readFileSync(file, 'utf8').split(/\r?\n/) : []);

export function updateIgnoreList({ root }: Paths, outputs: string[]): void {
	const rules = linesOf(path.join(root, '.gitignore'));
	const named = rules[rules.indexOf(IGNORE_LIST_REQUEST) + 1];
	if (!rules.includes(IGNORE_LIST_REQUEST) || !named?.endsWith('/.gitignore')) return;
	const file = path.join(root, named);
	const present = linesOf(file);
	if (!isWithin(root, file) || (present.length > 0 && present[0] !== HEADER)) return;
	const folder = path.dirname(file);
	const patterns = outputs
		.filter((output) => isWithin(folder, output) && !/[\r\n]/.test(output))
		.map((output) => `/${literalPattern(relativePath(folder, output))}`)
		.sort();
	// What someone has added below the list stays.
	const added = present.slice(present.indexOf('') + 1).filter(Boolean);
	const text = [HEADER, ...patterns, '', ...added, ''].join('\n');
	if (patterns.length + added.length === 0 && !entryAt(file)?.isSymbolicLink()) rmSync(file, { force: true });
	else if (text !== present.join('\n')) writeUserFiles([[file, text]]);
}
