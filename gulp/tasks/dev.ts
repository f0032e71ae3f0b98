import { serveTheme } from '../server/develop.ts';
import { watchTheme } from '../watch/session.ts';
import { projectTask } from './task.ts';
import type { BuildTasks, Task } from './types.ts';
import { untilInterrupted } from './until-interrupted.ts';

export const devTask = (build: BuildTasks): Task =>
	projectTask('dev', 'Build, serve with live reload, and watch.', (project) => {
		const work = project.config.dev.browserSync.live ? serveTheme : watchTheme;
		return untilInterrupted(build, (session) => work(project, session));
	});
