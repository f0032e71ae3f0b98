import { statSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import { foldersOf, relativePath } from '../disk/paths.ts';
import { counted, type Environment, formatSize } from '../disk/terminal.ts';
import { moveIntoPlace, temporaryFile } from '../disk/write.ts';
import type { Run } from '../engine/run.ts';
import { type ArchiveEntry, listArchive, writeArchive, zipTime } from './archive.ts';
import { changesSince } from './changes.ts';
import { destinationOf } from './destination.ts';
import type { Release } from './release-file.ts';
import { prepareRelease } from './release.ts';
import { contentsOfZip, SIGNATURE_LENGTH, signZip } from './zip-signature.ts';

/** Past these a zip needs the 64-bit format, which WordPress's own unzipper does not read. */
const [MAX_BYTES, MAX_ENTRIES] = [4e9, 65_534];

/** The staged files, each after its folders. */
function entriesOf({ slug, files }: Release, folder: string, env: Environment): ArchiveEntry[] {
	const entries = new Map<string, ArchiveEntry>();
	for (const { path: relative, size, hash } of files) {
		const name = `${slug}/${relative}`;
		for (const above of foldersOf(name)) entries.set(above, { name: above.slice(0, -1), size: 0 });
		entries.set(name, { name, file: path.join(folder, relative), size, time: zipTime(env, hash) });
	}
	return [...entries.values()];
}

/** Zips the staged folder, unless the zip that is there already holds just that. */
export async function zipRelease(run: Run): Promise<void> {
	const { paths, config, env } = run.project;
	if (!config.export.compress) return;
	const release = await prepareRelease(run);
	const { folder, zip } = destinationOf(run.project, release.slug);
	if (release.files.reduce((sum, { size }) => sum + size, 0) > MAX_BYTES) {
		throw new UserError({
			message: 'The theme is over the limit of 4 GB for a zip.',
			hint: 'Leave its media out with export.exclude.',
		});
	}
	const entries = entriesOf(release, folder, env);
	if (entries.length > MAX_ENTRIES) {
		throw new UserError({
			message: 'The theme is over the limit of 65,534 files and folders for a zip.',
			hint: 'Leave some out with export.exclude.',
		});
	}
	const time = zipTime(env);
	const times = entries.map((entry) => (entry.time ?? time).getTime());
	const contents = hashOf([...times, ...release.files.map((file) => `${file.hash} ${file.path}`)].join('\n'));
	const last = await contentsOfZip(run, zip);
	const changes =
		last && last !== contents ? changesSince('zip', await listArchive(zip, SIGNATURE_LENGTH), release.files) : [];
	if (last !== contents) {
		const progress = run.progress.start('zip', 1);
		try {
			const temporary = temporaryFile(paths.state);
			await writeArchive(temporary, entries, time, SIGNATURE_LENGTH);
			await signZip(temporary, path.basename(zip), contents);
			moveIntoPlace(temporary, zip);
			run.written.push(zip);
			// Reading the mark back leaves it in the cache, for the next run.
			await contentsOfZip(run, zip);
		} finally {
			progress.end();
		}
	}
	run.summary.push(
		`${relativePath(paths.root, zip)}  ${formatSize(statSync(zip).size)}, ${counted(release.files.length, 'file')}`,
		...changes,
	);
}
