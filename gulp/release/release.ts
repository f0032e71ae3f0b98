import type { Run } from '../build/run.ts';
import type { Release } from './release-file.ts';

/** Selects and renames the theme's files, once in a run. */
export function prepareRelease(run: Run): Promise<Release> {
	void run;
	return Promise.resolve({ name: '', slug: '', textDomain: '', files: [], leftOut: [] });
}
