import { isDeepStrictEqual } from 'node:util';
import { attempt, type Run, type Work } from '../run/run.ts';
import { copyFiles } from '../pipelines/files/files.ts';
import { buildStyles } from '../pipelines/styles/styles.ts';
import { buildPot } from '../i18n/pot.ts';
import { buildTranslations } from '../i18n/translations.ts';
import { buildImages } from '../pipelines/images/images.ts';
import { buildScripts } from '../pipelines/scripts/scripts.ts';
import { isError, messageOf } from '../project/diagnostic.ts';

export const ASSET_STEPS: Work[] = [buildStyles, buildScripts, buildImages, copyFiles];

async function buildLanguages(run: Run): Promise<void> {
	await attempt(run, buildPot);
	await buildTranslations(run);
}

export const LANGUAGE_STEPS: Work[] = [buildLanguages];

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

	/** Those of these steps that read one of the files. */
	readers(steps: Work[], files: string[]): Work[] {
		return steps.filter((step) => files.some((file) => this.#steps.get(step)?.reads.has(file)));
	}

	async perform(run: Run, steps: Work[]): Promise<void> {
		const performOne = async (step: Work): Promise<void> => {
			const read = { reads: new Set<string>(), folderReads: new Set<string>() };
			try {
				await attempt({ ...run, ...read }, step);
			} catch (error) {
				// A bug of ours keeps its stack trace, but does not end the watch.
				run.diagnostics.push({ severity: 'error', message: (error as Error).stack ?? messageOf(error) });
			}
			// A unit that fails may not get as far as the file whose mending it waits for.
			if (run.diagnostics.some(isError)) for (const file of this.#steps.get(step)?.reads ?? []) read.reads.add(file);
			if (!isDeepStrictEqual(read, this.#steps.get(step))) this.revision++;
			this.#steps.set(step, read);
		};
		await Promise.all(steps.map(performOne));
	}
}
