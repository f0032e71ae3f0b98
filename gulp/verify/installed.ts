// The releases on a site. In this folder a file is named by its path below wp-content/, such as themes/heron/index.php.
import path from 'node:path';
import { findQuote } from '../checks/locate.ts';
import type { Finding } from '../config/extension-types.ts';
import type { Run } from '../engine/run.ts';
import type { Release } from '../release/release-file.ts';

export interface InstalledProject {
	run: Run;
	release: Release;
	/** Such as `themes/heron` or `plugins/heron-core`. */
	folder: string;
}

export interface Installed {
	/** The site's wp-content/. */
	content: string;
	/** Those that run on the site. The active theme comes first, and has the findings that name no file. */
	projects: [InstalledProject, ...InstalledProject[]];
}

export const installedAs = (run: Run, release: Release): InstalledProject => ({
	run,
	release,
	folder: `${run.project.kind}s/${release.slug}`,
});

export const ownerOf = ({ projects }: Installed, file: string | undefined): InstalledProject | undefined =>
	projects.find(({ folder }) => file?.startsWith(`${folder}/`));

/** Each file that ships, by its path on the site. */
export const storedFiles = ({ projects }: Installed): Map<string, Release['files'][number]> =>
	new Map(projects.flatMap(({ folder, release }) => release.files.map((file) => [`${folder}/${file.path}`, file])));

/** The first line of the shipped PHP and templates that has one of these texts. The project of `near` is searched first. */
export function whereWritten(
	installed: Installed,
	texts: string[],
	near?: string,
): Omit<Finding, 'message'> | undefined {
	for (const { folder, release } of new Set([ownerOf(installed, near) ?? [], installed.projects].flat())) {
		const found = findQuote(release.files, texts);
		if (found) return { ...found, file: `${folder}/${found.file}` };
	}
	return undefined;
}

/** Whether a file counts as a project's. For a theme, so do those of any other theme: its parent's, or a wrong address. */
export const countsFor = (folder: string, file: string): boolean =>
	file.startsWith(folder.startsWith('themes/') ? 'themes/' : `${folder}/`);

/** The file that an address stands for, if it counts as that of one of these folders. */
export function ownFileAt(address: string, base: URL | string, folders: readonly string[]): string | undefined {
	try {
		const { origin, pathname } = new URL(address, base);
		const inside = origin === new URL(base).origin && /^\/wp-content\/(\w+\/.+\.\w+)$/.exec(pathname)?.[1];
		const file = inside ? path.posix.normalize(decodeURIComponent(inside)) : '';
		return folders.some((folder) => countsFor(folder, file)) ? file : undefined;
	} catch {
		return undefined;
	}
}
