// The built-in probes. They have the shape of a user's, with more in their context.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type Axe from 'axe-core';
import type { Page } from 'playwright-core';
import type { ProbeContext, ProbeFinding } from '../../config/extension-types.ts';
import { formatSize } from '../../disk/terminal.ts';
import { MOST_SHOWN } from '../../engine/findings.ts';
import type { SiteFinding } from '../findings.ts';
import { countsFor, type Installed, type InstalledProject, ownFileAt } from '../installed.ts';
import { whatIsMissing, whereNamed } from '../missing-files.ts';
import { blamedLine, hostsBehind } from './scripts.ts';
import type { ShippedText } from './shipped-text.ts';
import { KINDS_OF_WEIGHT, PHONE, type Tab, themeFilesOf, weightOf } from './tab.ts';

export interface CoreProbeFinding extends ProbeFinding, Pick<SiteFinding, 'setting' | 'weight' | 'about'> {
	/** Where it is not the probe's own. */
	rule?: SiteFinding['rule'];
	/** It is dropped if the element is the work of WordPress or of a plugin, and the theme's CSS is not the cause. */
	ifOwn?: boolean;
}

export interface CoreProbeContext extends ProbeContext<Page> {
	readonly tab: Tab;
	readonly installed: Installed;
	readonly shipped: ShippedText;
	/** The files that are reported as missing already. */
	readonly known: ReadonlySet<string | undefined>;
	readonly report: (finding: CoreProbeFinding) => void;
}

type CoreProbe = (context: CoreProbeContext) => unknown;

const WCAG_22_AA = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];

/** The rules of axe that CSS can break, with the properties that do. */
const STYLE_RULES: Record<string, string[]> = {
	'color-contrast': ['color', 'background-color', 'background'],
	'link-in-text-block': ['text-decoration', 'text-decoration-line', 'color'],
	'target-size': ['height', 'block-size', 'width', 'inline-size', 'line-height', 'padding', 'font-size'],
};

let axeCode: string | undefined;

/** Runs in the page. */
async function runAxe([tags, within]: [string[], string | undefined]): Promise<Axe.Result[]> {
	// Text that is fading in has too little contrast only for a moment.
	for (const animation of document.getAnimations())
		if (animation.effect?.getComputedTiming().endTime !== Infinity && animation.playbackRate !== 0) animation.finish();
	const { axe } = window as unknown as { axe: typeof Axe };
	const options: Axe.RunOptions = { runOnly: tags, resultTypes: ['violations'], iframes: false, preload: false };
	return (await axe.run(within && document.querySelector(within) ? within : document, options)).violations;
}

function contrastOf({ any: [check] }: Axe.NodeResult): string {
	const { fgColor, bgColor, contrastRatio, expectedContrastRatio } = (check?.data ?? {}) as Record<string, string>;
	return `Text in ${fgColor} on ${bgColor} has a contrast of ${contrastRatio}:1, and needs ${expectedContrastRatio}`;
}

/** `within` limits it to the elements that match a selector. */
export async function accessibility({ page, report }: CoreProbeContext, within?: string): Promise<void> {
	axeCode ??= readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
	if (!within) await page.evaluate(axeCode);
	for (const { id, help, nodes } of await page.evaluate(runAxe, [WCAG_22_AA, within] as [
		string[],
		string | undefined,
	])) {
		const findings = new Map<string, CoreProbeFinding>();
		for (const node of nodes) {
			const isContrast = id === 'color-contrast';
			const message = `${isContrast ? contrastOf(node) : help} (axe: ${id})`;
			const hint = isContrast ? undefined : [...node.all, ...node.none, ...node.any][0]?.message;
			// An element inside a shadow root has a list for a selector, which starts with its host.
			const selector = node.target.flat()[0];
			const kind = `${message} ${/^<[^>]*>/.exec(node.html)?.[0].replace(/ (href|src|srcset|id|datetime)="[^"]*"/g, '')}`;
			const key = id in STYLE_RULES ? kind : `${kind} ${selector}`;
			if (!findings.has(key)) findings.set(key, { message, hint, selector, properties: STYLE_RULES[id], ifOwn: true });
		}
		[...findings.values()].slice(0, MOST_SHOWN).forEach(report);
	}
}

/** Runs in the page. */
function findOverflow(): { pixels: number; selector?: string } | undefined {
	const root = document.documentElement;
	const pixels = root.scrollWidth - root.clientWidth;
	// The window takes the overflow of the root, or else that of the body.
	const overflow = [root, document.body].map((one) => getComputedStyle(one).overflowX).find((one) => one !== 'visible');
	if (pixels < 2 || overflow === 'hidden' || overflow === 'clip') return undefined;

	const isRtl = getComputedStyle(document.body).direction === 'rtl';
	const sticksOut = ({ left, right }: DOMRect, width = right - left): boolean =>
		(isRtl ? width - right : left + width - root.clientWidth) > 1;
	const search = (parent: Element, path: string): string | undefined => {
		for (const [index, element] of [...parent.children].entries()) {
			const [style, box] = [getComputedStyle(element), element.getBoundingClientRect()];
			const selector = `${path} > :nth-child(${index + 1})`;
			if (style.position === 'fixed' || style.display === 'none') continue;
			if (box.height > 0 && sticksOut(box)) return selector;
			if (style.overflowX !== 'visible') continue;
			const inner = search(element, selector);
			// Its text is what sticks out.
			if (inner ?? sticksOut(box, element.scrollWidth)) return inner ?? selector;
		}
		return undefined;
	};
	scrollTo({ left: 0, behavior: 'instant' });
	return { pixels, selector: search(document.body, 'body') };
}

async function overflow({ page, width, report }: CoreProbeContext): Promise<void> {
	const found = width === PHONE && (await page.evaluate(findOverflow));
	if (!found) return;
	report({
		message: 'The page scrolls sideways',
		hint: `This makes it ${PHONE + found.pixels} px wide. Let it wrap or shrink, or give it overflow-x: auto.`,
		selector: found.selector,
		properties: ['min-width', 'min-inline-size', 'width', 'inline-size', 'white-space'],
		ifOwn: true,
	});
}

function budgetOf({ run: { project }, folder }: InstalledProject, { tab, report }: CoreProbeContext): void {
	const files = [...themeFilesOf(tab)].filter(([name]) => countsFor(folder, name));
	const weight = weightOf(tab, files);
	for (const [kind, what] of [
		['js', 'scripts'],
		['css', 'stylesheets'],
		['total', 'files'],
	] as const) {
		const most = project.config.verify.budget[kind];
		if (most === undefined || weight[kind] <= most) continue;
		const largest = files
			.filter(([name]) => KINDS_OF_WEIGHT[kind].test(name))
			.sort(([, a], [, b]) => b - a)
			.slice(0, 3)
			.map(([name, size]) => `${name.split('/').slice(2).join('/')} ${formatSize(size)}`);
		report({
			setting: `verify.budget.${kind}`,
			message: `The ${project.kind}'s ${what} on a page are over the budget of ${formatSize(most)}, gzipped`,
			hint: `At ${tab.label} they come to ${formatSize(weight[kind])}. The largest: ${largest.join(', ')}.`,
			weight: weight[kind],
			about: folder,
		});
	}
}

const budget: CoreProbe = (context) => context.installed.projects.forEach((project) => budgetOf(project, context));

async function scriptError({ tab, installed, shipped, report }: CoreProbeContext): Promise<void> {
	const errors = new Map(tab.uncaught.splice(0).map((error) => [JSON.stringify(error), error]));
	for (const error of [...errors.values()].slice(0, 100)) {
		const location = await blamedLine(tab, error.frames, installed, shipped);
		const hosts = hostsBehind(error, tab);
		const message = error.message.replaceAll(tab.visitor.site.url, '');
		const excuse = `Not checked, since the page needs ${hosts.join(' and ')} and verify contacts no other host`;
		if (location && hosts.length > 0) report({ ...location, rule: 'outside-host', message: `${excuse}: ${message}` });
		else if (location) report({ ...location, message });
	}
}

async function failedRequest({ tab, installed, shipped, known, report }: CoreProbeContext): Promise<void> {
	for (const { url, status = 0, frames } of tab.requests.filter((request) => (request.status ?? 0) >= 400)) {
		const wanted = ownFileAt(url, tab.visitor.site.url, tab.visitor.folders);
		if (!wanted || known.has(wanted)) continue;
		const name = wanted.replace(/.*\//, '');
		const asker = await blamedLine(tab, frames, installed, shipped);
		const [named] = shipped.find(name, asker?.file ? [asker.file] : shipped.names(/\.(m?js|css)$/));
		const what = status === 404 ? whatIsMissing(wanted, installed) : `${wanted}, and gets HTTP ${status}`;
		const location = named ? { ...named, quote: name } : (asker ?? whereNamed(wanted, installed));
		report({ ...location, about: wanted, message: `The browser asks for ${what}` });
	}
}

type Probes = Partial<Record<SiteFinding['rule'] & string, CoreProbe>>;

/** For the page as it has loaded. */
export const FIRST_PROBES: Probes = { budget, overflow, accessibility };

/** For all that has happened in the tab, once the page has been used. */
export const LAST_PROBES: Probes = { 'script-error': scriptError, 'failed-request': failedRequest };
