import { chmodSync, constants, copyFileSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../config/project.ts';
import { UserError } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import { relativePath } from '../disk/paths.ts';
import { counted } from '../disk/terminal.ts';
import { moveIntoPlace, removeFiles, temporaryFile, writeWhole } from '../disk/write.ts';
import type { Run } from '../engine/run.ts';
import { changesSince } from './changes.ts';
import { checkDestination, destinationOf, inspectFolder, keepMovedOriginals, notOurs } from './destination.ts';
import type { Release, ReleaseFile } from './release-file.ts';
import { prepareRelease } from './release.ts';
import { GENERATOR, type Listed } from './select/earlier-releases.ts';
import { SYSTEM_FILE } from './select/exclusions.ts';

/** `replacing` lists the files of the last release while the folder is being changed, in case the run is killed. */
export function manifestText({ paths, flags }: Project, release: Release, replacing?: Listed[]): string {
	const { name, slug, textDomain, leftOut } = release;
	const files = release.files.map(({ path: shipped, source, size, hash }) => {
		const from = relativePath(paths.theme, source);
		return { path: shipped, source: from === shipped ? undefined : from, size, hash };
	});
	const mode = flags.prod ? 'production' : 'development';
	return `${JSON.stringify({ generator: GENERATOR, name, slug, textDomain, mode, files, leftOut, replacing }, null, '\t')}\n`;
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

function copyAside(run: Run, file: ReleaseFile): string {
	const temporary = temporaryFile(run.project.paths.state);
	copyFileSync(file.stored, temporary, constants.COPYFILE_FICLONE);
	chmodSync(temporary, 0o644);
	refuseIfChanged(run, file);
	return temporary;
}

/** Brings dist/<slug>/ and its manifest up to date, touching only the files that differ. */
export async function stageRelease(run: Run): Promise<void> {
	const { project } = run;
	const { state, root } = project.paths;
	const release = await prepareRelease(run);
	const destination = destinationOf(project, release.slug);
	const { folder, manifest } = destination;
	await checkDestination(run, destination);
	const { ours, foreign: found } = inspectFolder(run, destination);
	const foreign = found.filter((file) => !SYSTEM_FILE.test(file));
	if (ours.length === 0 && foreign.length > 0) throw notOurs(folder);
	checkForeign(run, folder, foreign, release.files);

	const staged = new Map(ours.map((file) => [file.path, file.hash]));
	const wanted = new Map(release.files.map((file) => [file.path, file.hash]));
	const stale = ours.filter((file) => !wanted.has(file.path)).map((file) => path.join(folder, file.path));
	// All is copied before anything is replaced, so that a full disk leaves the last release whole.
	const moves = release.files
		.filter((file) => staged.get(file.path) !== file.hash)
		.map((file) => ({ from: copyAside(run, file), to: path.join(folder, file.path) }));
	keepMovedOriginals(
		run,
		destination,
		ours.filter((file) => wanted.get(file.path) !== file.hash),
	);
	if (moves.length + stale.length > 0) writeWhole(state, manifest, manifestText(project, release, ours));
	await removeFiles(stale, folder);
	for (const { from, to } of moves) moveIntoPlace(from, to);
	run.written.push(...moves.map(({ to }) => to));

	const text = manifestText(project, release);
	if (run.fingerprints.hash(manifest) !== hashOf(text)) {
		writeWhole(state, manifest, text);
		run.written.push(manifest);
	}
	if (!project.config.export.compress) {
		run.summary.push(`${relativePath(root, folder)}/  ${counted(release.files.length, 'file')}`);
		if (ours.length > 0) run.summary.push(...changesSince('bundle', ours, release.files));
	}
}
