import type { NamedTask } from '../config/extensions.ts';
import type { Task } from './types.ts';
import { BUILDING, flagRows, FOR_EVERY_TASK, INIT, USAGE } from './usage.ts';

const columns = (rows: string[][]): string =>
	rows.map(([name = '', text = '']) => `  ${name.padEnd(17)} ${text}`.trimEnd()).join('\n');

const describe = ({ task, extension }: NamedTask): string => task.description ?? `A task of ${extension.name}.`;

const ownFlags = ({ task: { flags = {} } }: NamedTask): string[] =>
	Object.entries(flags).map(([flag, type]) => `--${flag}${type === 'boolean' ? '' : ' VALUE'}`);

/** The help for one task, if there is a task of that name. */
export function taskHelp(name: string, tasks: Record<string, Task>, own: NamedTask[]): string | undefined {
	const named = own.find((one) => one.name === name);
	if (!named && !Object.hasOwn(USAGE, name)) return undefined;
	const [example, flags] = named ? [[name, ...ownFlags(named)].join(' '), {}] : (USAGE[name] ?? ['', {}]);
	const rows = named ? ownFlags(named).map((flag) => [flag]) : flagRows(flags);
	const sections = [
		named ? describe(named) : (tasks[name]?.description ?? INIT),
		`Usage: themewright ${name}${{ init: ' [FOLDER]', wp: ' [ARGS]' }[name] ?? ''} [FLAGS]`,
		rows.length > 0 && `Flags:\n${columns(rows)}`,
		name !== 'init' && `Flags of every task:\n${columns(flagRows(FOR_EVERY_TASK))}`,
		`Example:\n  themewright ${example}`,
	];
	return sections.filter(Boolean).join('\n\n');
}

/** `own` are the tasks of the project's extensions, which take the place of ours of the same name. */
export function helpText(tasks: Record<string, Task>, own: NamedTask[]): string {
	const taskRows = Object.entries(tasks)
		.filter(([name, task]) => task.displayName !== 'default' && !own.some((named) => named.name === name))
		.map(([name, task]) => [name, task.description]);
	const ownRows = own.flatMap((named) => [
		[named.name, describe(named)],
		...ownFlags(named).map((flag) => [`  ${flag}`]),
	]);
	return `Turns a WordPress theme's sources into a release zip.

Usage: themewright [TASK...] [FLAGS]    With no task, it runs dev.
       themewright TASK --help          Shows all the flags of a task, and an example.

Tasks:
${columns([['init [FOLDER]', INIT], ...taskRows.sort()])}
${own.length > 0 ? `\nTasks of extensions:\n${columns(ownRows)}\n` : ''}
Common flags:
${columns([...flagRows({ ...BUILDING, ...FOR_EVERY_TASK }), ['--version', 'Show the version.']])}

Examples:
  themewright init blue-heron --name "Blue Heron"
  themewright dev --port 3000
  themewright bundle --prod
  themewright check --strict --cwd ../another-theme

It exits with 0 on success, 1 on a failed build and 2 on wrong usage.`;
}
