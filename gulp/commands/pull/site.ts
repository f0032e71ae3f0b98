// Opens the embedded site for a pull, reads what the Site Editor saved, and clears it afterwards.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { packageFile } from '../../disk/installation.ts';
import { isFolder, relativePath } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';
import { devSiteFolder, mountName } from '../../site/mount.ts';
import { devSiteOptions, planSite } from '../../site/project-site.ts';
import { runPhp } from '../../site/run-php.ts';
import { type Saved, savedInEditor } from '../../site/saved.ts';
import { runningAt } from '../../site/site-record.ts';
import { type Site, startSite } from '../../site/site.ts';

/** With a number and an "x", a word that stands for a piece of PHP. No text that someone typed can hold it. */
export const MARK = `php${randomUUID().replaceAll('-', '')}n`;

export interface Block {
	name: string;
	attrs: Record<string, unknown>;
	/** Its own HTML and its inner blocks, in order. */
	children: Markup;
	/** Whether it would show the same from a pattern, where it gets nothing from the blocks around it. */
	standsAlone?: boolean;
	/** Whether its type keeps text in its HTML. */
	hasText?: boolean;
	hasShortcode?: boolean;
	/** For a reference to a pattern: what the editor had saved in its place. */
	was?: Markup;
}

export type Markup = (string | Block)[];

/** One of the theme's patterns that an item uses, or did before it was edited. */
export interface PatternSource {
	slug: string;
	/** From the theme's root. */
	file: string;
	/** Whether it is this theme's, and the item's file leads to it. */
	isNamed: boolean;
	isHidden: boolean;
	/** Its file, with a mark for each piece of PHP. */
	nodes: Markup;
	/** `outputs` has what a piece prints in each language, unless it cannot run by itself. */
	pieces: { code: string; isJson: boolean; outputs: string[] | null }[];
}

export interface Item extends Saved {
	title: string;
	description: string;
	/** Block markup, or the JSON of global styles, exactly as the database has it. */
	original: string;
	/** When the editor last saved it, in seconds since 1970. */
	savedAt: number;
	/** The files that the site recorded at the first save or at the import, and those of them that have changed since. */
	before: { isImported: boolean; themeJson: string | null; files: string[]; changed: string[] } | null;
	/** Why the item cannot become a file, if it cannot. */
	unsupported?: string;
	nodes?: Markup;
	patterns?: PatternSource[];
	/** Whether the editor has only rewritten what the file says. */
	isSame?: boolean;
	/** Of a template or part, from the theme's root. */
	file?: string;
	area?: string;
	isCustom?: boolean;
	categories?: string[];
}

export interface SiteWork {
	items: Item[];
	/** The file names of the patterns that were pulled before and are still in the site, by their ids. */
	patternNames: Record<number, string>;
	settings: {
		/** The theme's, with its parent's, in the site's language. */
		theme: unknown;
		/** Those that hold on the site, with WordPress's and the editor's. */
		merged: unknown;
		names: [source: string, translation: string][];
	};
}

type OpenSite = Pick<Site, 'folder' | 'url' | 'stop'>;

/** The site that `dev` is running, or else the same site started for this pull. */
export async function openSite({ lead: project, progress }: Run): Promise<OpenSite> {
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
	return startSite(devSiteOptions(project, plan));
}

/** Runs files of php/ as one, since the site can read no file of ours. */
function runOnSite(site: OpenSite, names: string[], input: unknown): Promise<unknown> {
	const files = names.map((name) => readFileSync(packageFile(`gulp/commands/pull/php/${name}.php`), 'utf8'));
	return runPhp(site, files.join('').replace(/^(?<=\n)<\?php$/gm, ''), { input });
}

export async function readWork(site: OpenSite, project: Project): Promise<SiteWork> {
	const theme = mountName(project);
	const languages = relativePath(project.paths.theme, project.paths.languages);
	const input = { saved: await savedInEditor(site, theme), theme, languages, mark: MARK };
	const read = await runOnSite(site, ['compare', 'patterns', 'read'], input);
	const { active, ...work } = read as SiteWork & { active: string };
	if (active === theme) return work;
	throw new UserError({
		message: `The site's active theme is "${active}", not "${theme}".`,
		hint: 'Stop dev, and pull again.',
	});
}

/** Deletes the items from the database. Returns those that it kept because they were saved again in the meantime. */
export async function clearWork(site: OpenSite, { items, patternNames }: SiteWork): Promise<Item[]> {
	const input = items.map(({ id, kind, version }) => ({ id, kind, version, name: patternNames[id] }));
	const changed = (await runOnSite(site, ['clear'], input)) as number[];
	return items.filter(({ id }) => changed.includes(id));
}
