import type { Run } from '../build/run.ts';
import type { ReleaseFile, Renaming } from '../release/release-file.ts';

/**
 * Takes the release's files in the languages folder, not yet renamed in path or content, and returns those that ship
 * in their place. `others` are the files that it knows nothing about, which are renamed like any other.
 */
export function releaseCatalogues(
	run: Run,
	files: ReleaseFile[],
	renaming: Renaming,
): Promise<{ catalogues: ReleaseFile[]; others: ReleaseFile[] }> {
	void [run, renaming];
	return Promise.resolve({ catalogues: [], others: files });
}
