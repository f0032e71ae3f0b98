import type { NamedTask } from '../config/extensions.ts';
import { FLAGS } from '../config/flags.ts';
import type { Task } from './types.ts';

const columns = (rows: string[][]): string =>
	rows.map(([name = '', text]) => `  ${name.padEnd(16)} ${text}`.trimEnd()).join('\n');

/** Each flag as it is typed, with what it does. */
export const flagRows = (): string[][] =>
	Object.entries(FLAGS).map(([name, { type, describe }]) => [
		`--${name === 'cache' ? 'no-cache' : name}${type === 'string' ? ' VALUE' : ''}`,
		describe,
	]);

/** `own` are the tasks of the project's extensions, which take the place of ours of the same name. */
export function helpText(tasks: Record<string, Task>, own: NamedTask[]): string {
	const taskRows = Object.entries(tasks)
		.filter(([name, task]) => task.displayName !== 'default' && !own.some((named) => named.name === name))
		.map(([name, task]) => [name, task.description]);
	const ownRows = own.flatMap(({ name, task: { description, flags = {} }, extension }) => [
		[name, description ?? `A task of ${extension.name}.`],
		...Object.entries(flags).map(([flag, type]) => [`  --${flag}${type === 'boolean' ? '' : ' VALUE'}`, '']),
	]);
	return `Turns a WordPress theme's sources into a release zip.

Usage: themewright [TASK...] [FLAGS]    With no task, it runs dev.

Tasks:
${columns([['init [DIR]', 'Start a new theme, or set up the one that is there.'], ...taskRows.sort()])}
${own.length > 0 ? `\nTasks of extensions:\n${columns(ownRows)}\n` : ''}
Flags:
${columns([...flagRows(), ['--help', 'Show this.'], ['--version', 'Show the version.']])}

Examples:
  themewright init blue-heron --name "Blue Heron"
  themewright dev --port 3000
  themewright bundle --prod
  themewright check --strict --cwd ../another-theme

It exits with 0 on success, 1 on a failed build and 2 on wrong usage.`;
}
