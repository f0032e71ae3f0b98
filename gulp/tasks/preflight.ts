import { task } from './task.ts';

export const preflight = task(
	'preflight',
	'Refuse names and paths that cannot be released, before anything is written.',
	async (run) => (await import('../release/preflight.ts')).checkReleaseSettings(run),
);
