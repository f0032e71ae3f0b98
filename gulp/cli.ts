#!/usr/bin/env node
// The themewright command: the gulpfile's tasks, for a theme that has no gulpfile.
import path from 'node:path';
import { promisify } from 'node:util';
import gulp, { type TaskFunction } from 'gulp';
import * as exported from '../gulpfile.ts';
import { UserError } from './project/diagnostic.ts';
import { parseFlags } from './project/flags.ts';
import { isFolder } from './project/paths.ts';
import { shown } from './tasks/task.ts';

const tasks: Record<string, TaskFunction> = exported;

try {
	const flags = await parseFlags(process.argv.slice(2), process.env);
	process.env.INIT_CWD = process.cwd();
	if (flags.cwd && !isFolder(flags.cwd))
		throw new UserError({ file: path.resolve(flags.cwd), message: 'No such folder.' });
	if (flags.cwd) process.chdir(flags.cwd);
	await promisify(gulp.series(flags.words.flatMap((word) => tasks[word] ?? [])))();
} catch (error) {
	shown(error);
	process.exitCode = 1;
}
