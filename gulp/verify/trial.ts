// A trial, for an extension's task: the release and other zips, each on a site of its own, with one content and a browser.
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Browser } from 'playwright-core';
import type { Bytes, TaskContext, Trial, TrialPage, TrialSite, TrialTab } from '../config/extension-types.ts';
import { UserError } from '../disk/diagnostic.ts';
import { decodeText } from '../disk/text.ts';
import { walk } from '../disk/walk.ts';
import type { Run } from '../engine/run.ts';
import type { SitePlan } from '../site/project-site.ts';
import { contentFolder } from '../site/site-files.ts';
import type { Site } from '../site/site.ts';
import { nameOfBrowser, withBrowser } from './browser/launch.ts';
import { DESKTOP, Hang, PHONE, weightOf, withTab } from './browser/tab.ts';
import { loadWhole } from './browser/use-page.ts';
import {
	activate,
	arrangeContent,
	type Installation,
	installZips,
	type ThemeNames,
	type Zip,
	zipsToTry,
	listVisits,
	planTrial,
	runVerifyPhp,
	withFreshSite,
} from './trial-site.ts';
import { labelOf, type Visit } from './visit.ts';

export { requireBrowser } from './browser/launch.ts';

const withFreshSites = <Result>(
	run: Run,
	plan: SitePlan,
	count: number,
	work: (sites: Site[]) => Promise<Result>,
	started: Site[] = [],
): Promise<Result> =>
	started.length === count
		? work(started)
		: withFreshSite(run, plan, (site) => withFreshSites(run, plan, count, work, [...started, site]));

function filesIn(folder: string): TrialSite['files'] {
	const files: TrialSite['files'][number][] = [];
	walk(folder, ({ file, relative, kind }) => {
		const bytes = (): Bytes => readFileSync(file);
		if (kind === 'file')
			files.push({ path: relative, size: statSync(file).size, bytes, text: () => decodeText(bytes()).text });
		return true;
	});
	return files;
}

function trialSite(browser: Browser, visitor: Installation, zip: Zip, visits: Map<string, Visit>): TrialSite {
	const [{ site }, { file }, theme] = [visitor, zip, visitor.names.get(zip) as ThemeNames];
	const open = <Page, Result>(
		{ address, label }: TrialPage,
		width: number,
		work: (tab: TrialTab<Page>) => Promise<Result>,
	) =>
		withTab(browser, [visitor, { ...(visits.get(label) ?? { address }), isRepeatable: true }, width], async (tab) => {
			const load = (): Promise<number> => loadWhole(tab);
			const given = { page: tab.page as Page, load, quiet: () => tab.quiet(), weight: () => weightOf(tab) };
			return tab
				.inTime(() => work(given))
				.catch((error: unknown) => {
					throw error instanceof Hang ? new UserError({ file, message: `The page ${label} ${error.message}.` }) : error;
				});
		});
	return {
		url: site.url,
		...theme,
		version: theme.version || undefined,
		files: filesIn(path.join(contentFolder(site.folder), `${zip.project.kind}s`, theme.slug)),
		open,
	};
}

/** All end before the first failure is thrown, since the sites are then stopped. */
async function allEnded<Value>(works: Promise<Value>[]): Promise<Value[]> {
	await Promise.allSettled(works);
	return Promise.all(works);
}

export async function runTrial<Result>(
	run: Run,
	program: string,
	others: Parameters<TaskContext['trial']>[0],
	work: (trial: Trial) => Promise<Result>,
): Promise<Result> {
	// Of several projects, the others are the same on every site.
	const { zips: companions, projects } = await zipsToTry(run);
	const plan = await planTrial(
		run,
		companions.map(({ project }) => project),
	);
	const own = companions.pop() as Zip;
	const zips = [own, ...(await others(own.slug)).map((zip) => ({ ...own, zip, file: zip }))];
	const start = Math.floor(Date.now() / 1000);

	return withFreshSites(run, plan, zips.length, async (sites) => {
		const setUp = await allEnded(
			zips.map(async (zip, index) => {
				const visitor = await installZips(run, sites[index] as Site, plan, [...companions, zip]);
				try {
					await activate(visitor);
					await arrangeContent(visitor, plan);
					return { visitor, zip, ...(await listVisits(projects, visitor)) };
				} catch (error) {
					if (error instanceof UserError) for (const found of error.diagnostics) found.file ??= zip.file;
					throw error;
				}
			}),
		);
		const added = setUp.flatMap((one) => one.added);
		await allEnded(
			setUp.map(async ({ visitor }) => {
				await listVisits(projects, visitor, added);
				await runVerifyPhp(visitor, 'same-time.php', start);
			}),
		);
		const seen = setUp
			.flatMap((one) => one.visits)
			.filter(({ isAdmin, showsBlocks, isFeed }) => !(isAdmin ?? showsBlocks ?? isFeed));
		const visits = new Map(seen.reverse().map((visit) => [labelOf(visit), visit]));
		const pages = [...new Set(seen.reverse().map(labelOf))].map((label) => ({
			label,
			address: visits.get(label)?.address ?? '/',
		}));

		return withBrowser(
			program,
			sites.map(({ url }) => url),
			(browser) => {
				const { wordpress, php } = (sites[0] as Site).versions;
				return work({
					sites: setUp.map(({ visitor, zip }) => trialSite(browser, visitor, zip, visits)),
					pages,
					widths: [PHONE, DESKTOP],
					versions: `WordPress ${wordpress}, PHP ${php} and ${nameOfBrowser(program, browser)}`,
					progress: run.progress.start,
				});
			},
		);
	});
}
