import { task } from './task.ts';

export const zip = task('zip', 'Write the zip.', async (run) => (await import('../release/zip.ts')).zipRelease(run));
