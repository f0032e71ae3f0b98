// Decides whether a file is ours to replace or delete.
import { lstatSync, readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../config/project.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import { LIMITS } from '../disk/limits.ts';
import { entryAt, isFile, isFolder, isWithin, relativePath, statOf } from '../disk/paths.ts';
import { copyWhole, removeFiles } from '../disk/write.ts';
import { MISSING } from './fingerprints.ts';
import type { BuiltFile } from './job.ts';
import { fileIdOf, type Recorded } from './record.ts';
import { resembles } from './resemblance.ts';
import type { Run } from './run.ts';
import { canBeSigned, placeOf, signedPlace, withoutSignature } from './signature.ts';

// .themewright/replaced/: where a file goes that has to make way and cannot be made again.

const MAX_NOTES = 10;

/** Copies files there, into a folder that is named by their bytes, and tells the run. */
export function keepCopies(
	run: Run,
	files: readonly string[],
	reason: string,
	severity: Diagnostic['severity'] = 'note',
): void {
	const { state, root, theme } = run.project.paths;
	const hashes = files.map((file) => run.fingerprints.hash(file));
	const folder = path.join(state, 'replaced', hashOf(hashes.join()).slice(0, 8));
	for (const [index, file] of files.entries()) {
		const copy = path.join(folder, relativePath(theme, file).replaceAll('../', ''));
		copyWhole(state, copy, file);
		if (index >= MAX_NOTES) continue;
		const message = `${reason} It is kept as ${relativePath(root, copy)}.`;
		run.diagnostics.push({ severity, file, message });
	}
	if (files.length <= MAX_NOTES) return;
	const message = `The same goes for ${files.length - MAX_NOTES} more, kept in ${relativePath(root, folder)}/.`;
	run.diagnostics.push({ severity: 'note', message });
}

// Whether the bytes of an output can be had again. A copy may be the only one left, though it is just as we wrote it.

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

/**
 * For an unsigned file that a job made among others, such as a picture that a script imports or a copy that a plugin
 * changed. The record names only the job's file or folder, which does not tell whether this file's own source is there.
 */
export function hasUnknownSource(run: Run, file: string): boolean {
	const { task = '', source, from, hash } = run.record.get(file) ?? {};
	if (!source || from === hash || task === 'pot' || task === 'translations' || isOurBuild(run, file)) return false;
	const start = path.resolve(run.project.paths.root, source);
	return isFolder(start) || (task !== 'images' && run.fingerprints.hash(start) !== from);
}

// What a signature shows. A user may copy a built file to any place, and the copy is theirs.

export const placeInSignature = (file: string): string | undefined =>
	canBeSigned(file) && (statOf(file)?.size ?? Infinity) <= LIMITS.textBytes
		? signedPlace(file, readFileSync(file, 'utf8'))
		: undefined;

/** Whether a file is a built one, and so no source. That does not make it ours to replace or delete. */
export const hasOurSignature = (file: string): boolean => placeInSignature(file) !== undefined;

export const isSignedHere = (run: Run, file: string): boolean => placeInSignature(file) === placeOf(run, file);

/** Whether a file is untouched, and was compiled to this path for this project. */
function isOurBuild(run: Run, file: string, isBuiltNow = false): boolean {
	const recorded = run.record.get(file);
	// A copy has whatever signature its original has.
	if (recorded && (recorded.task === 'copy' || recorded.from === recorded.hash)) return false;
	const place = placeInSignature(file);
	if (place === undefined) return false;
	if (place === placeOf(run, file) || recorded?.hash === run.fingerprints.hash(file)) return true;
	// An earlier release's signature names no place, so something else has to.
	return place === '' && (isBuiltNow || recorded !== undefined);
}

const unsignedText = (file: string): string => withoutSignature(readFileSync(file, 'latin1'));

function isRemakeable(run: Run, file: string, moved?: ReadonlyMap<string, string>): boolean {
	const recorded = run.record.get(file);
	if (!recorded || recorded.found) return false;
	return canBeMadeAgain({ project: run.project, hash: (one) => run.fingerprints.hash(one) }, file, recorded, moved);
}

/** Being read is not enough: Tailwind reads every file in search of classes, the old build too. */
function isSource({ reads, project: { pipelines } }: Run, file: string): boolean {
	if (!reads.has(file)) return false;
	return pipelines.some((pipeline) => {
		const { src, entries } = pipeline;
		// A `src` such as assets/ may hold the `dest` of another pipeline.
		const inner = pipelines.filter((other) => other !== pipeline && other.dest !== src && isWithin(src, other.dest));
		const isInSrc = isWithin(src, file) && !inner.some(({ dest }) => isWithin(dest, file));
		return isInSrc || entries.some((one) => path.resolve(src, one) === file);
	});
}

const isUnlike = (file: string, stored: string): boolean =>
	/\.(css|m?js)$/i.test(file) &&
	[file, stored].every((one) => lstatSync(one).size <= LIMITS.textBytes) &&
	!resembles(file, readFileSync(file, 'utf8'), readFileSync(stored, 'utf8'));

function keepUnlike(run: Run, file: string): void {
	const { flags, config } = run.project;
	const reason =
		'This file is replaced by one that does not resemble it. If it is no old build, correct the pipeline and copy it back.';
	// A project from before this warning must go on passing --strict.
	keepCopies(run, [file], reason, flags.strict && config.check.edition < 2 ? 'note' : 'warning');
}

/** Whether an output may take the place of what is at its path. Where it may not, the run is told why. */
export function mayReplace(run: Run, { path: file, stored, yields }: BuiltFile): boolean {
	const existing = entryAt(file);
	if (!existing) return true;
	if (existing.isFile()) {
		const hash = run.fingerprints.hash(file);
		const recorded = run.record.get(file);
		const isAsRecorded = recorded?.hash === hash;
		if (isAsRecorded && isRemakeable(run, file)) return true;
		const isCompiled = canBeSigned(file) && isWithin(run.project.paths.state, stored);
		if (isOurBuild(run, file, isCompiled)) return true;
		// As committed builds are after the theme's name or folders have changed.
		const isBuiltElsewhere = isCompiled && hasOurSignature(file);
		if (isBuiltElsewhere && unsignedText(file) === unsignedText(stored)) return true;
		if (recorded || ((run.project.flags.adopt || isBuiltElsewhere) && !isSource(run, file))) {
			const edited = recorded && !recorded.found && !isAsRecorded;
			if (!recorded && !isBuiltElsewhere && isUnlike(file, stored)) keepUnlike(run, file);
			else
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
 * which spares what was there before us, and which is told in `stillMade` what the present sources give.
 */
export async function removeOutputs(
	run: Run,
	files: readonly string[],
	{ sources, stillMade }: { sources?: ReadonlyMap<string, string>; stillMade?: ReadonlySet<string> } = {},
): Promise<void> {
	const [ours, irreplaceable, spared]: [string[], string[], Set<string>] = [[], [], new Set()];
	for (const file of files) {
		const hash = run.fingerprints.hash(file);
		if (hash === MISSING) continue;
		const recorded = run.record.get(file);
		const isPlainFile = lstatSync(file).isFile();
		const isAsRecorded = isPlainFile && recorded?.hash === hash;
		const hasSource = (): boolean =>
			isRemakeable(run, file, sources) && (stillMade?.has(file) === true || !hasUnknownSource(run, file));
		if (isPlainFile && (isOurBuild(run, file) || (isAsRecorded && hasSource()))) ours.push(file);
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
