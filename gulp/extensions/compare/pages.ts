// Compares each page of two sites, at each width.
import type { Page } from 'playwright-core';
import type { PageWeight, Trial, TrialPage, TrialSite, TrialTab } from '../../api/tasks.ts';
import { type Photograph, photograph } from './photograph.ts';
import { type Difference, differenceOf } from './pixels.ts';

export interface ComparedPage extends TrialPage, Difference {
	width: number;
	status: { before: number; after: number };
	weight: { before: PageWeight; after: PageWeight };
	/** How many elements were hidden because they change from one load to the next, as a clock does. */
	hidden: number;
}

const differing = (a: Photograph, b: Photograph): string[] =>
	Object.keys({ ...a.contents, ...b.contents }).filter((selector) => a.contents[selector] !== b.contents[selector]);

/** A clock that PHP prints shows a new second by then. */
const TICK_MS = 1000;

async function comparePage(
	sites: [TrialSite, TrialSite],
	page: TrialPage,
	width: number,
	time: number,
): Promise<ComparedPage> {
	const take = (hidden: [string[], string[]] = [[], []]) =>
		Promise.all(
			sites.map((site, index) =>
				site.open(page, width, (tab: TrialTab<Page>) => photograph(tab, time, hidden[index] ?? [])),
			),
		) as Promise<[Photograph, Photograph]>;

	let [before, after] = await take();
	let hidden: string[] = [];
	// Other words may be the release's doing, or the moment's. What differs between two loads of one zip is the moment's.
	if (!before.png.equals(after.png) && differing(before, after).length > 0) {
		await new Promise((resolve) => setTimeout(resolve, TICK_MS));
		const again = await take();
		const restless = [differing(before, again[0]), differing(after, again[1])] as const;
		hidden = [...new Set(restless.flat())];
		// Where the two have one structure, what is restless in either is hidden in both.
		const inBoth = hidden.filter((selector) => selector in before.contents && selector in after.contents);
		if (hidden.length > 0)
			[before, after] = again[0].png.equals(again[1].png)
				? again
				: await take([
						[...restless[0], ...inBoth],
						[...restless[1], ...inBoth],
					]);
		if (before === again[0]) hidden = [];
	}
	return {
		...page,
		width,
		...(await differenceOf(before.png, after.png)),
		status: { before: before.status, after: after.status },
		weight: { before: before.weight, after: after.weight },
		hidden: hidden.length,
	};
}

export async function comparePages(
	{ pages, widths, progress }: Trial,
	before: TrialSite,
	after: TrialSite,
): Promise<ComparedPage[]> {
	const { step, end } = progress('compare', pages.length * widths.length);
	const time = Date.now();
	// One page after another at each width, so that each site has one window of that width.
	async function atWidth(width: number): Promise<ComparedPage[]> {
		const compared = [];
		for (const page of pages) compared.push(await comparePage([before, after], page, width, time).finally(step));
		return compared;
	}
	const all = await Promise.all(widths.map(atWidth)).finally(end);
	return pages.flatMap((_, index) => all.flatMap((compared) => compared[index] ?? []));
}
