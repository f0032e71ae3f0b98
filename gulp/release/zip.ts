import { statSync } from 'node:fs';
import path from 'node:path';
import { homeOf } from '../config/projects.ts';
import { allOrNothing } from '../disk/all-or-nothing.ts';
import { diagnosticsOf, UserError } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import { foldersOf, isFile, relativePath } from '../disk/paths.ts';
import { counted, type Environment, formatSize } from '../disk/terminal.ts';
import { temporaryFile } from '../disk/write.ts';
import { attempt, perRun, type Run } from '../engine/run.ts';
import { type ArchiveEntry, listArchive, writeArchive, zipTime } from './archive.ts';
import { bundledRelease } from './bundled.ts';
import { changesSince } from './changes.ts';
import { destinationOf } from './destination.ts';
import { besideZip } from './extensions.ts';
import { keepRelease } from './kept.ts';
import type { Release } from './release-file.ts';
import { prepareRelease, releasesOf } from './release.ts';
import { refuseIfChanged, type Staged, stageRelease } from './stage.ts';
import { contentsOfZip, SIGNATURE_LENGTH, signZip } from './zip-signature.ts';

/** Past these a zip needs the 64-bit format, which WordPress's own unzipper does not read. */
const [MAX_BYTES, MAX_ENTRIES] = [4e9, 65_534];

/** The files, each after its folders. */
function entriesOf({ slug, files }: Release, env: Environment): ArchiveEntry[] {
	const entries = new Map<string, ArchiveEntry>();
	for (const { path: relative, stored, size, hash } of files) {
		const name = `${slug}/${relative}`;
		for (const above of foldersOf(name)) entries.set(above, { name: above.slice(0, -1), size: 0 });
		entries.set(name, { name, file: stored, size, time: zipTime(env, hash) });
	}
	return [...entries.values()];
}

function refuseOversized(entries: ArchiveEntry[]): void {
	if (entries.reduce((sum, { size }) => sum + size, 0) > MAX_BYTES) {
		const hint = 'Leave its media out with export.exclude.';
		throw new UserError({ message: 'The theme is over the limit of 4 GB for a zip.', hint });
	}
	if (entries.length > MAX_ENTRIES) {
		const hint = 'Leave some out with export.exclude.';
		throw new UserError({ message: 'The theme is over the limit of 65,534 files and folders for a zip.', hint });
	}
}

/**
 * A file with the very bytes that ship, written once in a run: `verify` installs it, and `bundle` moves it into dist/.
 * Where the zip in dist/ already holds just this release, it is that one.
 */
export const releaseZip = perRun(async (run): Promise<string> => {
	const { paths, env } = run.project;
	const release = await prepareRelease(run);
	const { zip } = destinationOf(run.project, release.slug);
	const entries = entriesOf(release, env);
	refuseOversized(entries);
	const time = zipTime(env);
	const times = entries.map((entry) => (entry.time ?? time).getTime());
	const contents = hashOf([...times, ...release.files.map((file) => `${file.hash} ${file.path}`)].join('\n'));
	if ((await contentsOfZip(run, zip)) === contents) return zip;

	const progress = run.progress.start('zip', 1);
	const temporary = temporaryFile(paths.state);
	// Also after a failure, which a file that was saved meanwhile would explain.
	await writeArchive(temporary, entries, time, SIGNATURE_LENGTH).finally(() => {
		progress.end();
		for (const file of release.files) refuseIfChanged(run, file);
	});
	await signZip(temporary, path.basename(zip), contents);
	return temporary;
});

/** `announce` says what has changed, and keeps a copy of the zip. */
async function planPublishing(run: Run): Promise<Staged & { announce: () => Promise<void> }> {
	const release = await prepareRelease(run);
	const { zip } = destinationOf(run.project, release.slug);
	const written = run.project.config.export.compress ? await releaseZip(run) : undefined;
	const newZip = written && written !== zip && isFile(written) ? written : undefined;
	const earlier = newZip && (await contentsOfZip(run, zip)) ? await listArchive(zip, SIGNATURE_LENGTH) : undefined;
	const beside = !run.project.flags.prod
		? undefined
		: written
			? await besideZip(run, release, written)
			: new Map<string, Buffer>();
	async function announce(): Promise<void> {
		// Reading the signature back leaves it in the cache, for the next run.
		if (newZip) await contentsOfZip(run, zip);
		if (written) {
			const size = `${formatSize(statSync(zip).size)}, ${counted(release.files.length, 'file')}`;
			const changes = earlier ? changesSince('zip', earlier, release.files) : [];
			run.summary.push(`${relativePath(homeOf(run.project), zip)}  ${size}`, ...changes);
			for (const name of beside?.keys() ?? [])
				run.summary.push(relativePath(homeOf(run.project), path.join(path.dirname(zip), name)));
		}
		const { slug, version = 'unversioned' } = (run.bundled.release = bundledRelease(run.project, release));
		if (!written || !run.project.flags.prod) return;
		await keepRelease(run.project, { slug, version, zip }, (file) => run.fingerprints.hash(file)).catch(
			(error: unknown) => {
				// The release itself is whole.
				const reason = diagnosticsOf(error)[0]?.message;
				run.diagnostics.push({ severity: 'note', message: `No copy of the zip was kept for compare. ${reason}` });
			},
		);
	}
	return { ...(await stageRelease(run, newZip, beside)), announce };
}

/** Brings dist/ up to date: the folder, the manifest and the zip of every project, or none of them. */
export async function publishRelease(lead: Run): Promise<void> {
	const runs = (await releasesOf(lead)).map(({ run }) => run);
	const plans: Awaited<ReturnType<typeof planPublishing>>[] = [];
	for (const run of runs) await attempt(run, async () => plans.push(await planPublishing(run)));
	// The runs have the errors already.
	if (plans.length < runs.length) throw new UserError([]);
	allOrNothing((undo) => plans.map(({ write }) => write(undo)).forEach((putInPlace) => putInPlace()));
	for (const { finish, announce } of plans) {
		finish();
		await announce();
	}
	// Under --only, the one release stands for the lead's.
	const releases = runs.flatMap(({ bundled }) => bundled.release ?? []);
	const own = releases.pop();
	if (own) lead.bundled.release = { ...own, projects: releases };
}
