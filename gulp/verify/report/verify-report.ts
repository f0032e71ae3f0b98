// The report of `verify`: the verdict, each finding, and a picture of each page.
import { headerField, isHeaderOf } from '../../config/header.ts';
import type { Project } from '../../config/project.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { relativePath } from '../../disk/paths.ts';
import { distinctDiagnostics, frameOf, locationOf } from '../../disk/show-diagnostics.ts';
import { counted, formatSize } from '../../disk/terminal.ts';
import { readText } from '../../disk/text.ts';
import { hasFailed } from '../../engine/report.ts';
import type { Run } from '../../engine/run.ts';
import type { Site } from '../../site/site.ts';
import type { BrowserTour, SeenPage } from '../browser/tour.ts';
import type { Installed } from '../installed.ts';
import { type Content, dataUrl, html, type Report, writeReport } from './report.ts';

const SEVERITIES = ['error', 'warning', 'note'] as const;

function verdictOf(run: Run, findings: Diagnostic[]): Report['verdict'] {
	const counts = SEVERITIES.map((wanted) => findings.filter(({ severity }) => severity === wanted).length);
	const said = SEVERITIES.flatMap((severity, index) => (counts[index] ? counted(counts[index], severity) : []));
	const list = new Intl.ListFormat('en-GB').format(said);
	if (hasFailed(run)) return { tone: 'error', text: `Failed, with ${list}.` };
	return { tone: counts[1] ? 'warning' : 'good', text: list ? `Passed, with ${list}.` : 'Passed. Nothing was found.' };
}

function findingCard({ paths }: Project, finding: Diagnostic): Content {
	const { severity, message, hint } = finding;
	const rule = [finding.project, finding.rule].filter(Boolean).join(': ');
	const [location, frame] = [locationOf(finding, paths.root), frameOf(finding)];
	return html`<li class="card finding ${severity}">
		<p><strong>${severity}</strong> ${rule && html`<span class="soft">${rule}</span>`}</p>
		<h3>${message}</h3>
		${location && html`<p><code>${location}</code></p>`}
		${frame && html`<pre tabindex="0">${frame}</pre>`}
		${hint && html`<p>${hint}</p>`}
	</li>`;
}

const screenshot = (jpeg: Buffer, alt: string): Content =>
	html`<img src="${dataUrl('image/jpeg', jpeg)}" alt="${alt}">`;

function pageCard(label: string, widths: SeenPage[]): Content {
	const { js = 0, css = 0, total = 0 } = widths.at(-1)?.weight ?? {};
	return html`<li class="card">
		<h3>${label}</h3>
		<p class="soft">${formatSize(total)}: CSS ${formatSize(css)}, scripts ${formatSize(js)}</p>
		<div class="widths">${widths.map(
			({ jpeg, width }) =>
				html`<figure><figcaption>${width} px</figcaption><div class="frame" tabindex="0">${screenshot(jpeg, `${label}, ${width} pixels wide`)}</div></figure>`,
		)}</div>
	</li>`;
}

const section = (heading: string, kind: string, cards: Content[], text?: string): Content =>
	cards.length > 0 &&
	html`<h2>${heading}</h2>${text && html`<p class="soft">${text}</p>`}<ul class="cards ${kind}">${cards}</ul>`;

/** Gives the line that tells the user where it is. */
export function writeVerifyReport(
	run: Run,
	{ installed, site, tour, lines }: { installed: Installed; site: Site; tour?: BrowserTour; lines: string[] },
): string {
	const { project } = run;
	const named = installed.projects.map(({ run: own, release: { name, slug, files } }) => {
		const header = files.find((file) => isHeaderOf(own.project, file));
		return { name, slug, version: header && headerField(readText(header.stored), 'Version') };
	});
	const all = distinctDiagnostics(
		[...run.projects, run].flatMap((one) =>
			one.diagnostics.map((found) => ({ ...found, project: one.project.group?.slug })),
		),
	);
	const findings = SEVERITIES.flatMap((wanted) => all.filter(({ severity }) => severity === wanted));
	const { pages = [], edited } = tour ?? {};
	const labels = [...new Set(pages.map(({ label }) => label))];
	const body = [
		section(
			'Findings',
			'',
			findings.map((finding) => findingCard(project, finding)),
		),
		section(
			'Pages',
			'many',
			labels.map((label) =>
				pageCard(
					label,
					pages.filter((page) => page.label === label),
				),
			),
			'Each page on a phone and on a desktop, with sample content. Sizes are those of the theme’s files, gzipped.',
		),
		section(
			'Editors',
			'many',
			(edited?.screenshots ?? []).map(
				({ label, jpeg }) =>
					html`<li class="card"><h3>${label}</h3><div class="frame">${screenshot(jpeg, `A screenshot of ${label.replace('The', 'the')}`)}</div></li>`,
			),
		),
	];
	const data = {
		theme: named[0],
		projects: named,
		versions: { ...site.versions, browser: tour?.browser },
		passed: !hasFailed(run),
		findings: findings.map(({ severity, rule, project: slug, message, hint, file, line, column }) => {
			return {
				severity,
				rule,
				project: slug,
				message,
				hint,
				file: file && relativePath(project.paths.root, file),
				line,
				column,
			};
		}),
		pages: pages.map(({ address, label, width, weight }) => ({ url: address, label, width, weight })),
		editors: edited?.loaded ?? [],
	};
	return writeReport(project, {
		name: 'verify',
		kind: 'Release check',
		title: named.map(({ name, version }) => [name, version].filter(Boolean).join(' ')).join(', '),
		verdict: verdictOf(run, findings),
		summary: lines,
		details: findings.map((one) =>
			[one.severity, locationOf(one, project.paths.root), one.message].filter(Boolean).join(' '),
		),
		body,
		data,
	});
}
