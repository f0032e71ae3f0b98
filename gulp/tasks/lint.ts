import { task } from './task.ts';

export const lint = task('lint', 'Run stylelint, ESLint and PHPCS. --fix fixes.', async (run) =>
	(await import('../lint/lint.ts')).lintTheme(run),
);
