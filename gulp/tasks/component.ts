import { homeOf } from '../config/projects.ts';
import { relativePath } from '../disk/paths.ts';
import { task } from './task.ts';

export const component = task(
	'component',
	'Scaffold a PHP component and register it: --name Archive_Content.',
	async ({ project }) => {
		const { addComponent } = await import('../commands/component.ts');
		const { file, list } = addComponent(project);
		const root = homeOf(project);
		console.log(`Wrote ${relativePath(root, file)} and registered it in ${relativePath(root, list)}.`);
	},
);
