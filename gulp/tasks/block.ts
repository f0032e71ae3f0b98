import { homeOf } from '../config/projects.ts';
import { relativePath } from '../disk/paths.ts';
import { task } from './task.ts';

export const block = task('block', 'Scaffold a block and register it: --name opening-hours.', async ({ project }) => {
	const { addBlock } = await import('../commands/block/block.ts');
	const { name, folder, others, isRegistered } = await addBlock(project);
	const shown = (file: string): string => relativePath(homeOf(project), file);
	console.log(`Wrote the block ${name} in ${shown(folder)}/.`);
	if (others.length > 0) console.log(`Set up blocks in ${others.map(shown).join(', ')}.`);
	if (others.length > 0 && project.kind === 'theme')
		console.log(
			'The theme directory refuses blocks in themes. If this one is not for it, set check.profile to "client".',
		);
	if (!isRegistered) console.log('This theme registers no blocks. Call register_block_type() on that folder.');
});
