// Builds a config that is not written yet. Jobs write only to their cache, and that is in a scratch folder, so nothing
// in the project changes.
import { loadProject } from '../config/project.ts';
import type { UserConfig } from '../config/schema.ts';
import { type Diagnostic, diagnosticsOf, isError } from '../disk/diagnostic.ts';
import { relativePath } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { runJobs } from '../engine/run-jobs.ts';
import type { Run } from '../engine/run.ts';
import { withScratchRun } from '../engine/scratch-run.ts';
import { TYPES } from '../pipelines/pipelines.ts';

/** Its paths start at the theme. */
export interface TrialBuild {
	/** The text of each stylesheet, script and .asset.php. */
	files: Map<string, string>;
	/** The first error of each entry that failed, by its first source. One of the config itself has the source "". */
	errors: Map<string, Diagnostic>;
}

const COMPILERS = ['styles', 'scripts', 'modules', 'blocks'] as const;

async function buildType(run: Run, type: (typeof COMPILERS)[number], { files, errors }: TrialBuild): Promise<void> {
	const { paths, pipelines } = run.project;
	const { plan, task } = TYPES[type];
	const { jobs, close } = await plan(
		run,
		pipelines.filter((one) => one.type === type),
	);
	const shown = run.progress.start(task, jobs.length);
	const progress = { ...run.progress, start: () => ({ step: shown.step, end: () => undefined }) };
	try {
		for (const job of jobs) {
			const diagnostics: Diagnostic[] = [];
			const [result] = await runJobs({ ...run, diagnostics, progress }, { name: task }, [job]);
			const error = diagnostics.find(isError);
			if (error) errors.set(relativePath(paths.theme, job.source), error);
			for (const { path: file, stored, shared } of result?.outputs ?? []) {
				const name = relativePath(paths.theme, file);
				if (files.has(name) && !shared)
					errors.set('', { severity: 'error', message: `Two entries would be built to ${name}.` });
				if (/\.(css|m?js|asset\.php)$/.test(file)) files.set(name, readText(stored));
			}
		}
	} finally {
		shown.end();
		close?.();
	}
}

/** It runs our own compilers, and never a `command`. */
export async function trialBuild(root: string, config: UserConfig): Promise<TrialBuild> {
	const trial: TrialBuild = { files: new Map(), errors: new Map() };
	const diagnostics: Diagnostic[] = [];
	const note = (error: unknown): unknown => diagnostics.push(...diagnosticsOf(error));
	const buildAll = (run: Run): Promise<unknown> =>
		Promise.all(COMPILERS.map((type) => buildType({ ...run, diagnostics }, type, trial).catch(note)));
	await loadProject({ root, args: ['--prod'], config })
		.then((project) => withScratchRun(project, buildAll))
		.catch(note);
	const error = diagnostics.find(isError);
	if (error) trial.errors.set('', error);
	return trial;
}
