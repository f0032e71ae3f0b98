// A release that is in dist/, as `release()` gives it to a task of the user's.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { BundledRelease, Bytes, ShippedFile } from '../config/extension-types.ts';
import { headerField, isHeaderOf } from '../config/header.ts';
import type { Project } from '../config/project.ts';
import { statOf } from '../disk/paths.ts';
import { decodeText } from '../disk/text.ts';
import { isNpmPackage } from '../disk/third-party.ts';
import { walk } from '../disk/walk.ts';
import type { Run } from '../engine/run.ts';
import { destinationOf } from './destination.ts';
import type { Release, ReleaseFile } from './release-file.ts';

/** A file as an extension sees it. `stored` has its bytes. */
export function shippedFile({ path: relative, source, size }: ReleaseFile, stored: string): ShippedFile {
	const bytes = (): Bytes => readFileSync(stored);
	return { path: relative, source, size, bytes, text: () => decodeText(bytes()).text };
}

export function bundledRelease(project: Project, { name, slug, files: released }: Release): BundledRelease {
	const { folder, zip } = destinationOf(project, slug);
	const files = released.map((file) => shippedFile(file, path.join(folder, file.path)));
	const header = files.find((file) => isHeaderOf(project, file))?.text() ?? '';
	const version = headerField(header, 'Version');
	return {
		kind: project.kind,
		name,
		slug,
		version,
		zip: project.config.export.compress ? zip : undefined,
		folder,
		files,
		projects: [],
	};
}

/** Whether a run's release may be out of date: something that it was made from, or the release itself, has changed. */
export function hasChangedSince({ project: { paths, configFiles }, reads, bundled }: Run, time: number): boolean {
	const made = [bundled.release?.zip ?? [], bundled.release?.folder ?? []].flat();
	// A folder's time tells of a file that was added or removed.
	const files = [...made, ...configFiles, ...reads, paths.theme];
	walk(paths.theme, ({ file, name }) => !name.startsWith('.') && !isNpmPackage(name) && files.push(file) > 0);
	return made.some((file) => !statOf(file)) || files.some((file) => (statOf(file)?.ctimeMs ?? 0) > time);
}
