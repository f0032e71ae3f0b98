import { task } from './task.ts';

export const pull = task(
	'pull',
	"Write what was saved in the embedded site's Site Editor into the theme's sources.",
	async (run) => (await import('../commands/pull/pull.ts')).pullFromSite(run),
);
