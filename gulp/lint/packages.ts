import type { Project } from '../config/project.ts';
import { installCommand, packageRoots } from '../config/user-code.ts';
import { findPackage } from '../disk/installation.ts';
import type { Unavailable } from './linter.ts';

export const missingPackages = (project: Project, names: readonly string[]): string[] =>
	names.filter((name) => !findPackage(name, packageRoots(project)));

export const notInstalled = (subject: string, names: string[], ...extras: string[]): Unavailable => ({
	message: `${subject} were not linted: ${names.join(', ')} ${names.length > 1 ? 'are' : 'is'} not installed.`,
	hint: `Run: ${installCommand(...names, ...extras)}`,
});
