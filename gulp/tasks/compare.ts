import { builtInTask } from './task.ts';

export const compare = builtInTask(
	'compare',
	'Show how the release looks different from the last zip, page by page.',
	async () => (await import('../extensions/compare/compare.ts')).compareExtension,
);
