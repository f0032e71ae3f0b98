// The site of `dev`, for the tasks that work on it while `dev` may or may not be running.
import type { Project } from '../config/project.ts';
import { type Diagnostic, diagnosticsOf, UserError } from '../disk/diagnostic.ts';
import { devSiteFolder, ownPlugins } from './mount.ts';
import { activatePlugins } from './plugins.ts';
import { devSiteOptions, runSetup, type SitePlan } from './project-site.ts';
import { runPhpFile } from './run-php.ts';
import { addSamples } from './samples.ts';
import { readRecord, runningAt } from './site-record.ts';
import { type Site, startSite } from './site.ts';

export function refuseOwnSite({ config }: Project, task: string, hint: string): void {
	if (!config.dev.browserSync.proxyURL) return;
	const message = `${task} works on the embedded site, but dev.browserSync.proxyURL names your own.`;
	throw new UserError({ setting: 'dev.browserSync.proxyURL', message, hint });
}

/** The address that `dev` serves the site at, or would. */
export async function addressSeen(project: Project): Promise<string> {
	const folder = devSiteFolder(project);
	const { https, bypassPort } = project.config.dev.browserSync;
	const running = (await runningAt(folder)) && readRecord(folder).seenAt;
	return running || `${https ? 'https' : 'http'}://localhost:${bypassPort}`;
}

/**
 * Gives a new site its sample content. If the theme's PHP is broken, the log shows the error and a later start tries
 * again.
 */
export async function fillSite(site: Site, { setup }: SitePlan, signal?: AbortSignal): Promise<Diagnostic[]> {
	try {
		if (!site.hasSamples) await addSamples(site, { signal });
		if (!site.hasSamples || site.isNew) await runPhpFile(site, 'place-samples.php', { signal });
	} catch {
		return [];
	}
	return runSetup(site, setup, signal).then(() => [], diagnosticsOf);
}

/** Starts the site, brings it to the state in which `dev` would show it, and stops it. Returns what went wrong. */
export async function settleSite(project: Project, plan: SitePlan): Promise<Diagnostic[]> {
	const site = await startSite({ ...devSiteOptions(project, plan), online: !plan.core.isFromNpm });
	try {
		const notActivated = await activatePlugins(site, [...plan.plugins, ...ownPlugins(project)]);
		return [...plan.warnings, ...notActivated, ...(await fillSite(site, plan))];
	} finally {
		await site.stop();
	}
}
