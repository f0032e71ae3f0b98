import { readFlags } from '../config/flags.ts';
import { withNearbyParent } from '../config/project.ts';
import { UserError } from '../disk/diagnostic.ts';
import { gulpTask } from './task.ts';
import type { Task } from './types.ts';
import { lastingTask } from './watch.ts';

export const serving = (build: Task): Task =>
	lastingTask(
		'dev',
		'Build, serve with live reload, and watch.',
		build,
		async (project, session) =>
			project.config.dev.browserSync.live
				? (await import('../dev/server/develop.ts')).serveTheme(project, session)
				: (await import('../dev/watch/session.ts')).watchTheme(project, session),
		withNearbyParent,
	);

/** `export *` never passes a default export on, so Gulp finds the default task by its display name. */
export const asDefault = (dev: Task): Task =>
	gulpTask(
		'default',
		'The same as dev.',
		async () => {
			const { flags } = await readFlags(process.argv.slice(2), process.env);
			const [word] = flags.words.filter((name) => name !== 'default');
			if (word === undefined) return dev();
			// In `gulp --prod bundle`, Gulp takes "bundle" for the value of the flag and finds no task.
			throw new UserError({
				message: `Gulp did not see the task "${word}".`,
				hint: `Put it before the flags: gulp ${word} --…`,
			});
		},
		true,
	);
