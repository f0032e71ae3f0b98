import { plainTask } from './task.ts';
import type { BuildTasks, Task } from './types.ts';
import { untilInterrupted } from './until-interrupted.ts';

export const devTask = (build: BuildTasks): Task =>
	plainTask('dev', 'Build, serve with live reload, and watch.', () =>
		untilInterrupted(build, async (project, session) =>
			project.config.dev.browserSync.live
				? (await import('../dev/server/develop.ts')).serveTheme(project, session)
				: (await import('../dev/watch/session.ts')).watchTheme(project, session),
		),
	);
