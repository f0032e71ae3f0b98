import { buildStyles } from '../pipelines/pipelines.ts';
import { task } from './task.ts';

export const styles = task('styles', 'Compile CSS and Sass, with a right-to-left twin of each sheet.', buildStyles);
