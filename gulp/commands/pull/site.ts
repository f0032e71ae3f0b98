// Opens the embedded site for a pull, reads what the Site Editor saved, and clears it afterwards.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../../disk/diagnostic.ts';
import { packageFile } from '../../disk/installation.ts';
import { isFolder } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';
import { devSiteFolder, mountsOf } from '../../site/mount.ts';
import { planSite } from '../../site/project-site.ts';
import { runPhp } from '../../site/run-php.ts';
import { type Saved, savedInEditor } from '../../site/saved.ts';
import { runningAt } from '../../site/site-record.ts';
import { type Site, startSite } from '../../site/site.ts';

export interface Item extends Saved {
	title: string;
	description: string;
	/** Block markup, or the JSON of global styles. */
	content: string;
	/** The content exactly as the database has it. */
	original: string;
	/** When the editor last saved it, in seconds since 1970. */
	savedAt: number;
	/** Why the item cannot become a file, if it cannot. */
	unsupported?: string;
	/** The theme's folder for a template or part. */
	folder?: string;
	area?: string;
	isCustom?: boolean;
	categories?: string[];
}

export interface SiteWork {
	items: Item[];
	/** The file names of the patterns that were pulled before and are still in the site, by their ids. */
	patternNames: Record<number, string>;
	/** The theme's settings, with its parent's. */
	settings: unknown;
}

type OpenSite = Pick<Site, 'folder' | 'url' | 'stop'>;

/** The site that `dev` is running, or else the same site started for this pull. */
export async function openSite({ project, progress }: Run): Promise<OpenSite> {
	const folder = devSiteFolder(project);
	if (project.config.dev.browserSync.proxyURL) {
		throw new UserError({
			setting: 'dev.browserSync.proxyURL',
			message: 'pull reads the embedded site, but dev.browserSync.proxyURL names your own.',
			hint: "Use Export in your site's Site Editor.",
		});
	}
	if (!isFolder(path.join(folder, 'database')))
		throw new UserError({
			message: 'There is no site to pull from.',
			hint: 'Run dev, and save something in its Site Editor.',
		});
	const url = await runningAt(folder);
	if (url) return { folder, url, stop: () => Promise.resolve() };
	const plan = await planSite(project, { env: project.env, onProgress: progress.say });
	return startSite({ ...plan.options, ...mountsOf(project, plan.parent), folder });
}

const runOnSite = (site: OpenSite, name: string, input: unknown): Promise<unknown> =>
	runPhp(site, readFileSync(packageFile(`gulp/commands/pull/php/${name}`), 'utf8'), { input });

export async function readWork(site: OpenSite, theme: string): Promise<SiteWork> {
	const saved = await savedInEditor(site, theme);
	const { active, ...work } = (await runOnSite(site, 'read.php', { saved, theme })) as SiteWork & { active: string };
	if (active === theme) return work;
	throw new UserError({
		message: `The site's active theme is "${active}", not "${theme}".`,
		hint: 'Stop dev, and pull again.',
	});
}

/** Deletes the items from the database. Returns those that it kept because they were saved again in the meantime. */
export async function clearWork(site: OpenSite, { items, patternNames }: SiteWork): Promise<Item[]> {
	const input = items.map(({ id, kind, version }) => ({ id, kind, version, name: patternNames[id] }));
	const changed = (await runOnSite(site, 'clear.php', input)) as number[];
	return items.filter(({ id }) => changed.includes(id));
}
