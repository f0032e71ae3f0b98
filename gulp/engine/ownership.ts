// Decides whether a file is ours to replace or delete.
import { lstatSync, readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../config/project.ts';
import { hashOf } from '../disk/hash.ts';
import { LIMITS } from '../disk/limits.ts';
import { entryAt, isFile, isWithin, relativePath, statOf } from '../disk/paths.ts';
import { copyWhole, removeFiles } from '../disk/write.ts';
import { MISSING } from './fingerprints.ts';
import type { BuiltFile } from './job.ts';
import type { Recorded } from './record.ts';
import type { Run } from './run.ts';
import { canBeSigned, isSigned } from './signature.ts';

// .themewright/replaced/: where a file goes that has to make way and cannot be made again.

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

// Whether the bytes of an output can be had again. A copy may be the only one left, though it is just as we wrote it.

/** Tells the file that we wrote from one with the same bytes that was moved or copied over it. */
export function fileIdOf(file: string): string | undefined {
	const stats = statOf(file);
	return stats && `${stats.ino}:${stats.mtimeMs}`;
}

/** For an entry of the record that names no source: the file at the same place in a source folder. */
function likelySource({ pipelines }: Project, file: string): string | undefined {
	const variantName = /\.(webp|avif)$/;
	return pipelines
		.filter(({ dest }) => isWithin(dest, file))
		.map(({ src, dest }) => path.join(src, relativePath(dest, file)))
		.flatMap((source) => [
			source,
			...['.jpg', '.jpeg', '.png'].map((extension) => source.replace(variantName, extension)),
		])
		.find(isFile);
}

/** `moved` has the task's present sources by their hashes, so that one that was only renamed is found. */
export function canBeMadeAgain(
	{ project, hash }: { project: Project; hash: (file: string) => string },
	file: string,
	recorded: Recorded,
	moved?: ReadonlyMap<string, string>,
): boolean {
	const { task, source, stamp: fileId } = recorded;
	if (!source && (task === 'pot' || task === 'translations')) return true;
	const isUntouched = fileId === fileIdOf(file);
	const isCopy = source ? recorded.from === recorded.hash : task !== 'images';
	const original = [
		source ? path.resolve(project.paths.root, source) : likelySource(project, file),
		isUntouched || !fileId || !isCopy ? moved?.get(recorded.from ?? recorded.hash) : undefined,
	].find((one) => one && statOf(one) && realpathSync(one) !== realpathSync(file));
	// Where the source has other bytes and the output is the very file that we wrote, the user has edited the source.
	return original !== undefined && (!isCopy || isUntouched || hash(original) === recorded.hash);
}

export const hasOurSignature = (file: string): boolean =>
	canBeSigned(file) &&
	(statOf(file)?.size ?? Infinity) <= LIMITS.textBytes &&
	isSigned(file, readFileSync(file, 'utf8'));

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
		if ((isAsRecorded && isRemakeable(run, file)) || hasOurSignature(file)) return true;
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
		if ((isAsRecorded && isRemakeable(run, file, sources)) || (isPlainFile && hasOurSignature(file))) ours.push(file);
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
