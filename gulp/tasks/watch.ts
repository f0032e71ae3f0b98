import { watchTheme } from '../watch/session.ts';
import { projectTask } from './task.ts';
import type { BuildTasks, Task } from './types.ts';
import { untilInterrupted } from './until-interrupted.ts';

export const watchTask = (build: BuildTasks): Task =>
	projectTask('watch', 'Rebuild on every change.', (project) =>
		untilInterrupted(build, (session) => watchTheme(project, session)),
	);
