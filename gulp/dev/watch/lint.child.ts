// Lints files for `watch`, and keeps the linters loaded from one save to the next.
import { constants, setPriority } from 'node:os';
import { type Diagnostic, isError, messageOf, UserError } from '../../disk/diagnostic.ts';
import { answerJobs } from '../../engine/child.ts';
import { lintFiles } from '../../lint/lint.ts';
import type { LintRequest } from './background-lint.ts';

const failure = (error: unknown): Diagnostic[] =>
	error instanceof UserError
		? error.diagnostics
		: [{ severity: 'warning', message: `Linting failed: ${messageOf(error)}` }];

/** In `watch`, "error" means that the build is broken. */
const asWarning = (finding: Diagnostic): Diagnostic =>
	isError(finding) ? { ...finding, severity: 'warning' } : finding;

setPriority(constants.priority.PRIORITY_LOW);
answerJobs(async ({ project, files }: LintRequest) => (await lintFiles(project, files).catch(failure)).map(asWarning));
