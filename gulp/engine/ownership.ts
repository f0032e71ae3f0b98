// Decides whether a file is ours to replace or delete.
import { lstatSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { LIMITS } from '../disk/limits.ts';
import { isWithin } from '../disk/paths.ts';
import { removeFiles } from '../disk/remove.ts';
import { entryAt, statOf } from '../disk/stat.ts';
import { MISSING } from './cache/fingerprints.ts';
import { canBeMadeAgain } from './outputs/origin.ts';
import type { BuiltFile } from './outputs/output.ts';
import { canBeSealed, isSealed } from './outputs/seal.ts';
import { keepCopies } from './replaced.ts';
import type { Run } from './run.ts';

export const hasOurSeal = (file: string): boolean =>
	canBeSealed(file) &&
	(statOf(file)?.size ?? Infinity) <= LIMITS.textBytes &&
	isSealed(file, readFileSync(file, 'utf8'));

function isRemakeable(run: Run, file: string, moved?: ReadonlyMap<string, string>): boolean {
	const recorded = run.record.get(file);
	if (!recorded || recorded.found) return false;
	return canBeMadeAgain({ project: run.project, hash: (one) => run.fingerprints.hash(one) }, file, recorded, moved);
}

/** Being read is not enough: Tailwind reads every file in search of classes, the old build too. */
const isSource = ({ reads, project }: Run, file: string): boolean =>
	reads.has(file) &&
	project.pipelines.some(
		({ src, entries }) => isWithin(src, file) || entries.some((one) => path.resolve(src, one) === file),
	);

/** Whether an output may take the place of what is at its path. Where it may not, the run is told why. */
export function mayReplace(run: Run, { path: file, yields }: BuiltFile): boolean {
	const existing = entryAt(file);
	if (!existing) return true;
	if (existing.isFile()) {
		const hash = run.fingerprints.hash(file);
		const recorded = run.record.get(file);
		const isAsRecorded = recorded?.hash === hash;
		if ((isAsRecorded && isRemakeable(run, file)) || hasOurSeal(file)) return true;
		if (recorded || (run.project.flags.adopt && !isSource(run, file))) {
			const edited = recorded && !recorded.found && !isAsRecorded;
			keepCopies(run, [file], edited ? 'This built file was edited, and is built again.' : 'This file is replaced.');
			return true;
		}
	}
	run.diagnostics.push({
		severity: yields ? 'note' : 'error',
		once: yields,
		file,
		message: 'An output belongs here, but Themewright did not write this file, so it is left as it is.',
		hint: 'If it is an old build, run once with --adopt, which keeps a copy. If not, rename it or change "paths".',
	});
	return false;
}

/**
 * Removes recorded files. One that was edited stays, and one that cannot be made again is kept in replaced/.
 * `sources`, by their hashes, are given by a build that makes these files no more. Without them it is a cleaning,
 * which spares what was there before us.
 */
export async function removeOutputs(
	run: Run,
	files: readonly string[],
	sources?: ReadonlyMap<string, string>,
): Promise<void> {
	const [ours, irreplaceable, spared]: [string[], string[], Set<string>] = [[], [], new Set()];
	for (const file of files) {
		const hash = run.fingerprints.hash(file);
		if (hash === MISSING) continue;
		const recorded = run.record.get(file);
		const isPlainFile = lstatSync(file).isFile();
		const isAsRecorded = isPlainFile && recorded?.hash === hash;
		if ((isAsRecorded && isRemakeable(run, file, sources)) || (isPlainFile && hasOurSeal(file))) ours.push(file);
		else if (isAsRecorded && (sources || !recorded.found)) irreplaceable.push(file);
		else {
			// It stays in the record, or it would go on shipping once its source is deleted.
			if (isAsRecorded) spared.add(file);
			const message = 'This file is left in place, because Themewright cannot tell that it wrote it.';
			run.diagnostics.push({ severity: 'note', file, message, hint: 'Delete it if you do not need it.' });
		}
	}
	keepCopies(run, irreplaceable, 'This file is removed, because no source makes it any more.');
	await removeFiles([...ours, ...irreplaceable], run.project.paths.theme);
	run.removed.push(...ours, ...irreplaceable);
	for (const file of files) if (!spared.has(file)) run.record.forget(file);
}
