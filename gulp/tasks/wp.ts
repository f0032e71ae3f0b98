import { UsageError } from '../config/flags.ts';
import { bodies } from './graph.ts';
import { currentProject, TaskFailure } from './session.ts';
import { gulpTask, replacementFor, runAlone, runHooks } from './task.ts';

/** Splits at spaces outside quotes, as a shell does. A backslash escapes only a quote or a space, so Windows paths stay whole. */
export function splitArguments(line: string): string[] {
	const part = /'([^']*)'|"((?:\\"|[^"])*)"|\\(["' ])|([^\s"'])/g;
	const word = new RegExp(`(?:${part.source})+`, 'g');
	if (line.replace(word, '').trim()) throw new UsageError({ message: '--run has a quote that is not closed.' });
	return (line.match(word) ?? []).map((found) =>
		found.replace(
			part,
			(_, single?: string, double?: string, escaped?: string, plain?: string) =>
				single ?? double?.replaceAll('\\"', '"') ?? escaped ?? plain ?? '',
		),
	);
}

// It holds no run, since a command may last for hours while `dev` rebuilds. Extensions can still come before and after it.
bodies.set('wp', () => undefined);

export const wp = gulpTask(
	'wp',
	'Run WP-CLI on the embedded site: wp ARGS, or under Gulp wp --run "ARGS".',
	async () => {
		const project = await currentProject();
		const replacement = replacementFor(project, 'wp');
		if (replacement) return runAlone(project, replacement);
		const { argv } = process;
		const afterDashes = argv.includes('--') ? argv.slice(argv.indexOf('--') + 1) : [];
		const args = project.flags.run ? splitArguments(project.flags.run) : afterDashes;
		await runHooks(project, 'before', 'wp');
		const status = await (await import('../site/wp-cli.ts')).runWpCli(project, args);
		if (status !== 0) {
			// Gulp, like our command, ends every failure with 1.
			process.once('exit', (code) => void (process.exitCode = code && status));
			throw new TaskFailure();
		}
		await runHooks(project, 'after', 'wp');
	},
);
