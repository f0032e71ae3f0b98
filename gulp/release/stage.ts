import {
	chmodSync,
	constants,
	copyFileSync,
	readdirSync,
	rmdirSync,
	rmSync,
	statSync,
	utimesSync,
	writeFileSync,
} from 'node:fs';
import path from 'node:path';
import type { Project } from '../config/project.ts';
import { homeOf } from '../config/projects.ts';
import { copyRights, makeFolder, onBehalfOf, removeFile, replaceFile, type Undo } from '../disk/all-or-nothing.ts';
import { UserError } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import { entryAt, isWithin, relativePath, statOf } from '../disk/paths.ts';
import { counted } from '../disk/terminal.ts';
import { moveIntoPlace } from '../disk/write.ts';
import type { Run } from '../engine/run.ts';
import { changesSince } from './changes.ts';
import {
	checkDestination,
	type Destination,
	destinationOf,
	inspectFolder,
	keepMovedOriginals,
	notOurs,
	oursBeside,
} from './destination.ts';
import type { Release, ReleaseFile } from './release-file.ts';
import { prepareRelease } from './release.ts';
import { GENERATOR, type Listed } from './select/earlier-releases.ts';
import { SYSTEM_FILE } from './select/exclusions.ts';

/** `replacing` lists the files of the last release while the folder is being changed, in case the run is killed. */
export function manifestText(
	{ paths, flags }: Project,
	release: Release,
	beside: Listed[] = [],
	replacing?: Listed[],
): string {
	const { name, slug, textDomain, leftOut } = release;
	const files = release.files.map(({ path: shipped, source, size, hash }) => {
		const from = relativePath(paths.theme, source);
		return { path: shipped, source: from === shipped ? undefined : from, size, hash };
	});
	const mode = flags.prod ? 'production' : 'development';
	const lists = { files, leftOut, beside: beside.length > 0 ? beside : undefined, replacing };
	return `${JSON.stringify({ generator: GENERATOR, name, slug, textDomain, mode, ...lists }, null, '\t')}\n`;
}

/** A file that someone else put in the folder stays. It stops the run only where it is in the way. */
function checkForeign(run: Run, folder: string, foreign: string[], files: ReleaseFile[]): void {
	for (const other of foreign) {
		const isInTheWay = files.some(
			(file) => `${file.path}/`.startsWith(`${other}/`) || other.startsWith(`${file.path}/`),
		);
		if (isInTheWay) throw notOurs(path.join(folder, other));
	}
	for (const other of foreign) {
		const message = 'Themewright did not write this, so it stays in the folder. It is not in the zip.';
		run.diagnostics.push({ severity: 'note', once: true, file: path.join(folder, other), message });
	}
}

/** For after a file has been read: what ships must be what was checked. */
export function refuseIfChanged(run: Run, { source, stored, hash }: ReleaseFile): void {
	if (run.fingerprints.hash(stored) === hash) return;
	throw new UserError({
		file: source,
		message: 'This file changed while it was being bundled.',
		hint: 'Bundle again.',
	});
}

/** A file of dist/, and what writes its new bytes to a path. */
type Change = [file: string, write: (to: string) => void];

const sweep = (staging: string): void => rmSync(staging, { recursive: true, force: true });

function removeEmptyFolders(file: string, top: string): void {
	for (let folder = path.dirname(file); folder !== top; folder = path.dirname(folder)) {
		if (readdirSync(folder).length > 0) return;
		rmdirSync(folder);
	}
}

/**
 * Writes the new files on the disk of dist/ itself, so that a full one leaves the last release as it was, and gives the
 * function that puts them in place. `first` takes effect before the stale files go, and `changes` after that.
 */
function swap(
	undo: Undo,
	{ folder, staging }: Destination,
	first: Change[],
	stale: string[],
	changes: Change[],
): () => void {
	let count = 0;
	const nextName = (): string => path.join(staging, String(count++));
	const prepare = ([file, write]: Change): (() => void) => {
		const [finished, old] = [nextName(), statOf(file)];
		onBehalfOf(file, () => write(finished));
		if (old?.isFile()) copyRights(old, finished);
		return () => onBehalfOf(file, () => replaceFile(undo, finished, file, nextName()));
	};
	makeFolder(undo, staging);
	undo.push(() => sweep(staging));
	const [before, after] = [first.map(prepare), changes.map(prepare)];
	return () => {
		for (const step of before) step();
		for (const file of stale) {
			onBehalfOf(file, () => removeFile(undo, file, nextName()));
			if (isWithin(folder, file)) removeEmptyFolders(file, folder);
		}
		for (const step of after) step();
	};
}

function copyForRelease(run: Run, file: ReleaseFile, to: string): void {
	copyFileSync(file.stored, to, constants.COPYFILE_FICLONE);
	chmodSync(to, 0o644);
	refuseIfChanged(run, file);
}

/** How to bring the files beside the zip up to date. Without `wanted`, as in a development bundle, they stay as they are. */
function planBeside(run: Run, { manifest }: Destination, wanted?: Map<string, Buffer>) {
	const [before, at] = [oursBeside(run, manifest), (name: string) => path.join(path.dirname(manifest), name)];
	const listed = wanted
		? [...wanted].map(([name, bytes]) => ({ path: name, size: bytes.length, hash: hashOf(bytes) }))
		: before;
	const changes = listed
		.filter((file) => run.fingerprints.hash(at(file.path)) !== file.hash)
		.map(({ path: name }): Change => {
			if (entryAt(at(name)) && !before.some((file) => file.path === name)) throw notOurs(at(name));
			return [at(name), (to) => writeFileSync(to, wanted?.get(name) ?? '')];
		});
	const stale = before.filter((old) => !listed.some((file) => file.path === old.path)).map((old) => at(old.path));
	return { before, listed, changes, stale };
}

export interface Staged {
	/** Writes all that is new, beside its place, and gives the function that puts it there. */
	write: (undo: Undo) => () => void;
	/** For when nothing is to be undone any more. */
	finish: () => void;
}

/** Plans how to bring dist/<slug>/ and its manifest up to date, touching only the files that differ. `newZip` and `besideZip` go beside them. */
export async function stageRelease(run: Run, newZip?: string, besideZip?: Map<string, Buffer>): Promise<Staged> {
	const { project } = run;
	const release = await prepareRelease(run);
	const destination = destinationOf(project, release.slug);
	const { folder, manifest, zip, staging } = destination;
	await checkDestination(run, destination);
	const { ours, foreign: found } = inspectFolder(run, destination);
	const foreign = found.filter((file) => !SYSTEM_FILE.test(file));
	if (ours.length === 0 && foreign.length > 0) throw notOurs(folder);
	checkForeign(run, folder, foreign, release.files);

	const staged = new Map(ours.map((file) => [file.path, file.hash]));
	const wanted = new Map(release.files.map((file) => [file.path, file.hash]));
	const stale = ours.filter((file) => !wanted.has(file.path)).map((file) => path.join(folder, file.path));
	const beside = planBeside(run, destination, besideZip);
	stale.push(...beside.stale);
	const copies = release.files
		.filter((file) => staged.get(file.path) !== file.hash)
		.map((file): Change => [path.join(folder, file.path), (to) => copyForRelease(run, file, to)]);
	const manifestOf = (text: string): Change[] => [[manifest, (to) => writeFileSync(to, text)]];
	const meanwhile = (): string => manifestText(project, release, [...beside.before, ...beside.listed], ours);
	const first = copies.length + stale.length + beside.changes.length > 0 ? manifestOf(meanwhile()) : [];
	const text = manifestText(project, release, beside.listed);
	const last = first.length > 0 || run.fingerprints.hash(manifest) !== hashOf(text) ? manifestOf(text) : [];
	const zips: Change[] = newZip ? [[zip, (to) => moveIntoPlace(newZip, to)]] : [];
	const changes = [...copies, ...beside.changes, ...last, ...zips];
	keepMovedOriginals(
		run,
		destination,
		ours.filter((file) => wanted.get(file.path) !== file.hash),
	);
	// What a killed run left.
	sweep(staging);
	const finish = (): void => {
		sweep(staging);
		if (last.length > 0) {
			// `keepMovedOriginals` needs the manifest to be younger than every move above. The half is against rounding.
			const seconds = (statSync(manifest).ctimeMs + 0.5) / 1000;
			utimesSync(manifest, seconds, seconds);
		}
		run.written.push(...changes.map(([file]) => file));
		run.removed.push(...beside.stale);
		if (!project.config.export.compress) {
			run.summary.push(`${relativePath(homeOf(project), folder)}/  ${counted(release.files.length, 'file')}`);
			if (ours.length > 0) run.summary.push(...changesSince('bundle', ours, release.files));
		}
	};
	return {
		write: (undo) => (changes.length > 0 ? swap(undo, destination, first, stale, changes) : () => undefined),
		finish,
	};
}
