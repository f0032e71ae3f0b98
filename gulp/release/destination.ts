// Where a release goes, and whether that place is ours to write in.
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../config/project.ts';
import { UserError } from '../disk/diagnostic.ts';
import { entryAt, isFile, isWithin, statOf } from '../disk/paths.ts';
import { walk } from '../disk/walk.ts';
import { keepCopies } from '../engine/ownership.ts';
import type { Run } from '../engine/run.ts';
import { zipTime } from './archive.ts';
import { checkTexts, withoutBlanks } from './rename/names.ts';
import { releaseNames } from './rename/release-names.ts';
import { type Listed, MANIFEST_SUFFIX, readManifest } from './select/earlier-releases.ts';
import { SYSTEM_FILE } from './select/exclusions.ts';
import { contentsOfZip } from './zip-signature.ts';

export interface Destination {
	folder: string;
	manifest: string;
	zip: string;
	/** Holds the new files until all are written, and the old ones until all are replaced. */
	staging: string;
}

export function destinationOf({ paths, flags }: Project, slug: string): Destination {
	const folder = path.join(paths.dist, slug);
	const staging = path.join(paths.dist, `.themewright-${slug}.tmp`);
	return { folder, manifest: folder + MANIFEST_SUFFIX, zip: `${folder}${flags.prod ? '' : '-dev'}.zip`, staging };
}

/** Where a path really leads, though its last parts may not exist yet. */
function real(file: string): string {
	if (existsSync(file)) return realpathSync.native(file);
	return path.dirname(file) === file ? file : path.join(real(path.dirname(file)), path.basename(file));
}

/** Why a folder can never hold a release, if it cannot. */
export function whyNotForRelease({ paths, pipelines }: Project, folder: string): string | undefined {
	const [target, theme] = [real(folder), real(paths.theme)];
	const entry = entryAt(folder);
	if (target === theme) return entry?.isSymbolicLink() ? 'is a link to the theme' : 'is the theme itself';
	if (isWithin(target, theme) || isWithin(target, paths.root)) return 'holds the theme or its project';
	if (entry && !entry.isDirectory()) return entry.isSymbolicLink() ? 'is a link' : 'is a file';
	const used = [paths.languages, paths.state, ...pipelines.flatMap(({ src, dest }) => [src, dest])];
	if (used.some((other) => isWithin(target, real(other)))) return 'holds a folder that the build uses';
	if (isWithin(real(paths.state), target)) return 'is inside .themewright/';
	const isAmongSources = [paths.theme, ...pipelines.map(({ src }) => src)].some(
		(source) => real(source) === path.dirname(target),
	);
	return isAmongSources ? 'lies among the sources, where the next build would take it for one' : undefined;
}

export const notOurs = (file: string): UserError =>
	new UserError({
		file,
		message: 'The release belongs here, but this is not as Themewright wrote it, so it is left as it is.',
		hint: 'Move or delete it, or set paths.dist to another folder.',
	});

/** Refuses a destination where writing could harm what is not ours. */
export async function checkDestination(run: Run, { folder, manifest, zip }: Destination): Promise<void> {
	const reason = whyNotForRelease(run.project, folder);
	if (reason) {
		const hint = 'Set paths.dist to a folder that is only for releases.';
		throw new UserError({ file: folder, message: `The release would go to this folder, which ${reason}.`, hint });
	}
	if (!readManifest(manifest)) {
		if (entryAt(manifest)) throw notOurs(manifest);
		if (entryAt(folder) && !readdirSync(folder).every((name) => SYSTEM_FILE.test(name))) throw notOurs(folder);
	}
	if (run.project.config.export.compress && entryAt(zip) && !(await contentsOfZip(run, zip))) throw notOurs(zip);
}

/** Sorts what is in a release's folder by whether the manifest vouches for it. No link is followed. */
export function inspectFolder(
	run: Run,
	{ folder, manifest }: Pick<Destination, 'folder' | 'manifest'>,
): { ours: Listed[]; foreign: string[] } {
	const vouched = new Map(readManifest(manifest)?.map((file) => [`${file.hash} ${file.path}`, file]));
	const ours: Listed[] = [];
	const foreign: string[] = [];
	const names = new Set([...vouched.values()].map((file) => file.path));
	walk(folder, ({ file, relative, name, kind, linksTo }) => {
		if (kind === 'folder' && !linksTo && name !== '.git') return true;
		const hash = kind === 'file' && !linksTo && names.has(relative) ? run.fingerprints.hash(file) : '';
		const listed = vouched.get(`${hash} ${relative}`);
		if (listed) ours.push(listed);
		else foreign.push(relative);
		return false;
	});
	return { ours, foreign };
}

/** The files that extensions had put beside the zip, and that are still as they were written. */
export const oursBeside = (run: Run, manifest: string): Listed[] =>
	(readManifest(manifest, 'beside') ?? []).filter(
		({ path: name, hash }) =>
			name === path.basename(String(name)) && run.fingerprints.hash(path.join(path.dirname(manifest), name)) === hash,
	);

/** Of staged files that are about to go, keeps those that were put there after the manifest: an original moved over its copy. */
export function keepMovedOriginals(
	run: Run,
	{ folder, manifest }: Pick<Destination, 'folder' | 'manifest'>,
	going: Listed[],
): void {
	const written = statOf(manifest)?.mtimeMs ?? 0;
	const moved = going.filter(
		({ path: relative, source = relative, hash }) =>
			(statOf(path.join(folder, relative))?.ctimeMs ?? 0) > written &&
			run.fingerprints.hash(path.join(run.project.paths.theme, source)) !== hash,
	);
	const files = moved.map((file) => path.join(folder, file.path));
	keepCopies(run, files, 'This file has to make way, and the theme has no other with its bytes.');
}

/** Refuses names and paths that cannot be released. `stageRelease` looks again, since the build may change the header. */
export async function checkReleaseSettings(run: Run): Promise<void> {
	const { project } = run;
	const given = withoutBlanks(project.config.theme);
	checkTexts(given);
	zipTime(project.env);
	// Where Sass has yet to write the header file, only the config can tell the slug.
	if (!(given.slug ?? given.name) && !isFile(project.header.file)) return;
	await checkDestination(run, destinationOf(project, (await releaseNames(run)).slug));
}
