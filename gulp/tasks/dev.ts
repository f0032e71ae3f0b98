import { serveTheme, watchTheme } from '../server/develop.ts';
import { projectTask } from './task.ts';
import { untilInterrupted } from './until-interrupted.ts';

export const dev = projectTask('dev', 'Build, serve with live reload, and watch.', (project) => {
	const work = project.config.dev.browserSync.live ? serveTheme : watchTheme;
	return untilInterrupted((session) => work(project, session));
});
