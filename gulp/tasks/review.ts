import { prepareRelease } from '../release/release.ts';
import { reviewRelease } from '../review/review.ts';
import { checkTokens } from '../tokens/tokens.ts';
import { task } from './task.ts';

export const review = task('review', 'Check the theme as it would ship.', async (run) => {
	await reviewRelease(run, await prepareRelease(run));
	await checkTokens(run);
});
