// Photographs a page with all that moves held still, so that the same page gives the same pixels.
import type { Page } from 'playwright-core';
import type { PageWeight, TrialTab } from '../../api/tasks.ts';

export interface Photograph {
	png: Buffer;
	status: number;
	weight: PageWeight;
	/** What each element says or shows, by its selector. */
	contents: Record<string, string>;
}

/** The page's timers run for this long, in steps, so that what fades in or loads late has arrived. Then they stand. */
const STEPS_MS = [300, 2200];

/** Chromium cannot paint a page of any size. */
const LARGEST = { width: 4000, height: 30_000 };

/** Runs in the page, before its own scripts. */
function seedChance(): void {
	let state = 1;
	Math.random = () => (state = (state * 16_807) % 2_147_483_647) / 2_147_483_647;
}

/**
 * Runs in the page, before its own scripts. Chromium takes a larger candidate of a picture if it happens to have that one
 * already, so each picture is left only its largest.
 */
function pinPictures(): void {
	new MutationObserver(() => {
		for (const picture of document.querySelectorAll<HTMLImageElement>('[srcset*=","]')) {
			const candidates = [...picture.srcset.matchAll(/([^\s,]\S*)\s+([\d.]+)[wx]/g)];
			const [largest] = candidates.sort((a, b) => Number(b[2]) - Number(a[2]))[0] ?? [];
			if (largest && largest !== picture.srcset) picture.srcset = largest;
		}
	}).observe(document, { subtree: true, childList: true, attributeFilter: ['srcset'] });
}

/** Runs in the page. */
async function decodePictures(): Promise<void> {
	for (const image of document.images) image.decoding = 'sync';
	await Promise.allSettled([...document.images].filter(({ complete }) => complete).map((image) => image.decode()));
	await document.fonts.ready;
}

/** Runs in the page. The elements in `hidden` keep their place and show nothing. It gives what each element holds. */
async function holdStill(hidden: string[]): Promise<Record<string, string>> {
	for (const drawing of document.querySelectorAll('svg')) {
		drawing.pauseAnimations();
		drawing.setCurrentTime(0);
	}
	const rewound = [...document.querySelectorAll('video')].flatMap((video) => {
		video.pause();
		video.controls = false;
		if (video.currentTime === 0) return [];
		video.currentTime = 0;
		return new Promise((resolve) => video.addEventListener('seeked', resolve));
	});
	await Promise.all(rewound);
	for (const element of hidden.flatMap((selector) => document.querySelector<HTMLElement>(selector) ?? [])) {
		element.style.setProperty('visibility', 'hidden', 'important');
		for (const node of element.childNodes) if (node instanceof Text) node.data = '…';
	}

	const contents: Record<string, string> = {};
	const read = (element: Element, selector: string): void => {
		if (element.matches('script, style, noscript, template')) return;
		const texts = [...element.childNodes].filter((node) => node instanceof Text);
		// The two sites differ in their port.
		for (const text of texts)
			if (text.data.includes(location.host)) text.data = text.data.replaceAll(location.host, 'example.test');
		const picture = element instanceof HTMLImageElement ? element.currentSrc.replace(/^.*\/|\?.*/g, '') : '';
		const content = picture + texts.map(({ data }) => data.trim()).join('');
		if (content) contents[selector] = content;
		[...element.children].forEach((child, index) => read(child, `${selector} > :nth-child(${index + 1})`));
	};
	if (document.body) read(document.body, 'body');
	return contents;
}

const prepared = new WeakSet<Page>();

/** A window's clock starts at `time`, and runs on only in here. So two that show the same pages in turn agree. */
export async function photograph(
	{ page, load, quiet, weight }: TrialTab<Page>,
	time: number,
	hidden: string[],
): Promise<Photograph> {
	if (!prepared.has(page)) {
		prepared.add(page);
		await page.addInitScript(seedChance);
		await page.addInitScript(pinPictures);
		await page.clock.pauseAt(time);
	}
	const status = await load();
	for (const ms of STEPS_MS) {
		await page.clock.runFor(ms);
		await quiet();
	}
	await page.evaluate(decodePictures);
	const contents = await page.evaluate(holdStill, hidden);
	const clip = { x: 0, y: 0, ...LARGEST };
	const png = await page.screenshot({ fullPage: true, clip, animations: 'disabled', caret: 'hide' });
	return { png, status, weight: weight(), contents };
}
