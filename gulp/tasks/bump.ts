import { task } from './task.ts';

export const bump = task(
	'bump',
	'Set the version wherever the project states it: --to 1.2.0, or --to minor.',
	async (run) => (await import('../commands/bump.ts')).bumpVersion(run),
);
