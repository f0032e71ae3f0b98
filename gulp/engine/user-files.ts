import path from 'node:path';
import type { Project } from '../config/project.ts';
import { isOtherProject } from '../config/projects.ts';
import { globMatcher } from '../disk/globs.ts';
import { isFile, isInNodeModules, isWithin } from '../disk/paths.ts';
import { type Found, walk } from '../disk/walk.ts';
import type { Run } from './run.ts';

/** A theme may keep built files in the folder that releases go to. */
export const isReleaseFolder = ({ paths, pipelines }: Project, file: string): boolean =>
	file === paths.dist
		? !pipelines.some(({ dest }) => isWithin(file, dest))
		: path.dirname(file) === paths.dist && (/\.(zip|manifest\.json)$/.test(file) || isFile(`${file}.manifest.json`));

/** Whether something is never a source: hidden, installed, our own work, or another project's. */
export const isNeverSource = ({ project, record }: Run, { name, file, kind }: Found): boolean =>
	name.startsWith('.') ||
	isInNodeModules(name) ||
	file === project.paths.dist ||
	record.has(file) ||
	(kind === 'folder' && isOtherProject(project, file));

/** The user's files in a folder that match a glob. */
export function filesMatching(run: Run, folder: string, glob: string): string[] {
	const matches = globMatcher([glob]);
	const files: string[] = [];
	walk(folder, (found) => {
		if (isNeverSource(run, found)) return false;
		if (found.kind === 'file' && matches(found.relative)) files.push(found.file);
		return glob.includes('/') || glob.includes('**');
	});
	return files;
}
