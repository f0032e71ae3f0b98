// A fresh WordPress with a zip installed in it, and the list of what there is to see.
import { cpSync } from 'node:fs';
import path from 'node:path';
import type { ProjectKind } from '../config/header.ts';
import { UserError } from '../disk/diagnostic.ts';
import { packageFile } from '../disk/installation.ts';
import { readText } from '../disk/text.ts';
import type { Run } from '../engine/run.ts';
import { startFreshSite } from '../site/fresh-site.ts';
import { defaultTheme } from '../site/mount.ts';
import { activatePlugins } from '../site/plugins.ts';
import { planSite, runSetup, type SitePlan } from '../site/project-site.ts';
import { runPhp, runPhpFile } from '../site/run-php.ts';
import { contentFolder, linkTheme } from '../site/site-files.ts';
import type { Site } from '../site/site.ts';
import { isTimeout, type Visit, type Visitor } from './visit.ts';

/** As on a live site, but with every message on and none of them in the page. These win over the project's. */
const CONSTANTS = {
	WP_DEBUG: true,
	WP_DEBUG_DISPLAY: false,
	WP_DEVELOPMENT_MODE: '',
	WP_DISABLE_FATAL_ERROR_HANDLER: true,
	WP_HTTP_BLOCK_EXTERNAL: true,
	WP_ACCESSIBLE_HOSTS: '',
};

/** Where wp-admin goes after a switch. A theme's own activation code runs in this request, and probe.php activates a plugin in it. */
export const activationOf = ({ plugin }: Visitor): Visit => ({
	address: plugin ? '/wp-admin/plugins.php' : '/wp-admin/themes.php?activated=true',
	isAdmin: true,
});

const verifyPhp = (name: string): string => packageFile(`gulp/verify/php/${name}`);

export const inTime = ({ timeout }: Pick<Visitor, 'timeout'>): AbortSignal => AbortSignal.timeout(timeout * 1000);

/** Runs one of the files in php/ on the site. */
export const runVerifyPhp = (visitor: Visitor, name: string, input?: unknown): Promise<unknown> =>
	runPhp(visitor.site, readText(verifyPhp(name)), { input, signal: inTime(visitor) });

export async function planTrial(run: Run): Promise<SitePlan> {
	const { env, config } = run.project;
	const plan = await planSite(run.project, { env, onProgress: run.progress.say });
	// Whoever names a version wants that one tested.
	const severity = config.dev.wordpress.core === 'latest' ? 'note' : 'warning';
	if (plan.core.warning) run.diagnostics.push({ severity, message: plan.core.warning });
	run.diagnostics.push(...plan.warnings);
	return plan;
}

/** Starts a site with no theme for as long as `work` lasts. */
export async function withFreshSite<Result>(
	{ project }: Run,
	{ options }: SitePlan,
	work: (site: Site) => Promise<Result>,
): Promise<Result> {
	const site = await startFreshSite({ ...options, constants: { ...options.constants, ...CONSTANTS }, trace: true });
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

export const installedFolder = (site: Site, kind: ProjectKind, slug: string): string =>
	path.join(contentFolder(site.folder), `${kind}s`, slug);

export interface ThemeNames {
	name: string;
	slug: string;
	version: string;
}

/** Has WordPress install and activate a zip, as wp-admin does. `file` is what a refusal points at, and `slug` is the release's. */
export async function installZip(
	run: Run,
	site: Site,
	plan: SitePlan,
	{ zip, slug, file }: { zip: string; slug: string; file: string },
): Promise<Visitor & { theme: ThemeNames }> {
	const { timeout } = run.project.config.verify;
	if (plan.parent && plan.parent.name !== slug) linkTheme(site.folder, plan.parent.name, plan.parent.folder);
	const host = run.project.kind === 'plugin' ? defaultTheme(plan.core.folder) : undefined;
	if (host) linkTheme(site.folder, host.name, host.folder);
	const patience = inTime({ timeout: timeout * plan.plugins.length });
	run.diagnostics.push(...(await activatePlugins(site, plan.plugins, patience)));

	const content = contentFolder(site.folder);
	cpSync(zip, path.join(content, 'release.zip'));
	cpSync(verifyPhp('probe.php'), path.join(content, 'mu-plugins', 'verify.php'));
	for (const name of ['blocks.php', 'printed.php', 'repeatable.php'])
		cpSync(verifyPhp(name), path.join(content, 'mu-plugins', 'verify', name));

	const result = await runPhp(site, readText(verifyPhp('install.php')), { input: host?.name, installing: true });
	const { cookie, theme, refusal } = result as { cookie?: string; theme: ThemeNames; refusal?: string };
	if (cookie) return { site, cookie, timeout, theme, plugin: host && theme.slug };
	throw new UserError({
		file,
		message: `WordPress ${site.versions.wordpress} on PHP ${site.versions.php} refuses the zip: ${refusal}`,
		hint: `If the ${run.project.kind} needs later versions, choose them with dev.wordpress.core and dev.wordpress.phpVersion.`,
	});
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

export async function listVisits({ project }: Run, visitor: Visitor, others: Listing['added'] = []): Promise<Listing> {
	const { visits, added } = (await runVerifyPhp(visitor, 'addresses.php', others)) as Listing;
	const own = project.config.verify.urls.map((address, index) => ({
		address,
		isAdmin: address.startsWith('/wp-admin'),
		setting: `verify.urls.${index}`,
	}));
	return { visits: [...visits, ...own], added };
}
