// Whether the bytes of an output can be had again. A copy may be the only one left, though it is just as we wrote it.
import { realpathSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { isFile, isWithin, relativePath } from '../../disk/paths.ts';
import { statOf } from '../../disk/stat.ts';
import type { Recorded } from './record.ts';

/** Tells the file that we wrote from one with the same bytes that was moved or copied over it. */
export function stampOf(file: string): string | undefined {
	const stats = statOf(file);
	return stats && `${stats.ino}:${stats.mtimeMs}`;
}

/** For an entry of the record that names no source: the file at the same place in a source folder. */
function likelySource({ pipelines }: Project, file: string): string | undefined {
	const twins = /\.(webp|avif)$/;
	return pipelines
		.filter(({ dest }) => isWithin(dest, file))
		.map(({ src, dest }) => path.join(src, relativePath(dest, file)))
		.flatMap((source) => [source, ...['.jpg', '.jpeg', '.png'].map((extension) => source.replace(twins, extension))])
		.find(isFile);
}

/** `moved` has the task's present sources by their hashes, so that one that was only renamed is found. */
export function canBeMadeAgain(
	{ project, hash }: { project: Project; hash: (file: string) => string },
	file: string,
	recorded: Recorded,
	moved?: ReadonlyMap<string, string>,
): boolean {
	const { task, source, stamp } = recorded;
	if (!source && (task === 'pot' || task === 'translations')) return true;
	const isUntouched = stamp === stampOf(file);
	const isCopy = source ? recorded.from === recorded.hash : task !== 'images';
	const original = [
		source ? path.resolve(project.paths.root, source) : likelySource(project, file),
		isUntouched || !stamp || !isCopy ? moved?.get(recorded.from ?? recorded.hash) : undefined,
	].find((one) => one && statOf(one) && realpathSync(one) !== realpathSync(file));
	// Where the source has other bytes and the output is the very file that we wrote, the user has edited the source.
	return original !== undefined && (!isCopy || isUntouched || hash(original) === recorded.hash);
}
