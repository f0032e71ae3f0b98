import { serveTheme } from '../server/develop.ts';
import { watchTheme } from '../watch/session.ts';
import { plainTask } from './task.ts';
import type { BuildTasks, Task } from './types.ts';
import { untilInterrupted } from './until-interrupted.ts';

export const devTask = (build: BuildTasks): Task =>
	plainTask('dev', 'Build, serve with live reload, and watch.', () =>
		untilInterrupted(build, (project, session) =>
			(project.config.dev.browserSync.live ? serveTheme : watchTheme)(project, session),
		),
	);
