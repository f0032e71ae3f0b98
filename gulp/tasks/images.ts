import { buildImages } from '../pipelines/images/images.ts';
import { task } from './task.ts';

export const images = task('images', 'Optimise images.', buildImages);
