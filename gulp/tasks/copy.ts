import { copyFiles } from '../pipelines/pipelines.ts';
import { task } from './task.ts';

export const copy = task('copy', 'Copy fonts and ready-made files, through their plugins if any.', copyFiles);
