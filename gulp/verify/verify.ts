// Installs the release in a fresh WordPress, asks for its pages, and then tries them in a browser.
import { isError, UserError } from '../disk/diagnostic.ts';
import type { Run } from '../engine/run.ts';
import { prepareRelease } from '../release/release.ts';
import { releaseZip } from '../release/zip.ts';
import type { SitePlan } from '../site/project-site.ts';
import { takeTraces } from '../site/trace.ts';
import { browserForVerify } from './browser/launch.ts';
import { type BrowserTour, tourInBrowser } from './browser/tour.ts';
import { diagnosticsFor, type Installed, type SiteFinding } from './findings.ts';
import { missingFiles } from './missing-files.ts';
import { removeReport } from './report/report.ts';
import { writeVerifyReport } from './report/verify-report.ts';
import { pageFindings, phpFindings } from './traces.ts';
import {
	activationOf,
	arrangeContent,
	installedFolder,
	installZip,
	listVisits,
	planTrial,
	withFreshSite,
} from './trial-site.ts';
import { isForVisitors, openPage, openPages, type Page, type Visit, type Visitor } from './visit.ts';

/** Adds to `pages` as it goes, so that what was seen is judged even if the site then stops working. */
async function requestPages(run: Run, visitor: Visitor, plan: SitePlan, pages: Page[]): Promise<void> {
	const first = await openPage(visitor, activationOf(visitor));
	pages.push(first);
	if (first.failure) return;
	let visits: Visit[] = [];
	try {
		await arrangeContent(visitor, plan);
		({ visits } = await listVisits(run, visitor));
	} catch (error) {
		if (!(error instanceof UserError)) throw error;
		// A theme that cannot load says why, and where, in a request of its own.
		pages.push(await openPage(visitor, { address: '/' }));
		if (!pages.some(({ status }) => status >= 500)) throw error;
	}
	const progress = run.progress.start('verify', visits.length);
	pages.push(...(await openPages(visitor, visits, progress.step).finally(progress.end)));
	const left = visits.length + 1 - pages.length;
	if (left > 0) run.diagnostics.push({ severity: 'note', message: `verify stopped with ${left} addresses to go.` });
}

function phpAndPageFindings(site: string, theme: Installed, pages: Page[]): SiteFinding[] {
	// Our own scripts load the theme too, but what they see is at no address of the user's.
	const traces = takeTraces(site).filter(({ address }) => !address.startsWith('/themewright-'));
	return [...phpFindings(traces, theme), ...pages.flatMap((page) => pageFindings(page, traces, theme))];
}

/** Adds what goes wrong to the run's diagnostics. */
export async function verifyRelease(run: Run): Promise<void> {
	const { project } = run;
	const release = await prepareRelease(run);
	// Our lines come before the one that says that no browser is used.
	const firstLine = run.summary.length;
	const program = browserForVerify(run);
	const plan = await planTrial(run);
	removeReport(project, 'verify');

	await withFreshSite(run, plan, async (site) => {
		const plugin = project.kind === 'plugin' ? release.slug : undefined;
		const theme = { release, plugin, folder: installedFolder(site, project.kind, release.slug) };
		const pages: Page[] = [];
		const findings: SiteFinding[] = [];
		let tour: BrowserTour | undefined;
		try {
			const zip = { zip: await releaseZip(run), slug: release.slug, file: project.header.file };
			const visitor = await installZip(run, site, plan, zip);
			await requestPages(run, visitor, plan, pages);
			const missing = missingFiles(pages, theme);
			findings.push(...missing);
			const known = new Set(missing.map(({ wanted }) => wanted));
			const isWorking = pages.some(isForVisitors) && pages.every(({ status }) => status > 0);
			if (program && isWorking) tour = await tourInBrowser({ run, visitor, theme, findings, known }, program, pages);
		} finally {
			const all = [...phpAndPageFindings(site.folder, theme, pages), ...findings];
			run.diagnostics.push(...(await diagnosticsFor(run, theme, all)));
		}
		const { wordpress, php } = site.versions;
		const verdict = run.diagnostics.some(isError) ? 'Failed' : 'Ran';
		const ran = `${verdict} on WordPress ${wordpress} and PHP ${php} (${site.runtime}): ${pages.length} pages visited.`;
		const lines = [ran, ...(tour ? [tour.summary] : [])];
		run.summary.splice(firstLine, 0, ...lines);
		if (program) run.summary.push(writeVerifyReport(run, { theme, site, tour, lines }));
	});
}
