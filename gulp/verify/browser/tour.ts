// The browser's part of `verify`: each page at two widths, the editors, and a post with the theme's blocks and patterns.
import type { Browser } from 'playwright-core';
import type { PageWeight } from '../../config/extension-types.ts';
import { firstLineOf } from '../../disk/diagnostic.ts';
import { counted } from '../../disk/terminal.ts';
import { runPhp } from '../../site/run-php.ts';
import type { SiteFinding } from '../findings.ts';
import { inTime } from '../trial-site.ts';
import { isForVisitors, type Page, type Visit } from '../visit.ts';
import { type Editable, type Edited, listEditable, openEditors } from './editors.ts';
import { BrowserFailure, isBrowserRequired, nameOfBrowser, uncheckedWithoutBrowser, withBrowser } from './launch.ts';
import { accessibility, FIRST_PROBES, LAST_PROBES } from './probes.ts';
import { type Inspection, runProbes, runUsersProbes } from './run-probes.ts';
import { blamedLine } from './scripts.ts';
import { ShippedText } from './shipped-text.ts';
import { DESKTOP, Hang, PHONE, type Tab, themeFilesOf, weightOf, withTab } from './tab.ts';
import { BLOCK_WRAPPER, loadWhole, MENUS, useBlocks, useMenus } from './use-page.ts';

/** A page at one width. */
export interface SeenPage {
	address: string;
	label: string;
	width: number;
	weight: PageWeight;
	jpeg: Buffer;
}

export interface BrowserTour {
	browser: string;
	pages: SeenPage[];
	edited: Edited;
	summary: string;
}

interface Tour extends Inspection {
	browser: Browser;
	seen: SeenPage[];
	/** Pages with the same scripts have the same menu, so it is used on one of them. */
	menusUsed: Set<string>;
	hasHung: boolean;
}

/** How much of a page the report shows. */
const SCREENSHOT_HEIGHT = 1600;

async function tryPage(tour: Tour, tab: Tab): Promise<void> {
	const { page, width, visit, label } = tab;
	await tab.inTime(() => loadWhole(tab));
	if (!page.url().startsWith(`${tour.visitor.site.url}/`)) throw new Error('It has navigated to another site.');
	await runProbes(tour, tab, FIRST_PROBES);
	const clip = { x: 0, y: 0, width, height: SCREENSHOT_HEIGHT };
	const jpeg = await tab.inTime(() => page.screenshot({ type: 'jpeg', quality: 60, fullPage: true, clip }));
	tour.seen.push({ address: visit.address, label, width, weight: weightOf(tab), jpeg });
	for (const project of tour.installed.projects) await runUsersProbes(tour, tab, project);

	const scripts = [...themeFilesOf(tab).keys()].filter((name) => /\.m?js$/.test(name));
	const kind = [width, visit.isRtl, ...scripts.sort()].join();
	await tab.inTime(() => useBlocks(tab));
	if (!tour.menusUsed.has(kind)) {
		tour.menusUsed.add(kind);
		const whileOpen = (): Promise<void> =>
			runProbes(tour, tab, { accessibility: (context) => accessibility(context, MENUS) });
		await tab.inTime(() => useMenus(tab, whileOpen));
	}
	await tab.quiet();
}

/** What a page does when it goes on to another by itself. */
const LEFT_THE_PAGE = /context was destroyed|navigat|net::ERR_|Download is starting/i;

async function visitPage(tour: Tour, visit: Visit, width: number): Promise<void> {
	await withTab(tour.browser, [tour.visitor, visit, width], async (tab) => {
		// A user's probe may change the window in any way.
		tab.isSpent = tour.installed.projects
			.flatMap(({ run }) => run.project.extensions)
			.some(({ probes }) => Object.keys(probes).length > 0);
		const seen = { address: tab.label, width };
		await tryPage(tour, tab).catch(async (error: unknown) => {
			if (error instanceof Hang) {
				tour.hasHung = tab.isSpent = true;
				const location = await blamedLine(tab, error.frames, tour.installed, tour.shipped);
				tour.findings.push({ rule: 'broken-page', message: `The page ${error.message}`, ...location, ...seen });
			} else if (LEFT_THE_PAGE.test(firstLineOf(error)))
				tour.findings.push({
					rule: 'unchecked-page',
					message: 'Not checked in full: a script leaves the page',
					...seen,
				});
			else throw error;
		});
		await runProbes(tour, tab, LAST_PROBES);
	});
}

const PUBLISH = `<?php
	kses_remove_filters();
	$post = array( 'post_title' => 'Patterns and blocks', 'post_name' => 'patterns-and-blocks', 'post_status' => 'publish', 'post_author' => 1 );
	return wp_make_link_relative( get_permalink( wp_insert_post( wp_slash( $post + array( 'post_content' => $input ) ) ) ) );`;

/** A post with each block as the editor saved it, and each pattern that an author could insert. */
async function publishBlocks({ visitor }: Inspection, { patterns }: Editable, { markups }: Edited): Promise<Visit[]> {
	const content = [
		...markups.map((markup, index) => `<div id="${BLOCK_WRAPPER}-${index}">${markup}</div>`),
		...patterns
			.filter(({ isForPosts }) => isForPosts)
			.map(({ slug }) => `<!-- wp:pattern ${JSON.stringify({ slug })} /-->`),
	];
	if (content.length === 0) return [];
	return [
		{ address: String(await runPhp(visitor.site, PUBLISH, { input: content.join('\n\n'), signal: inTime(visitor) })) },
	];
}

function summaryOf(browser: string, pages: SeenPage[], { loaded }: Edited): string {
	const counts = (['template', 'part', 'pattern', 'block'] as const).flatMap((kind) => {
		const { length } = loaded.filter((source) => source.kind === kind);
		return length > 0 ? counted(length, kind) : [];
	});
	const inEditors = counts.length > 0 ? `, and ${new Intl.ListFormat('en-GB').format(counts)} in the editors` : '';
	const count = new Set(pages.map(({ label }) => label)).size;
	return `In ${browser}: ${counted(count, 'page')} at ${PHONE} and ${DESKTOP} px${inEditors}.`;
}

async function takeTour(tour: Tour, name: string, visits: Visit[]): Promise<BrowserTour> {
	const editable = await listEditable(tour);
	const stopsAt = (some: Visit[]) => some.flatMap((visit) => [PHONE, DESKTOP].map((width) => ({ visit, width })));
	const waiting = stopsAt(visits);
	const progress = tour.run.progress.start(
		'browser',
		waiting.length + editable.patterns.length + editable.templates.length + 2,
	);
	// One page that hangs is enough, since each would take as long.
	const visitWaiting = async (): Promise<void> => {
		for (let stop; !tour.hasHung && (stop = waiting.shift()); progress.step())
			await visitPage(tour, stop.visit, stop.width);
	};
	try {
		const editing = openEditors(tour, tour.browser, editable, progress.step);
		const [edited] = await Promise.all([editing, editing.then(visitWaiting), visitWaiting()]);
		const last = await publishBlocks(tour, editable, edited);
		waiting.push(...stopsAt(last));
		await Promise.all([visitWaiting(), visitWaiting()]);
		if (waiting.length > 0)
			tour.run.diagnostics.push({
				severity: 'note',
				message: `The browser stopped with ${counted(waiting.length, 'visit')} to go.`,
			});

		// An error that also comes on a page which needs no other host is no fault of that host's absence.
		const spot = ({ file, line, column }: SiteFinding): string => [file, line, column].join();
		const certain = new Set(tour.findings.filter(({ rule }) => rule === 'script-error').map(spot));
		const kept = tour.findings.filter((one) => one.rule !== 'outside-host' || !certain.has(spot(one)));
		tour.findings.splice(0, Infinity, ...kept);

		const order = [...visits, ...last].map(({ address }) => address);
		const pages = tour.seen.sort(
			(a, b) =>
				order.indexOf(a.address) - order.indexOf(b.address) || a.label.localeCompare(b.label) || a.width - b.width,
		);
		return { browser: name, pages, edited, summary: summaryOf(name, pages, edited) };
	} finally {
		progress.end();
	}
}

/** There is no tour where the browser does not start, and is not required. */
export async function tourInBrowser(
	given: Omit<Inspection, 'shipped' | 'failed'>,
	program: string,
	requested: Page[],
): Promise<BrowserTour | undefined> {
	const { run, visitor, installed } = given;
	const visits = [...new Map(requested.filter(isForVisitors).map(({ label, visit }) => [label, visit])).values()];
	const start = { ...given, shipped: new ShippedText(installed), failed: new Set<never>(), hasHung: false };
	try {
		return await withBrowser(program, [visitor.site.url], (browser) =>
			takeTour({ ...start, browser, seen: [], menusUsed: new Set() }, nameOfBrowser(program, browser), visits),
		);
	} catch (error) {
		if (!(error instanceof BrowserFailure) || isBrowserRequired(run)) throw error;
		const message = `${error.message}. So ${uncheckedWithoutBrowser(run)} were not checked.`;
		run.diagnostics.push({ severity: 'note', message, hint: error.diagnostics[0]?.hint });
		return undefined;
	}
}
