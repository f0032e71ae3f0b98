import type { Run } from '../engine/run.ts';
import { perform } from './graph.ts';
import { task } from './task.ts';
import type { Task } from './types.ts';

export const renaming = (check: Task): Task =>
	task('rename', "Write the release's names into the sources, and move the embedded site's data.", async (run) =>
		(await import('../commands/rename/rename.ts')).renameProject(run, (part: Run) =>
			perform({ ...part, isAlone: true }, check),
		),
	);
