import { homeOf } from '../config/projects.ts';
import { relativePath } from '../disk/paths.ts';
import { task } from './task.ts';

export const plugin = task(
	'plugin',
	'Scaffold a plugin that is built with the theme: --name "Heron Core".',
	async (run) => {
		const { slug, folder } = await (await import('../commands/plugin.ts')).addPlugin(run);
		console.log(
			`Wrote the plugin in ${relativePath(homeOf(run.project), folder)}/, and listed it under "projects" in the config.`,
		);
		console.log(`Add to it with: gulp component --in ${slug} --name Events, or: gulp block --in ${slug} --name agenda`);
	},
);
