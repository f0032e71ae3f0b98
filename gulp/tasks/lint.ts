import { lintTheme } from '../lint/lint.ts';
import { task } from './task.ts';

export const lint = task('lint', 'Run stylelint, ESLint and PHPCS. --fix fixes.', lintTheme);
