import { builtInTask } from './task.ts';

export const deploy = builtInTask(
	'deploy',
	'Send a production release to a site of the config: --to staging.',
	async () => (await import('../extensions/deploy/deploy.ts')).deployExtension,
);
