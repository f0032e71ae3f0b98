import { plainTask } from './task.ts';
import type { BuildTasks, Task } from './types.ts';
import { untilInterrupted } from './until-interrupted.ts';

export const watchTask = (build: BuildTasks): Task =>
	plainTask('watch', 'Rebuild on every change.', () =>
		untilInterrupted(build, async (project, session) =>
			(await import('../dev/watch/session.ts')).watchTheme(project, session),
		),
	);
