import { FLAGS } from '../config/flags.ts';
import type { ComposedTask } from './types.ts';

const columns = (rows: string[][]): string => rows.map(([name = '', text]) => `  ${name.padEnd(17)}${text}`).join('\n');

/** Each flag as it is typed, with what it does. */
export const flagRows = (): string[][] =>
	Object.entries(FLAGS).map(([name, { type, describe }]) => [
		`--${name === 'cache' ? 'no-cache' : name}${type === 'string' ? ' VALUE' : ''}`,
		describe,
	]);

export function helpText(tasks: Record<string, Pick<ComposedTask, 'displayName' | 'description'>>): string {
	const taskRows = Object.entries(tasks)
		.filter(([, task]) => task.displayName !== 'default')
		.map(([name, task]) => [name, task.description ?? '']);
	return `Turns a WordPress theme's sources into a release zip.

Usage: themewright [TASK...] [FLAGS]    With no task, it runs dev.

Tasks:
${columns([['init [DIR]', 'Start a new theme, or set up the one that is there.'], ...taskRows.sort()])}

Flags:
${columns([...flagRows(), ['--help', 'Show this.'], ['--version', 'Show the version.']])}

Examples:
  themewright init blue-heron --name "Blue Heron"
  themewright dev --port 3000
  themewright bundle --prod
  themewright check --strict --cwd ../another-theme

It exits with 0 on success, 1 on a failed build and 2 on wrong usage.`;
}
