import path from 'node:path';
import type { Paths } from '../../config/paths.ts';
import type { Project } from '../../config/project.ts';
import { isWithin, relativePath, statOf } from '../../disk/paths.ts';
import { isComposerPackage, isNpmPackage } from '../../disk/third-party.ts';
import type { Dependencies } from './dependencies.ts';

/** Hidden files, installed packages, logs, and the backups and scratch files of editors and systems. */
const NOISE = /^[.#]|^(node_modules|error_log|Thumbs\.db)$|(~|___|\.(log|sw.|tmp|crswap))$/i;

/** What a watched folder's events leave out. A file that a compiler reads is watched all the same. */
export const isIgnored = ({ theme, dist }: Paths, file: string): boolean =>
	NOISE.test(path.basename(file)) ||
	file === dist ||
	(path.dirname(file) === theme && isComposerPackage(path.basename(file)));

/** Whether a file bears on several steps, which share one reading of it. */
export const isSetting = ({ configFiles }: Project, file: string): boolean =>
	configFiles.includes(file) || /browserslist|^\.?package(-lock)?\.json$/.test(path.basename(file));

const isUsers = ({ root, state }: Paths, file: string): boolean =>
	!isWithin(state, file) && !isNpmPackage(relativePath(root, file));

/** Tools look for their config in every folder up to the top of the disk, and those are busy places. */
const isMissingAbove = ({ root }: Paths, file: string): boolean =>
	isWithin(path.dirname(file), path.dirname(root)) && !statOf(file);

/** The folders to watch whole, and the single files that may lie outside them. */
export function watchedPaths(
	{ paths, pipelines, configFiles }: Project,
	read: Dependencies,
): [folders: string[], files: string[]] {
	const sources = pipelines.map(({ src }) => src);
	// Packages change through an install, which rewrites these files.
	const installs = ['package.json', 'node_modules/.package-lock.json'].map((file) => path.join(paths.root, file));
	const folders = read.folders().filter((folder) => isUsers(paths, folder));
	const files = read.files().filter((file) => isUsers(paths, file) && !isMissingAbove(paths, file));
	return [[...new Set([paths.theme, ...sources, ...folders])], [...new Set([...configFiles, ...installs, ...files])]];
}
