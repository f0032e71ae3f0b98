import { verifyRelease } from '../verify/verify.ts';
import { task } from './task.ts';

export const visit = task('visit', 'Install the release in a fresh WordPress, and visit it.', verifyRelease);

export const visitIfAsked = task('visit, if --verify', 'The same, under --verify.', (run) =>
	run.project.flags.verify ? verifyRelease(run) : undefined,
);
