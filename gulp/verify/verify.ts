// Installs the releases in a fresh WordPress, asks for its pages, and then tries them in a browser.
import { isError, UserError } from '../disk/diagnostic.ts';
import type { Run } from '../engine/run.ts';
import type { SitePlan } from '../site/project-site.ts';
import { contentFolder } from '../site/site-files.ts';
import { takeTraces } from '../site/trace.ts';
import { browserForVerify } from './browser/launch.ts';
import { type BrowserTour, tourInBrowser } from './browser/tour.ts';
import { reportFindings, type SiteFinding } from './findings.ts';
import type { Installed } from './installed.ts';
import { missingFiles } from './missing-files.ts';
import { removeReport } from './report/report.ts';
import { writeVerifyReport } from './report/verify-report.ts';
import { pageFindings, phpFindings } from './traces.ts';
import {
	activate,
	arrangeContent,
	type Installation,
	installZips,
	zipsToTry,
	listVisits,
	planTrial,
	withFreshSite,
} from './trial-site.ts';
import { isForVisitors, openPage, openPages, type Page, type Visit } from './visit.ts';

/** Adds to `pages` as it goes, so that what was seen is judged even if the site then stops working. */
async function requestPages(
	run: Run,
	visitor: Installation,
	installed: Installed,
	plan: SitePlan,
	pages: Page[],
): Promise<void> {
	if (!(await activate(visitor, pages))) return;
	let visits: Visit[] = [];
	try {
		await arrangeContent(visitor, plan);
		({ visits } = await listVisits(installed.projects, visitor));
	} catch (error) {
		if (!(error instanceof UserError)) throw error;
		// A theme that cannot load says why, and where, in a request of its own.
		pages.push(await openPage(visitor, { address: '/' }));
		if (!pages.some(({ status }) => status >= 500)) throw error;
	}
	const progress = run.progress.start('verify', visits.length);
	const opened = await openPages(visitor, visits, progress.step).finally(progress.end);
	pages.push(...opened);
	const left = visits.length - opened.length;
	if (left > 0) run.diagnostics.push({ severity: 'note', message: `verify stopped with ${left} addresses to go.` });
}

function phpAndPageFindings(site: string, installed: Installed, pages: Page[]): SiteFinding[] {
	// Our own scripts load the theme too, but what they see is at no address of the user's.
	const traces = takeTraces(site).filter(({ address }) => !address.startsWith('/themewright-'));
	return [...phpFindings(traces, installed), ...pages.flatMap((page) => pageFindings(page, traces, installed))];
}

/** Adds what goes wrong to the run's diagnostics. */
export async function verifyRelease(run: Run): Promise<void> {
	const { project } = run;
	// Our lines come before the one that says that no browser is used.
	const firstLine = run.summary.length;
	const program = browserForVerify(run);
	const { zips, projects } = await zipsToTry(run);
	const plan = await planTrial(
		run,
		zips.map((zip) => zip.project),
	);
	for (const { slug } of zips.filter((zip) => !projects.some(({ release }) => release.slug === zip.slug)))
		run.diagnostics.push({
			severity: 'note',
			message: `The pages of ${slug} were not checked, since a site has one active theme.`,
			hint: `Run: verify --only ${slug}`,
		});
	removeReport(project, 'verify');

	await withFreshSite(run, plan, async (site) => {
		const installed = { projects, content: contentFolder(site.folder) };
		const pages: Page[] = [];
		const findings: SiteFinding[] = [];
		let tour: BrowserTour | undefined;
		try {
			const visitor = await installZips(run, site, plan, zips);
			await requestPages(run, visitor, installed, plan, pages);
			const missing = missingFiles(pages, installed);
			findings.push(...missing);
			const known = new Set(missing.map(({ about }) => about));
			const isWorking = pages.some(isForVisitors) && pages.every(({ status }) => status > 0);
			if (program && isWorking)
				tour = await tourInBrowser({ run, visitor, installed, findings, known }, program, pages);
		} finally {
			await reportFindings(installed, [...phpAndPageFindings(site.folder, installed, pages), ...findings]);
		}
		const { wordpress, php } = site.versions;
		const verdict = [run, ...run.projects].some(({ diagnostics }) => diagnostics.some(isError)) ? 'Failed' : 'Ran';
		const ran = `${verdict} on WordPress ${wordpress} and PHP ${php} (${site.runtime}): ${pages.length} pages visited.`;
		const lines = [ran, ...(tour ? [tour.summary] : [])];
		run.summary.splice(firstLine, 0, ...lines);
		if (program) run.summary.push(writeVerifyReport(run, { installed, site, tour, lines }));
	});
}
