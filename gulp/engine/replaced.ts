// .themewright/replaced/: where a file goes that has to make way and cannot be made again.
import path from 'node:path';
import { hashOf } from '../disk/hash.ts';
import { relativePath } from '../disk/paths.ts';
import { copyWhole } from '../disk/write.ts';
import type { Run } from './run.ts';

const MAX_NOTES = 10;

/** Copies files there, into a folder that is named by their bytes, and tells the run. */
export function keepCopies(run: Run, files: readonly string[], reason: string): void {
	const { state, root, theme } = run.project.paths;
	const hashes = files.map((file) => run.fingerprints.hash(file));
	const folder = path.join(state, 'replaced', hashOf(hashes.join()).slice(0, 8));
	for (const [index, file] of files.entries()) {
		const copy = path.join(folder, relativePath(theme, file).replaceAll('../', ''));
		copyWhole(state, copy, file);
		if (index >= MAX_NOTES) continue;
		run.diagnostics.push({ severity: 'note', file, message: `${reason} It is kept as ${relativePath(root, copy)}.` });
	}
	if (files.length <= MAX_NOTES) return;
	const message = `The same goes for ${files.length - MAX_NOTES} more, kept in ${relativePath(root, folder)}/.`;
	run.diagnostics.push({ severity: 'note', message });
}
