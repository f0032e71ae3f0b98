// Does on a page what a visitor would: scrolls through it, opens the menu and a sub-menu, and uses the theme's blocks.
import type { Locator, Page } from 'playwright-core';
import type { Tab } from './tab.ts';

/** Around each of the theme's blocks, on the page that shows them all. */
export const BLOCK_WRAPPER = 'themewright-block';

/** Where themes keep their menu. */
export const MENUS = 'header, nav, [role=banner], [role=navigation], [role=dialog], dialog[open]';

const OPENERS =
	':is(button, summary, [role=button], [aria-expanded=false], [aria-haspopup], [class*=toggle]):not([aria-expanded=true])';
const CONTROLS =
	':is(button, summary, a[href^="#"], [role=button], [role=tab], input, select, textarea, [data-wp-on--click])';

/** A control that is covered or keeps moving is passed over. */
const PATIENCE = { timeout: 1500 };
const MOST_CLICKS = 5;

/** Runs in the page. */
function stayOnPage(): void {
	const { navigation } = window as { navigation?: EventTarget };
	navigation?.addEventListener('navigate', (event) => {
		if (!(event as Event & { destination: { sameDocument: boolean } }).destination.sameDocument) event.preventDefault();
	});
	window.open = () => null;
}

/** Runs in the page. With `font-display: optional` or `fallback`, a font shows only if it wins a race, so that is undone. */
async function waitForFonts(): Promise<void> {
	const visit = (holder: CSSStyleSheet | CSSGroupingRule): void => {
		for (const [index, rule] of [...holder.cssRules].entries()) {
			if (rule instanceof CSSImportRule && rule.styleSheet?.href?.startsWith(`${location.origin}/`))
				visit(rule.styleSheet);
			else if (rule instanceof CSSGroupingRule && !(rule instanceof CSSStyleRule)) visit(rule);
			else if (
				rule instanceof CSSFontFaceRule &&
				/optional|fallback/.test(rule.style.getPropertyValue('font-display'))
			) {
				// A font that has lost its race stays unused, whatever its rule then says.
				holder.deleteRule(index);
				holder.insertRule(rule.cssText.replace(/font-display: \w+/, 'font-display: block'), index);
			}
		}
	};
	for (const sheet of document.styleSheets)
		if (!sheet.href || sheet.href.startsWith(`${location.origin}/`)) visit(sheet);
	// Laying the page out starts the fonts that it needs.
	document.documentElement.getBoundingClientRect();
	await document.fonts.ready;
}

/** Runs in the page. Each stop lasts until the page has been told what is in view. */
async function scrollThrough(): Promise<void> {
	for (let top = 0, stops = 0; stops < 40; top += innerHeight, stops++) {
		const isPastEnd = top >= document.documentElement.scrollHeight;
		scrollTo({ top: isPastEnd ? 0 : top, behavior: 'instant' });
		// A timer or an animation frame would not do, since `compare` stops the page's clock.
		await new Promise<void>((resolve) => {
			const observer = new IntersectionObserver(() => resolve(observer.disconnect()));
			observer.observe(document.documentElement);
		});
		if (isPastEnd) return;
	}
	scrollTo({ top: 0, behavior: 'instant' });
}

/** Loads a page with its fonts and its lazy pictures, and gives its HTTP status. */
export async function loadWhole(tab: Tab): Promise<number> {
	const status = await tab.load();
	await tab.page.evaluate(waitForFonts);
	await tab.page.evaluate(scrollThrough);
	await tab.quiet();
	return status;
}

/** Runs in the page. It leaves out what cannot be reached, and repeats of a kind of control that has been used. */
function firstUnused(elements: Element[]): number {
	const used = ((window as { themewrightUsed?: Set<string> }).themewrightUsed ??= new Set());
	return elements.findIndex((element) => {
		const kind = [
			element.closest('[id^=themewright-block]')?.id,
			element.tagName,
			element.classList[0],
			element.getAttribute('type'),
		].join();
		if (used.has(kind) || !element.checkVisibility({ visibilityProperty: true })) return false;
		element.scrollIntoView({ block: 'nearest', behavior: 'instant' });
		const { x, y, width, height } = element.getBoundingClientRect();
		return element.contains(document.elementFromPoint(x + width / 2, y + height / 2)) && Boolean(used.add(kind));
	});
}

async function use(control: Locator): Promise<void> {
	const isText = await control.evaluate((one) =>
		one.matches('textarea, input:is([type=text], [type=search], [type=email], :not([type]))'),
	);
	await (isText ? control.fill('tide', PATIENCE) : control.click({ ...PATIENCE, noWaitAfter: true }));
}

/** Uses one control after another, so that one which an earlier one has brought out gets its turn. */
async function useEach(tab: Tab, controls: Locator, after?: () => Promise<void>): Promise<void> {
	for (let clicks = 0; clicks < MOST_CLICKS; clicks++) {
		const index = await controls.evaluateAll(firstUnused);
		if (index < 0) return;
		await use(controls.nth(index)).catch(() => undefined);
		await tab.quiet();
		await tab.page.evaluate(async () => {
			const ending = document
				.getAnimations()
				.filter(({ effect }) => Number(effect?.getComputedTiming().endTime) < 1500);
			await Promise.race([
				Promise.allSettled(ending.map(({ finished }) => finished)),
				new Promise((resolve) => setTimeout(resolve, 1500)),
			]);
		});
		await after?.();
	}
}

async function closeAgain(page: Page): Promise<void> {
	for (const key of ['Tab', 'Escape', 'Escape']) await page.keyboard.press(key);
}

/** `whileOpen` is called when the first control has been used, which on a phone is the menu's button. */
export async function useMenus(tab: Tab, whileOpen: () => Promise<void>): Promise<void> {
	const { page } = tab;
	await page.evaluate(stayOnPage);
	let opened = 0;
	const openers = page.locator(`:is(${MENUS}) ${OPENERS}, body > ${OPENERS}, [aria-controls]${OPENERS}`);
	await useEach(tab, openers, async () => (opened++ === 0 ? whileOpen() : undefined));
	await closeAgain(page);
	// Many a sub-menu has no button, and opens under the pointer or on focus.
	const parent = page.locator(`:is(${MENUS}) li:has(ul) > a`).filter({ visible: true }).first();
	if ((await parent.count()) === 0) return;
	await Promise.allSettled([parent.hover(PATIENCE), parent.focus(PATIENCE)]);
	await closeAgain(page);
}

export async function useBlocks(tab: Tab): Promise<void> {
	await tab.page.evaluate(stayOnPage);
	for (const block of await tab.page.locator(`[id^=${BLOCK_WRAPPER}]`).all()) {
		// A block with no control may listen on its own element.
		const hasControls = (await block.locator(CONTROLS).count()) > 0;
		await useEach(tab, block.locator(hasControls ? CONTROLS : '> *'));
		await tab.page.keyboard.press('Escape');
	}
}
