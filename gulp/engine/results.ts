// Turns a unit's result into a cache entry, and an entry that still holds back into an outcome.
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { isCompressed } from '../disk/compressed.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import { relativePath } from '../disk/paths.ts';
import { statOf } from '../disk/stat.ts';
import type { Entry } from './cache/cache.ts';
import { touchedSince } from './cache/fingerprints.ts';
import type { BuiltFile, Output } from './outputs/output.ts';
import type { Run } from './run.ts';
import type { Result } from './unit.ts';
import { filesMatching } from './user-files.ts';

/** Larger files are media, which gzip cannot shrink. */
const MAX_GZIPPED = 4 * 1024 * 1024;
const PLAIN_PATH = /^[^/.][^/]*(\/[^/.][^/]*)*$/;

/** path.resolve() is slow enough to show in a run over thousands of unchanged files, and most paths only need the root. */
export const absolute = ({ project: { paths } }: Run, file: string): string =>
	path.sep === '/' && PLAIN_PATH.test(file) && paths.root !== '/'
		? `${paths.root}/${file}`
		: path.resolve(paths.root, file);

export const relative = ({ project }: Run, file: string): string => relativePath(project.paths.root, file);

export const mapFiles = (diagnostics: Diagnostic[], map: (file: string) => string): Diagnostic[] =>
	diagnostics.map((diagnostic) => (diagnostic.file ? { ...diagnostic, file: map(diagnostic.file) } : diagnostic));

const hashOfFolder = (run: Run, folder: string, glob: string): string =>
	hashOf(
		filesMatching(run, folder, glob)
			.map((file) => relativePath(folder, file) + run.fingerprints.hash(file))
			.join('\n'),
	);

function storeOutput(run: Run, output: Output, measure: boolean): BuiltFile {
	const rules = { path: relative(run, output.path), shared: output.shared, yields: output.yields };
	const isMeasured = measure && !isCompressed(output.path) && !output.path.endsWith('.map');
	const gzipSize = (size: number, read: () => Buffer): number | undefined =>
		isMeasured && size <= MAX_GZIPPED ? gzipSync(read()).length : undefined;
	if ('copyOf' in output) {
		const { copyOf } = output;
		const { size } = statSync(copyOf);
		const hash = run.fingerprints.hash(copyOf);
		return {
			...rules,
			hash,
			size,
			gzipSize: gzipSize(size, () => readFileSync(copyOf)),
			stored: relative(run, copyOf),
		};
	}
	const bytes = typeof output.contents === 'string' ? Buffer.from(output.contents) : output.contents;
	const hash = hashOf(bytes);
	if (run.fingerprints.hash(run.cache.fileFor(hash)) !== hash) run.cache.store(hash, bytes);
	return { ...rules, hash, size: bytes.length, gzipSize: gzipSize(bytes.length, () => bytes), stored: '' };
}

export function makeEntry(run: Run, key: string, reads: string[], result: Result<unknown>, measure: boolean): Entry {
	return {
		key,
		reads: reads.map((file) => [relative(run, file), run.fingerprints.hash(file)]),
		folders: (result.folders ?? []).map(({ folder, glob = '**/*' }) => [
			relative(run, folder),
			glob,
			hashOfFolder(run, folder, glob),
		]),
		outputs: (result.outputs ?? []).map((output) => storeOutput(run, output, measure)),
		diagnostics: mapFiles(result.diagnostics ?? [], (file) => relative(run, file)),
		data: result.data,
	};
}

/** Whether a file was saved while the unit worked: its hash would then vouch for a result that never saw it. */
export function changedDuringWork(run: Run, entry: Entry, started: { time: number; moment: number }): boolean {
	const files = [
		...entry.reads.map(([file]) => absolute(run, file)),
		...entry.folders.flatMap(([folder, glob]) => filesMatching(run, absolute(run, folder), glob)),
	];
	return files.some((file) => {
		const stats = run.fingerprints.knownAt(file, started.moment) ? undefined : statOf(file);
		if (!stats?.isFile() || !touchedSince(stats, started.time)) return false;
		return !run.written.includes(file) || stats.ctimeMs > started.time;
	});
}

export const inputsHold = (run: Run, { reads, folders }: Entry): boolean =>
	reads.every(([file, hash]) => run.fingerprints.hash(absolute(run, file)) === hash) &&
	folders.every(([folder, glob, hash]) => hashOfFolder(run, absolute(run, folder), glob) === hash);

export const builtFiles = (run: Run, { outputs }: Entry): BuiltFile[] =>
	outputs.map((output) => ({
		...output,
		path: absolute(run, output.path),
		stored: output.stored ? absolute(run, output.stored) : run.cache.fileFor(output.hash),
	}));

/** An entry's outputs, if intact bytes for each are still in the cache or at the output's own path. */
export function intactFiles(run: Run, entry: Entry): BuiltFile[] | undefined {
	const files = builtFiles(run, entry);
	for (const file of files) {
		if (run.fingerprints.hash(file.stored) === file.hash) continue;
		if (run.fingerprints.hash(file.path) !== file.hash) return undefined;
		file.stored = file.path;
	}
	return files;
}
