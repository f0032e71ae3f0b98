import { isDeepStrictEqual } from 'node:util';
import { isError, messageOf } from '../../disk/diagnostic.ts';
import { isWithin } from '../../disk/paths.ts';
import { attempt, type Run, type Work } from '../../engine/run.ts';

/**
 * Remembers what each step of the build read when it last ran. Asking the cache about every image takes time in a large
 * theme, so after an edit the steps that never read the file are not even asked.
 */
export class Dependencies {
	/** Grows whenever a step comes to read other files than before. */
	revision = 0;
	readonly #steps = new Map<Work, Pick<Run, 'reads' | 'folderReads'>>();

	files(): string[] {
		return [...this.#steps.values()].flatMap(({ reads }) => [...reads]);
	}

	folders(): string[] {
		return [...this.#steps.values()].flatMap(({ folderReads }) => [...folderReads]);
	}

	has(file: string): boolean {
		return [...this.#steps.values()].some(({ reads }) => reads.has(file));
	}

	/** Whether a step read one of the files, or a folder that holds one. */
	concerns(step: Work, files: string[]): boolean {
		const { reads, folderReads = [] } = this.#steps.get(step) ?? {};
		return files.some((file) => reads?.has(file) || [...folderReads].some((folder) => isWithin(folder, file)));
	}

	async perform(run: Run, step: Work): Promise<void> {
		const read = { reads: new Set<string>(), folderReads: new Set<string>() };
		try {
			await attempt({ ...run, ...read }, step);
		} catch (error) {
			// A bug of ours keeps its stack trace, but does not end the watch.
			run.diagnostics.push({ severity: 'error', message: (error as Error).stack ?? messageOf(error) });
		}
		// A job that fails may not get as far as the file that the user will fix.
		if (run.diagnostics.some(isError)) for (const file of this.#steps.get(step)?.reads ?? []) read.reads.add(file);
		if (!isDeepStrictEqual(read, this.#steps.get(step))) this.revision++;
		this.#steps.set(step, read);
	}
}
