import type { Run } from '../engine/run.ts';
import { task } from './task.ts';

const verifyRelease = async (run: Run): Promise<void> => (await import('../verify/verify.ts')).verifyRelease(run);

export const visit = task('visit', 'Install the release in a fresh WordPress, and visit it.', verifyRelease);

export const visitIfAsked = task('visit, if --verify', 'The same, under --verify.', (run) =>
	run.project.flags.verify ? verifyRelease(run) : undefined,
);
