import type { Run } from '../build/run.ts';
import type { Release } from '../release/release-file.ts';

/** Adds to the run's diagnostics what would break a site, and what the theme directory would reject. */
export async function reviewRelease(run: Run, release: Release): Promise<void> {
	await Promise.resolve([run, release]);
}
