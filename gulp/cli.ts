#!/usr/bin/env node
// The themewright command: the gulpfile's tasks and `init`, for a theme with no gulpfile.
import path from 'node:path';
import { promisify } from 'node:util';
import gulp, { type TaskFunction } from 'gulp';
import * as ownTasks from '../gulpfile.ts';
import { type Flags, parseFlags } from './config/flags.ts';
import { UserError } from './disk/diagnostic.ts';
import { packageManifest } from './disk/installation.ts';
import { isFolder } from './disk/paths.ts';
import { didYouMean } from './disk/suggest.ts';
import { failingOnExit } from './tasks/early-exit.ts';
import { helpText } from './tasks/help.ts';
import { shown } from './tasks/task.ts';
import * as wpRigTasks from './wp-rig.ts';

const FAILED = 1;
const WRONG_USAGE = 2;

const tasks = new Map<string, TaskFunction>(Object.entries({ ...wpRigTasks, ...ownTasks }));

async function findTask(name: string): Promise<TaskFunction> {
	const task = tasks.get(name);
	if (task) return task;
	const hint = (await didYouMean(name, [...tasks.keys(), 'init'])) ?? 'Run "themewright --help" for the tasks.';
	throw new UserError({ message: `Unknown task "${name}".`, hint });
}

function enterProject({ cwd }: Flags): void {
	process.env.INIT_CWD = process.cwd();
	if (cwd && !isFolder(cwd)) throw new UserError({ file: path.resolve(cwd), message: '--cwd names no folder.' });
	if (cwd) process.chdir(cwd);
}

/** Turns a command line into the work that it asks for. What this throws is wrong usage. */
async function understand(args: string[]): Promise<() => unknown> {
	if (args.some((word) => /^(--help|-h)$/.test(word)) || args[0] === 'help')
		return () => console.log(helpText(ownTasks));
	if (args.some((word) => /^(--version|-v)$/.test(word))) return () => console.log(packageManifest().version);
	const flags = await parseFlags(args, process.env);
	enterProject(flags);
	if (flags.words[0] === 'init') return (await import('./tasks/init.ts')).planInit(flags);
	const names = flags.words.length > 0 ? flags.words : ['dev'];
	if (names.includes('component') && !flags.name) {
		throw new UserError({
			message: 'component needs a name.',
			hint: 'Run: themewright component --name Archive_Content',
		});
	}
	const chosen = await Promise.all(names.map(findTask));
	// Gulp also emits a task's failure as an event, which would otherwise crash the process.
	gulp.on('error', () => undefined);
	return () => failingOnExit(promisify(gulp.series(chosen)));
}

let exitCode = WRONG_USAGE;
try {
	const work = await understand(process.argv.slice(2));
	exitCode = FAILED;
	await work();
} catch (error) {
	shown(error);
	// As Gulp does, since a plugin that never ended may still be running. Writes to a pipe come first.
	process.stdout.write('', () => process.stderr.write('', () => process.exit(exitCode)));
}
