import { watchTheme } from '../watch/session.ts';
import { plainTask } from './task.ts';
import type { BuildTasks, Task } from './types.ts';
import { untilInterrupted } from './until-interrupted.ts';

export const watchTask = (build: BuildTasks): Task =>
	plainTask('watch', 'Rebuild on every change.', () => untilInterrupted(build, watchTheme));
