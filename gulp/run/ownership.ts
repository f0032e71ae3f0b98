// Decides whether a file is ours to replace or delete.
import { lstatSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { removeFiles } from '../disk/remove.ts';
import { statOf } from '../disk/stat.ts';
import { copyWhole } from '../disk/write.ts';
import { LIMITS } from '../project/limits.ts';
import { relativePath } from '../project/paths.ts';
import { MISSING } from './cache/fingerprints.ts';
import type { BuiltFile } from './outputs/output.ts';
import { canBeSealed, isSealed } from './outputs/seal.ts';
import type { Run } from './run.ts';

export const hasOurSeal = (file: string): boolean =>
	canBeSealed(file) &&
	(statOf(file)?.size ?? Infinity) <= LIMITS.textBytes &&
	isSealed(file, readFileSync(file, 'utf8'));

function keepCopy(run: Run, file: string, hash: string, reason: string): void {
	const { state, root, theme } = run.project.paths;
	const copy = path.join(state, 'replaced', hash.slice(0, 8), relativePath(theme, file).replaceAll('../', ''));
	copyWhole(state, copy, file);
	run.diagnostics.push({ severity: 'note', file, message: `${reason} It is kept as ${relativePath(root, copy)}.` });
}

/** Whether an output may take the place of what is at its path. Where it may not, the run is told why. */
export function mayReplace(run: Run, { path: file, yields }: BuiltFile): boolean {
	const existing = statOf(path.dirname(file))?.isDirectory() && lstatSync(file, { throwIfNoEntry: false });
	if (!existing) return true;
	if (existing.isFile()) {
		const hash = run.fingerprints.hash(file);
		const recorded = run.record.get(file);
		if ((recorded?.hash === hash && !recorded.found) || hasOurSeal(file)) return true;
		if (recorded || (run.project.flags.adopt && !run.reads.has(file))) {
			const edited = recorded && !recorded.found;
			keepCopy(run, file, hash, edited ? 'This built file was edited, and is built again.' : 'This file is replaced.');
			return true;
		}
	}
	run.diagnostics.push({
		severity: yields ? 'note' : 'error',
		file,
		message: 'An output belongs here, but Themewright did not write this file, so it is left as it is.',
		hint: 'If it is an old build, run once with --adopt, which keeps a copy. If not, rename it or change "paths".',
	});
	return false;
}

/** Deletes recorded files, sparing any that is no longer as we wrote it. */
export async function removeOutputs(run: Run, files: readonly string[]): Promise<void> {
	const ours = files.filter((file) => {
		const hash = run.fingerprints.hash(file);
		if (hash === MISSING) return false;
		const recorded = run.record.get(file);
		if (lstatSync(file).isFile() && ((recorded?.hash === hash && !recorded.found) || hasOurSeal(file))) return true;
		const message = 'This file is left in place, because Themewright cannot tell that it wrote it.';
		run.diagnostics.push({ severity: 'note', file, message, hint: 'Delete it if you do not need it.' });
		return false;
	});
	await removeFiles(ours, run.project.paths.theme);
	run.removed.push(...ours);
	for (const file of files) run.record.forget(file);
}
