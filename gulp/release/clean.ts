import { readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { diagnosticsOf } from '../disk/diagnostic.ts';
import { isFolder, isWithin } from '../disk/paths.ts';
import { removeFiles } from '../disk/write.ts';
import type { Run } from '../engine/run.ts';
import { destinationOf, inspectFolder, keepMovedOriginals, oursBeside, whyNotForRelease } from './destination.ts';
import { isSlug } from './rename/names.ts';
import { releaseSlug } from './rename/release-names.ts';
import { MANIFEST_SUFFIX, readManifest } from './select/earlier-releases.ts';
import { contentsOfZip } from './zip-signature.ts';

/** The slugs that this project may have released under. A folder outside it may hold other projects' releases. */
async function slugsToClean(run: Run): Promise<string[]> {
	const { root, dist } = run.project.paths;
	if (isWithin(root, dist)) {
		const names = readdirSync(dist).filter((name) => name.endsWith(MANIFEST_SUFFIX) || name.endsWith('.zip'));
		const slugs = new Set(names.map((name) => name.replace(/\.manifest\.json$|(-dev)?\.zip$/, '')));
		// Each of several projects cleans up after itself.
		for (const other of run.project.group?.members ?? []) if (other.root !== root) slugs.delete(other.slug);
		return [...slugs];
	}
	// A name that gives no slug was never released, and is no reason to stop cleaning.
	return releaseSlug(run).then(
		(slug) => [slug],
		(error: unknown) => diagnosticsOf(error).flatMap(() => []),
	);
}

async function filesOfRelease(run: Run, slug: string): Promise<string[]> {
	const { folder, manifest } = destinationOf(run.project, slug);
	const files: string[] = [];
	for (const zip of [`${folder}.zip`, `${folder}-dev.zip`]) if (await contentsOfZip(run, zip)) files.push(zip);
	if (!readManifest(manifest) || whyNotForRelease(run.project, folder)) return files;
	files.push(...oursBeside(run, manifest).map((file) => path.join(path.dirname(manifest), file.path)));
	const { ours, foreign } = inspectFolder(run, { folder, manifest });
	for (const other of foreign) {
		const message = 'This is left in place, because Themewright cannot tell that it wrote it.';
		run.diagnostics.push({ severity: 'note', file: path.join(folder, other), message });
	}
	keepMovedOriginals(run, { folder, manifest }, ours);
	return [...files, ...ours.map((file) => path.join(folder, file.path)), manifest];
}

/** Removes the staged folders, zips and manifests that we wrote, and adds them to `run.removed`. */
export async function cleanRelease(run: Run): Promise<void> {
	const { root, dist } = run.project.paths;
	if (!isFolder(dist)) return;
	const keep = dist !== root && isWithin(root, dist) ? path.dirname(dist) : dist;
	for (const slug of (await slugsToClean(run)).filter(isSlug)) {
		rmSync(destinationOf(run.project, slug).staging, { recursive: true, force: true });
		const files = await filesOfRelease(run, slug);
		// The manifest goes last, so that a killed run can still tell what is ours.
		const isManifest = (file: string): boolean => file === path.join(dist, slug + MANIFEST_SUFFIX);
		await removeFiles(
			files.filter((file) => !isManifest(file)),
			keep,
		);
		await removeFiles(files.filter(isManifest), keep);
		run.removed.push(...files);
	}
}
