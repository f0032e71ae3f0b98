import path from 'node:path';
import { statOf } from '../build/fingerprints.ts';
import { pipelinesOf } from '../build/sources.ts';
import { isWithin, type Paths } from '../project/paths.ts';
import type { Project } from '../project/project.ts';
import type { Dependencies } from './rebuild.ts';

/** Hidden files, installed packages, logs, and the backups and scratch files of editors and systems. */
const NOISE = /^[.#]|^(node_modules|error_log|Thumbs\.db)$|(~|___|\.(log|sw.|tmp|crswap))$/i;

const INSTALLED = `${path.sep}node_modules${path.sep}`;

/** What a watched folder's events leave out. A file that a compiler reads is watched all the same. */
export const isIgnored = ({ theme, dist }: Paths, file: string): boolean =>
	NOISE.test(path.basename(file)) || file === dist || file === path.join(theme, 'vendor');

/** Whether a file bears on several steps, which share one reading of it. */
export const isSetting = ({ configFiles }: Project, file: string): boolean =>
	configFiles.includes(file) || /browserslist|^\.?package(-lock)?\.json$/.test(path.basename(file));

/** The folders to watch whole, and the single files that may lie outside them. */
export function watchedPaths(
	{ paths, configFiles }: Project,
	read: Dependencies,
): [folders: string[], files: string[]] {
	const sources = pipelinesOf(paths).map(({ src }) => src);
	// Packages change through an install, which rewrites these files.
	const installs = ['package.json', 'node_modules/.package-lock.json'].map((file) => path.join(paths.root, file));
	// Tools look for their config in every folder up to the root of the disk, which is too much to watch.
	const isWorthIt = (file: string): boolean =>
		!file.includes(INSTALLED, paths.root.length) &&
		!isWithin(paths.state, file) &&
		(isWithin(paths.root, file) || isWithin(paths.theme, file) || statOf(file) !== undefined);
	return [
		[...new Set([paths.theme, ...sources, ...read.folders().filter(isWorthIt)])],
		[...new Set([...configFiles, ...installs, ...read.files().filter(isWorthIt)])],
	];
}
