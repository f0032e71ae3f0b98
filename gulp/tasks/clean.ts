import { rmSync } from 'node:fs';
import { cacheFolder } from '../engine/cache.ts';
import { removeOutputs } from '../engine/ownership.ts';
import { recoverRecord } from '../pipelines/pipelines.ts';
import { task } from './task.ts';

export const clean = task(
	'clean',
	'Remove what Themewright built, and its cache. The embedded site stays.',
	async (run) => {
		const { cleanRelease } = await import('../release/clean.ts');
		const { paths } = run.project;
		recoverRecord(run);
		await cleanRelease(run);
		await removeOutputs(run, run.record.files());
		run.fingerprints.forgetAll();
		rmSync(cacheFolder(paths.state), { recursive: true, force: true });
		if (run.removed.length === 0) run.summary.push('Nothing to remove.');
	},
);
