import type { Run } from '../build/run.ts';
import type { Diagnostic } from '../project/diagnostic.ts';
import type { Project } from '../project/project.ts';

export async function lintTheme(run: Run): Promise<void> {
	await Promise.resolve(run);
}

/** The findings for some changed files, for `watch`. A linter that is not installed finds nothing. */
export function lintFiles(project: Project, files: readonly string[]): Promise<Diagnostic[]> {
	void [project, files];
	return Promise.resolve([]);
}
