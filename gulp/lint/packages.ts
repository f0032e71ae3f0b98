import { findPackage } from '../project/installation.ts';
import { installCommand, packageRoots } from '../project/optional-packages.ts';
import type { Project } from '../project/project.ts';
import type { Unavailable } from './linter.ts';

export const missingPackages = (project: Project, names: readonly string[]): string[] =>
	names.filter((name) => !findPackage(name, packageRoots(project)));

export const notInstalled = (subject: string, names: string[], ...extras: string[]): Unavailable => ({
	message: `${subject} were not linted: ${names.join(', ')} ${names.length > 1 ? 'are' : 'is'} not installed.`,
	hint: `Run: ${installCommand(...names, ...extras)}`,
});
