import { parseFlags } from '../config/flags.ts';
import { UserError } from '../disk/diagnostic.ts';
import { plainTask } from './task.ts';
import type { Task } from './types.ts';

/** `export *` never passes a default export on, so Gulp finds the default task by its display name. */
export const asDefault = (dev: Task): Task =>
	plainTask('default', 'The same as dev.', async () => {
		const flags = await parseFlags(process.argv.slice(2), process.env);
		const [word] = flags.words.filter((name) => name !== 'default');
		if (word === undefined) return dev();
		// In `gulp --prod bundle`, Gulp takes "bundle" for the value of the flag and finds no task.
		throw new UserError({
			message: `Gulp did not see the task "${word}".`,
			hint: `Put it before the flags: gulp ${word} --…`,
		});
	});
