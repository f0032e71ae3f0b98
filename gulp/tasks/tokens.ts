import { task } from './task.ts';

export const tokens = task('tokens', 'Check the references to theme.json, template parts and patterns.', async (run) =>
	(await import('../extensions/tokens/tokens.ts')).checkTokens(run),
);
