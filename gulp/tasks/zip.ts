import { zipRelease } from '../release/zip.ts';
import { task } from './task.ts';

export const zip = task('zip', 'Write the zip.', zipRelease);
