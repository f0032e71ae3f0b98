import { buildStyles } from '../pipelines/pipelines.ts';
import { task } from './task.ts';

export const styles = task('styles', 'Compile CSS and Sass, with an RTL stylesheet for each.', buildStyles);
