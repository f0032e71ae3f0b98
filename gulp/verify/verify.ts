import path from 'node:path';
import { type Diagnostic, isError, UserError } from '../disk/diagnostic.ts';
import { readText } from '../disk/text.ts';
import type { Run } from '../engine/run.ts';
import { prepareRelease } from '../release/release.ts';
import { startFreshSite } from '../site/fresh-site.ts';
import { activatePlugins } from '../site/plugins.ts';
import { planSite, runSetup, type SitePlan } from '../site/project-site.ts';
import { runPhp, runPhpFile } from '../site/run-php.ts';
import { contentFolder, linkTheme } from '../site/site-files.ts';
import { takeTraces } from '../site/trace.ts';
import { diagnosticsFor, type Installed } from './findings.ts';
import { installRelease, verifyPhp } from './install.ts';
import { missingFiles } from './missing-files.ts';
import { pageFindings, phpFindings } from './traces.ts';
import { isTimeout, openPage, openPages, type Page, type Visit, type Visitor } from './visit.ts';

/** As on a live site, but with every message on and none of them in the page. These win over the project's. */
const CONSTANTS = {
	WP_DEBUG: true,
	WP_DEBUG_DISPLAY: false,
	WP_DEVELOPMENT_MODE: '',
	WP_DISABLE_FATAL_ERROR_HANDLER: true,
	WP_HTTP_BLOCK_EXTERNAL: true,
	WP_ACCESSIBLE_HOSTS: '',
};

/** Where wp-admin goes after a switch. A theme's own activation code runs in this request. */
const ACTIVATION: Visit = { address: '/wp-admin/themes.php?activated=true', isAdmin: true };

/** Fits the content to the active theme, and lists what there is to see. */
async function listVisits({ project }: Run, { site, timeout }: Visitor, plan: SitePlan): Promise<Visit[]> {
	const inTime = (): AbortSignal => AbortSignal.timeout(timeout * 1000);
	await runPhpFile(site, 'place-samples.php', { signal: inTime() });
	if (plan.setup) await runSetup(site, plan.setup, inTime());
	const found = (await runPhp(site, readText(verifyPhp('addresses.php')), { signal: inTime() })) as Visit[];
	const added = project.config.verify.urls.map((address, index) => ({
		address,
		isAdmin: address.startsWith('/wp-admin'),
		setting: `verify.urls.${index}`,
	}));
	return [...found, ...added];
}

/** Adds to `pages` as it goes, so that what was seen is judged even if the site then stops working. */
async function tour(run: Run, visitor: Visitor, plan: SitePlan, pages: Page[]): Promise<void> {
	const first = await openPage(visitor, ACTIVATION);
	pages.push(first);
	if (first.failure) return;
	const visits = await listVisits(run, visitor, plan).catch(async (error) => {
		if (!(error instanceof UserError)) throw error;
		// A theme that cannot load says why, and where, in a request of its own.
		pages.push(await openPage(visitor, { address: '/' }));
		if (pages.some(({ status }) => status >= 500)) return [];
		throw error;
	});
	const progress = run.progress.start('verify', visits.length);
	pages.push(...(await openPages(visitor, visits, progress.step).finally(progress.end)));
	const left = visits.length + 1 - pages.length;
	if (left > 0) run.diagnostics.push({ severity: 'note', message: `verify stopped with ${left} addresses to go.` });
}

function judge(run: Run, site: string, theme: Installed, pages: Page[]): void {
	// Our own scripts load the theme too, but what they see is at no address of the user's.
	const traces = takeTraces(site).filter(({ address }) => !address.startsWith('/themewright-'));
	const findings = [
		...phpFindings(traces, theme),
		...pages.flatMap((page) => pageFindings(page, traces, theme)),
		...missingFiles(pages, theme),
	];
	run.diagnostics.push(...diagnosticsFor(run, theme, findings));
}

function skippedProbes({ project }: Run): Diagnostic[] {
	const names = project.extensions.flatMap(({ name, probes }) =>
		probes.filter((probe) => project.config.check.rules[probe] !== false).map((probe) => `"${probe}" of "${name}"`),
	);
	const message = `Not run, because verify has no browser: the probe${names.length > 1 ? 's' : ''} ${names.join(', ')}.`;
	return names.length > 0 ? [{ severity: 'note', message }] : [];
}

/** Installs the release in a fresh WordPress, visits it, and adds what goes wrong to the run's diagnostics. */
export async function verifyRelease(run: Run): Promise<void> {
	const { env, config } = run.project;
	const { timeout } = config.verify;
	const release = await prepareRelease(run);
	const plan = await planSite(run.project, { env, onProgress: run.progress.say });
	// Whoever names a version wants that one tested.
	const severity = config.dev.wordpress.core === 'latest' ? 'note' : 'warning';
	if (plan.core.warning) run.diagnostics.push({ severity, message: plan.core.warning });

	run.diagnostics.push(...skippedProbes(run));

	const constants = { ...plan.options.constants, ...CONSTANTS };
	const site = await startFreshSite({ ...plan.options, constants, trace: true });
	const theme = { release, folder: path.join(contentFolder(site.folder), 'themes', release.slug) };
	const pages: Page[] = [];
	try {
		if (plan.parent && plan.parent.name !== release.slug) linkTheme(site.folder, plan.parent.name, plan.parent.folder);
		const inactive = await activatePlugins(
			site,
			plan.plugins,
			AbortSignal.timeout(timeout * 1000 * plan.plugins.length),
		);
		run.diagnostics.push(...plan.warnings, ...inactive);
		const cookie = await installRelease(run, site, release);
		await tour(run, { site, cookie, timeout }, plan, pages);
	} catch (error) {
		if (isTimeout(error))
			throw new UserError({ message: `The site gave no answer in ${timeout} seconds while it was set up.` });
		// The hint would name a log that goes with the site.
		if (error instanceof UserError)
			for (const found of error.diagnostics) if (found.hint?.includes(site.folder)) delete found.hint;
		throw error;
	} finally {
		try {
			judge(run, site.folder, theme, pages);
		} finally {
			await site.stop();
		}
	}
	const { wordpress, php } = site.versions;
	const verdict = run.diagnostics.some(isError) ? 'Failed' : 'Ran';
	run.summary.push(
		`${verdict} on WordPress ${wordpress} and PHP ${php} (${site.runtime}): ${pages.length} pages visited.`,
	);
}
