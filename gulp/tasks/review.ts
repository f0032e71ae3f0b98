import { task } from './task.ts';

export const review = task('review', 'Check the theme as it would ship.', async (run) => {
	const { prepareRelease } = await import('../release/release.ts');
	const { checkRelease } = await import('../checks/checks.ts');
	const { checkTokens } = await import('../extensions/tokens/tokens.ts');
	await checkRelease(run, await prepareRelease(run));
	await checkTokens(run);
});
