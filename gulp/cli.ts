#!/usr/bin/env node
// The themewright command: the gulpfile's tasks, those of extensions, and `init`, for a theme with no gulpfile.
import path from 'node:path';
import * as ourTasks from '../gulpfile.ts';
import { extensionTasks } from './config/extensions.ts';
import { type Flags, readFlags, UsageError } from './config/flags.ts';
import { configFiles } from './config/layers.ts';
import type { Project } from './config/project.ts';
import { diagnosticsOf } from './disk/diagnostic.ts';
import { packageManifest } from './disk/installation.ts';
import { isFile, isFolder } from './disk/paths.ts';
import { didYouMean } from './disk/suggest.ts';
import { failingOnExit } from './tasks/early-exit.ts';
import { helpText, taskHelp } from './tasks/help.ts';
import { currentProject, shown } from './tasks/session.ts';
import { extensionTask } from './tasks/task.ts';
import type { Task } from './tasks/types.ts';
import * as wpRigTasks from './wp-rig.ts';

const FAILED = 1;
const WRONG_USAGE = 2;

const TASKS = new Map<string, Task>(Object.entries({ ...wpRigTasks, ...ourTasks }));

function enterProject({ cwd }: Flags): void {
	process.env.INIT_CWD = process.cwd();
	if (cwd && !isFolder(cwd)) throw new UsageError({ file: path.resolve(cwd), message: '--cwd names no folder.' });
	if (cwd) process.chdir(cwd);
}

/** The project, if it has a config, and so may have extensions. */
const configuredProject = async ({ config }: Flags): Promise<Project | undefined> =>
	config || configFiles(process.cwd()).some(isFile) ? currentProject() : undefined;

async function showHelp(flags: Flags): Promise<void> {
	const project = await configuredProject(flags).catch((error: unknown) => void shown(error));
	const [own, name] = [project ? extensionTasks(project) : [], flags.words.find((word) => word !== 'help')];
	console.log((name && taskHelp(name, ourTasks, own)) || helpText(ourTasks, own));
}

/** The tasks that the command line names. Only where it has a word that is not ours are the extensions asked. */
async function chooseTasks(flags: Flags, flagError?: UsageError): Promise<Task[]> {
	const isOurs = !flagError && flags.words.every((word) => TASKS.has(word));
	const project = isOurs ? undefined : await configuredProject(flags);
	if (flagError && !project) throw flagError;
	const { words, name: given } = project?.flags ?? flags;
	const own = project ? extensionTasks(project).map(({ name }) => name) : [];
	if (words.includes('component') && !given && !own.includes('component'))
		throw new UsageError({
			message: 'component needs a name.',
			hint: 'Run: themewright component --name Archive_Content',
		});

	const tasks: Task[] = [];
	for (const name of words.length > 0 ? words : ['dev']) {
		const task = own.includes(name) ? extensionTask(name) : TASKS.get(name);
		if (task) tasks.push(task);
		else {
			const hint =
				(await didYouMean(name, [...own, ...TASKS.keys(), 'init'])) ?? 'Run "themewright --help" for the tasks.';
			throw new UsageError({ message: `Unknown task "${name}".`, hint });
		}
	}
	return tasks;
}

/** All that `init` refuses before it writes is wrong usage. */
async function init(flags: Flags, flagError?: UsageError): Promise<void> {
	if (flagError) throw flagError;
	const { planInit } = await import('./tasks/init.ts');
	const write = await planInit(flags).catch((error: unknown) => Promise.reject(new UsageError(diagnosticsOf(error))));
	write();
}

/** All after the task `wp` is for WP-CLI, so it goes behind a lone `--`. Returns whether the line is such a one. */
async function leaveArgumentsToWp(args: string[]): Promise<boolean> {
	const [ours, theirs] = [args.slice(0, args.indexOf('wp') + 1), args.slice(args.indexOf('wp') + 1)];
	if (ours.length === 0 || /^--(run(=|$)|$)/.test(theirs[0] ?? '--')) return false;
	const { flags } = await readFlags(ours, process.env);
	if (flags.words.at(-1) !== 'wp' || /^(init|help)$/.test(flags.words[0] ?? '')) return false;
	process.argv.splice(2 + ours.length, 0, '--');
	return true;
}

async function main(given: string[]): Promise<void> {
	const isForWp = await leaveArgumentsToWp(given);
	const args = isForWp ? given.slice(0, given.indexOf('wp') + 1) : given;
	if (args.some((word) => /^(--version|-v)$/.test(word))) return console.log(packageManifest().version);
	const { flags, error } = await readFlags(args, process.env);
	enterProject(flags);
	if (args.some((word) => /^(--help|-h)$/.test(word)) || args[0] === 'help') return showHelp(flags);
	if (flags.words[0] === 'init') return init(flags, error);
	const project = isForWp ? await configuredProject(flags) : undefined;
	// An extension's own task of that name keeps its flags.
	if (project && extensionTasks(project).some(({ name }) => name === 'wp')) process.argv.splice(2 + args.length, 1);
	for (const task of await chooseTasks(flags, error)) await task();
}

try {
	await failingOnExit(() => main(process.argv.slice(2)));
} catch (error) {
	shown(error);
	const exitCode = error instanceof UsageError ? WRONG_USAGE : FAILED;
	// As Gulp does, since a plugin that never ended may still be running. Writes to a pipe come first.
	process.stdout.write('', () => process.stderr.write('', () => process.exit(exitCode)));
}
