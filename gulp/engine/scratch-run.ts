import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Project } from '../config/project.ts';
import { openRun, type Run } from './run.ts';

/** Gives `work` a run whose cache and record are in a temporary folder, so that its jobs leave nothing in the project. */
export async function withScratchRun(project: Project, work: (run: Run) => Promise<unknown>): Promise<void> {
	const state = mkdtempSync(path.join(tmpdir(), 'themewright-trial-'));
	let run: Run | undefined;
	try {
		await work((run = await openRun({ ...project, paths: { ...project.paths, state } })));
	} finally {
		// Closing the run would update the project's list of ignored outputs.
		for (const end of run?.onClose ?? []) end();
		rmSync(state, { recursive: true, force: true });
	}
}
