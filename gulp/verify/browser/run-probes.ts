// Runs probes on a tab, and finds the line of the theme for each element that they report.
import { VERIFY_RULES } from '../../checks/rules/verify.ts';
import { whatIsMalformed } from '../../checks/run-checks.ts';
import type { Probe } from '../../config/extension-types.ts';
import { callExtension } from '../../config/extensions.ts';
import { diagnosticsOf, UserError } from '../../disk/diagnostic.ts';
import { severityOf } from '../../engine/findings.ts';
import type { Run } from '../../engine/run.ts';
import type { ShippedLocation, SiteFinding } from '../findings.ts';
import type { Installed, InstalledProject } from '../installed.ts';
import type { Visitor } from '../visit.ts';
import { originOfElement } from './markup.ts';
import type { CoreProbeContext, CoreProbeFinding } from './probes.ts';
import type { ShippedText } from './shipped-text.ts';
import { originOfStyle } from './styles.ts';
import type { Tab } from './tab.ts';

/** What every part of the browser's work is given. */
export interface Inspection extends Pick<CoreProbeContext, 'known' | 'shipped'> {
	run: Run;
	visitor: Visitor;
	installed: Installed;
	/** What is found is added here. */
	findings: SiteFinding[];
	/** The user's probes that have failed, and are not run again. */
	failed: Set<Probe>;
}

/** There is nothing for a finding that is not the theme's. */
async function locate(tab: Tab, finding: CoreProbeFinding, shipped: ShippedText): Promise<ShippedLocation | undefined> {
	const { file, selector, properties = [], ifOwn } = finding;
	if (file || !selector) return {};
	const styled = properties.length > 0 && (await originOfStyle(tab, selector, properties, shipped));
	if (styled) return styled;
	const { location = {}, isOwn, isForeign } = await originOfElement(tab, selector, shipped);
	// How WordPress's own markup looks is up to the theme.
	return isOwn || !ifOwn || (properties.length > 0 && !isForeign) ? location : undefined;
}

/** Calls a probe, and adds what it reports to the findings. */
async function gather(
	inspection: Inspection,
	tab: Tab,
	rule: SiteFinding['rule'],
	work: (context: CoreProbeContext) => unknown,
): Promise<void> {
	const { run, installed, shipped, known, findings } = inspection;
	const { page, width } = tab;
	const reported: CoreProbeFinding[] = [];
	const report = (finding: CoreProbeFinding): void => void reported.push(finding);
	await work({ project: run.project, page, url: page.url(), width, tab, installed, shipped, known, report });
	for (const finding of reported) {
		const location = await tab.inTime(() => locate(tab, finding, shipped));
		const seen = { address: tab.label, width: tab.visit.isAdmin ? undefined : width };
		if (location) findings.push({ rule, ...finding, ...location, ...seen });
	}
}

export async function runProbes(
	inspection: Inspection,
	tab: Tab,
	probes: Partial<Record<keyof typeof VERIFY_RULES, (context: CoreProbeContext) => unknown>>,
): Promise<void> {
	for (const [name, probe] of Object.entries(probes) as [keyof typeof VERIFY_RULES, Probe['run']][]) {
		if (inspection.installed.projects.some(({ run }) => severityOf(run.project, name, VERIFY_RULES[name])))
			await gather(inspection, tab, name, (context) => tab.inTime(async () => await probe(context)));
	}
}

const isSelector = (selector: unknown, tab: Tab): Promise<boolean> =>
	tab.page.evaluate((text) => typeof text === 'string' && CSS.supports(`selector(:is(${text}))`), selector);

export async function runUsersProbes(
	inspection: Inspection,
	tab: Tab,
	{ run, folder }: InstalledProject,
): Promise<void> {
	const [{ failed }, { project }] = [inspection, run];
	const address = tab.page.url();
	for (const extension of run.project.extensions) {
		for (const [name, probe] of Object.entries(extension.probes)) {
			if (failed.has(probe) || !severityOf(run.project, name, probe)) continue;
			const call = async ({ page, url, width, report }: CoreProbeContext): Promise<void> => {
				const given: CoreProbeFinding[] = [];
				const context = { project, page, url, width, report: (finding: CoreProbeFinding) => void given.push(finding) };
				await callExtension(project, extension, `its probe "${name}"`, () => probe.run(context), extension.timeout);
				for (const finding of given) {
					let wrong = whatIsMalformed(finding);
					if (!wrong && finding.selector !== undefined && !(await isSelector(finding.selector, tab)))
						wrong = 'a finding whose "selector" is not a CSS selector';
					const message = `The probe "${name}" of the extension "${extension.name}" reported ${wrong}.`;
					if (wrong) throw new UserError({ file: extension.file, message });
					const { message: said, hint, file, line, column, quote, selector, properties = [] } = finding;
					const where = { about: folder, file: file && `${folder}/${file}`, line, column, quote, selector };
					report({ message: said, hint, ...where, properties: [properties].flat() });
				}
			};
			await gather(inspection, tab, probe, call).catch((error: unknown) => {
				if (!(error instanceof UserError)) throw error;
				if (!failed.has(probe)) run.diagnostics.push(...diagnosticsOf(error));
				failed.add(probe);
			});
			// The next probe is to see the page that it was promised.
			if (tab.page.url() !== address) await tab.inTime(() => tab.load());
		}
	}
}
