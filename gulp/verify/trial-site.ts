// A fresh WordPress with the zips installed in it, and the list of what there is to see.
import { cpSync } from 'node:fs';
import path from 'node:path';
import { projectField } from '../config/header.ts';
import type { Project } from '../config/project.ts';
import { activeTheme, listedParent } from '../config/projects.ts';
import { UserError } from '../disk/diagnostic.ts';
import { packageFile } from '../disk/installation.ts';
import { readText } from '../disk/text.ts';
import type { Run } from '../engine/run.ts';
import { releasesOf } from '../release/release.ts';
import { releaseZip } from '../release/zip.ts';
import { configuredContent, startSiteWith } from '../site/content/load.ts';
import { startFreshSite } from '../site/fresh-site.ts';
import { defaultTheme } from '../site/mount.ts';
import { activatePlugins } from '../site/plugins.ts';
import { planSite, runSetup, type SitePlan } from '../site/project-site.ts';
import { runPhp, runPhpFile } from '../site/run-php.ts';
import { contentFolder, linkTheme } from '../site/site-files.ts';
import type { Site } from '../site/site.ts';
import { type Installed, installedAs, type InstalledProject } from './installed.ts';
import { isTimeout, openPage, type Page, type Visit, type Visitor } from './visit.ts';

/** As on a live site, but with every message on and none of them in the page. These win over the project's. */
const CONSTANTS = {
	WP_DEBUG: true,
	WP_DEBUG_DISPLAY: false,
	WP_DEVELOPMENT_MODE: '',
	WP_DISABLE_FATAL_ERROR_HANDLER: true,
	WP_HTTP_BLOCK_EXTERNAL: true,
	WP_ACCESSIBLE_HOSTS: '',
};

const verifyPhp = (name: string): string => packageFile(`gulp/verify/php/${name}`);

export const inTime = ({ timeout }: Pick<Visitor, 'timeout'>): AbortSignal => AbortSignal.timeout(timeout * 1000);

/** Runs one of the files in php/ on the site. */
export const runVerifyPhp = (visitor: Visitor, name: string, input?: unknown): Promise<unknown> =>
	runPhp(visitor.site, readText(verifyPhp(name)), { input, signal: inTime(visitor) });

export async function planTrial(run: Run, projects: Project[]): Promise<SitePlan> {
	const { env, config } = run.project;
	const plan = await planSite(run.project, { env, onProgress: run.progress.say }, projects);
	// Whoever names a version wants that one tested.
	const severity = config.dev.wordpress.core === 'latest' ? 'note' : 'warning';
	if (plan.core.warning) run.diagnostics.push({ severity, message: plan.core.warning });
	run.diagnostics.push(...plan.warnings);
	return plan;
}

/** Starts a site with no theme for as long as `work` lasts. */
export async function withFreshSite<Result>(
	{ project, progress, diagnostics }: Run,
	plan: SitePlan,
	work: (site: Site) => Promise<Result>,
): Promise<Result> {
	const options = { ...plan.options, constants: { ...plan.options.constants, ...CONSTANTS }, trace: true };
	const [file, known] = [configuredContent(project), plan.warnings.length];
	const site = await (file
		? startSiteWith({ file, lead: project, plan, spelling: 'release', progress }, options)
		: startFreshSite(options));
	diagnostics.push(...plan.warnings.slice(known));
	try {
		return await work(site);
	} catch (error) {
		const message = `The site gave no answer in ${project.config.verify.timeout} seconds while it was set up.`;
		if (isTimeout(error)) throw new UserError({ message });
		// The hint would name a log that goes with the site.
		if (error instanceof UserError)
			for (const found of error.diagnostics) if (found.hint?.includes(site.folder)) delete found.hint;
		throw error;
	} finally {
		await site.stop();
	}
}

export interface ThemeNames {
	name: string;
	slug: string;
	version: string;
}

/** The zip of each release, and the releases that will run on a site with them all. */
export async function zipsToTry(lead: Run): Promise<{ zips: Zip[]; projects: Installed['projects'] }> {
	const releases = await releasesOf(lead);
	const zips: Zip[] = [];
	for (const { run, release } of releases)
		zips.push({ zip: await releaseZip(run), project: run.project, slug: release.slug, file: run.project.header.file });
	const projects = runningProjects(zips.map(({ project }) => project)).flatMap((project) =>
		releases.filter(({ run }) => run.project === project).map(({ run, release }) => installedAs(run, release)),
	);
	return { zips, projects: projects as Installed['projects'] };
}

export interface Zip {
	zip: string;
	project: Project;
	/** The release's. */
	slug: string;
	/** What a refusal points at. */
	file: string;
}

export interface Installation extends Visitor {
	/** What WordPress has read in each zip. */
	names: Map<Zip, ThemeNames>;
	/** The theme to activate once the plugins are. */
	waiting?: string;
}

/** The projects whose code runs on a site with them all: the active theme first, then its parent, then the plugins. */
export function runningProjects(projects: Project[]): Project[] {
	const active = activeTheme(projects);
	const parent = projects.find(({ paths }) => active && paths.root === listedParent(active)?.root);
	return [active ?? [], parent ?? [], projects.filter(({ kind }) => kind === 'plugin')].flat();
}

const isChild = ({ project }: Zip): number =>
	Number(project.kind === 'theme' && Boolean(projectField(project, 'Template')));

/** Has WordPress install zips, as wp-admin does. */
export async function installZips(run: Run, site: Site, plan: SitePlan, given: Zip[]): Promise<Installation> {
	const { timeout } = run.project.config.verify;
	// WordPress would ask its directory for a parent that is not there yet.
	const zips = given.toSorted((a, b) => isChild(a) - isChild(b));
	const running = runningProjects(given.map(({ project }) => project));
	const active = zips.find(({ project }) => project === running[0] && project.kind === 'theme');
	if (plan.parent && !zips.some(({ slug }) => slug === plan.parent?.name))
		linkTheme(site.folder, plan.parent.name, plan.parent.folder);
	// A theme may rely on its plugin, so the plugins are activated on another theme.
	const host = running.some(({ kind }) => kind === 'plugin') ? defaultTheme(plan.core.folder) : undefined;
	if (host && ![plan.parent?.name, ...zips.map(({ slug }) => slug)].includes(host.name))
		linkTheme(site.folder, host.name, host.folder);
	const patience = inTime({ timeout: timeout * plan.plugins.length });
	run.diagnostics.push(...(await activatePlugins(site, plan.plugins, patience)));

	const content = contentFolder(site.folder);
	zips.forEach(({ zip }, index) => cpSync(zip, path.join(content, `release-${index}.zip`)));
	cpSync(verifyPhp('probe.php'), path.join(content, 'mu-plugins', 'verify.php'));
	for (const name of ['blocks.php', 'printed.php', 'repeatable.php'])
		cpSync(verifyPhp(name), path.join(content, 'mu-plugins', 'verify', name));

	const input = {
		host: host?.name,
		zips: zips.map((one) => ({
			kind: one.project.kind,
			runs: running.includes(one.project),
			isActive: one === active,
		})),
	};
	const result = (await runPhp(site, readText(verifyPhp('install.php')), { input, installing: true })) as
		{ cookie: string; folders: string[]; names: ThemeNames[] } | { refused: number; reason: string };
	if ('cookie' in result) {
		const names = new Map(zips.map((zip, index) => [zip, result.names[index] as ThemeNames]));
		return { ...result, site, timeout, names, waiting: host && active && names.get(active)?.slug };
	}
	const { file, project } = zips[result.refused] as Zip;
	throw new UserError({
		file,
		project: project.group?.slug,
		message: `WordPress ${site.versions.wordpress} on PHP ${site.versions.php} refuses the zip: ${result.reason}`,
		hint: `If the ${project.kind} needs later versions, choose them with dev.wordpress.core and dev.wordpress.phpVersion.`,
	});
}

/**
 * Makes the requests that wp-admin makes on activation: one for each plugin, which probe.php activates in it, and one in
 * which a theme's own activation code runs. It stops at a page that gives no answer.
 */
export async function activate(visitor: Installation, pages: Page[] = []): Promise<boolean> {
	const open = async (visit: Visit): Promise<boolean> => {
		pages.push(await openPage(visitor, { ...visit, isAdmin: true }));
		return !pages.at(-1)?.failure;
	};
	const plugins = visitor.folders.filter((folder) => folder.startsWith('plugins/'));
	for (const about of plugins) {
		const as = plugins.length > 1 ? `activating ${path.basename(about)}` : undefined;
		if (!(await open({ address: '/wp-admin/plugins.php', as, about }))) return false;
	}
	if (visitor.waiting)
		await runPhp(visitor.site, '<?php switch_theme( $input );', { input: visitor.waiting, installing: true });
	return plugins.length === visitor.folders.length || open({ address: '/wp-admin/themes.php?activated=true' });
}

/** Fits the sample content to the active theme, and runs the project's set-up file. */
export async function arrangeContent(visitor: Visitor, plan: SitePlan): Promise<void> {
	await runPhpFile(visitor.site, 'place-samples.php', { signal: inTime(visitor) });
	if (plan.setup) await runSetup(visitor.site, plan.setup, inTime(visitor));
}

export interface Listing {
	visits: Visit[];
	/** The posts that were added so that each template is seen. Give them to another site, and it gets them too. */
	added: unknown[];
}

export async function listVisits(
	projects: InstalledProject[],
	visitor: Visitor,
	others: Listing['added'] = [],
): Promise<Listing> {
	const { visits, added } = (await runVerifyPhp(visitor, 'addresses.php', others)) as Listing;
	const own = projects.flatMap(({ run, folder }) =>
		run.project.config.verify.urls.map((address, index) => ({
			address,
			isAdmin: address.startsWith('/wp-admin'),
			setting: `verify.urls.${index}`,
			about: folder,
		})),
	);
	return { visits: [...visits, ...own], added };
}
