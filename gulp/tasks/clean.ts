import { rmSync } from 'node:fs';
import { cacheFolder } from '../engine/cache.ts';
import type { Run } from '../engine/run.ts';
import { cleanOutputs } from '../pipelines/pipelines.ts';
import { eachProject } from './graph.ts';
import { task } from './task.ts';

export const clean = task(
	'clean',
	'Remove what Themewright built, and its cache. The embedded site stays.',
	eachProject(async (run: Run) => {
		const { cleanRelease } = await import('../release/clean.ts');
		const { paths } = run.project;
		await cleanRelease(run);
		await cleanOutputs(run);
		run.fingerprints.forgetAll();
		rmSync(cacheFolder(paths.state), { recursive: true, force: true });
		if (run.removed.length === 0) run.summary.push('Nothing to remove.');
	}),
);
