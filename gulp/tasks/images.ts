import { buildImages } from '../pipelines/pipelines.ts';
import { task } from './task.ts';

export const images = task('images', 'Optimise images.', buildImages);
