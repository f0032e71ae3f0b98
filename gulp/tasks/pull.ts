import { activeTheme, allProjects } from '../config/projects.ts';
import { attempt } from '../engine/run.ts';
import { task } from './task.ts';

export const pull = task(
	'pull',
	"Write what was saved in the embedded site's Site Editor into the theme's sources.",
	async (run) => {
		const { pullFromSite } = await import('../commands/pull/pull.ts');
		// Of several projects, the work belongs to the theme that the site shows.
		const active = activeTheme(allProjects(run.lead));
		if (!active || active === run.project || run.project.flags.only) return pullFromSite(run);
		await run.openProjects();
		await attempt(run.projects.find(({ project }) => project === active) ?? run, pullFromSite);
	},
);
