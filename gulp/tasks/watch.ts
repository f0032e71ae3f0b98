import { watchTheme } from '../server/develop.ts';
import { projectTask } from './task.ts';
import { untilInterrupted } from './until-interrupted.ts';

export const watch = projectTask('watch', 'Rebuild on every change.', (project) =>
	untilInterrupted((session) => watchTheme(project, session)),
);
