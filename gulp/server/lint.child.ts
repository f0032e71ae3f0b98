// Lints files for `watch`, and keeps the linters loaded from one save to the next.
import { constants, setPriority } from 'node:os';
import { lintFiles } from '../lint/lint.ts';
import { messageOf, UserError, type Diagnostic } from '../project/diagnostic.ts';
import type { LintRequest } from './background-lint.ts';

const failure = (error: unknown): Diagnostic[] =>
	error instanceof UserError
		? error.diagnostics
		: [{ severity: 'warning', message: `Linting failed: ${messageOf(error)}` }];

setPriority(constants.priority.PRIORITY_LOW);
process.once('disconnect', () => process.exit());
process.on('message', ({ project, files }: LintRequest) => {
	void lintFiles(project, files)
		.catch(failure)
		.then((findings) => process.connected && process.send?.(findings));
});
