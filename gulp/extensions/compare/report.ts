// The report of `compare`: each changed page before and after, the files that differ, and the weight of each page.
import { type Project, reports, type TrialSite } from '../../api/tasks.ts';
import type { ComparedPage } from './pages.ts';
import type { Pictures } from './pixels.ts';

const { counted, dataUrl, formatSize, html, table } = reports;

export interface FileChange {
	path: string;
	change: 'added' | 'gone' | 'changed';
	/** In bytes. */
	before?: number;
	after?: number;
}

export interface Comparison {
	before: TrialSite;
	after: TrialSite;
	pages: ComparedPage[];
	files: FileChange[];
	versions: string;
}

const percent = (share: number): string =>
	share < 0.0001 ? 'under 0.01%' : `${(share * 100).toFixed(share < 0.01 ? 2 : 1)}%`;

/** Each page with its widths, the most changed first. */
function byPage(pages: ComparedPage[]): { label: string; most: number; widths: ComparedPage[] }[] {
	return [...new Set(pages.map(({ label }) => label))]
		.map((label) => pages.filter((page) => page.label === label))
		.map((widths) => ({
			label: widths[0]?.label ?? '',
			most: Math.max(...widths.map(({ changed }) => changed)),
			widths,
		}))
		.sort((a, b) => b.most - a.most);
}

export function summaryOf({ pages, files }: Comparison): { verdict: string; changed: string[]; lines: string[] } {
	const all = byPage(pages);
	const changed = all.filter(({ most }) => most > 0).map(({ label, most }) => `${label} ${percent(most)}`);
	const counts = (['added', 'gone', 'changed'] as const).flatMap((kind) => {
		const { length } = files.filter(({ change }) => change === kind);
		return length > 0 ? `${length} ${kind}` : [];
	});
	const restless = new Set(pages.filter(({ hidden }) => hidden > 0).map(({ label }) => label)).size;
	const broken = all.filter(({ widths }) =>
		widths.some(({ status }) => Math.min(status.before, status.after) >= 500),
	).length;
	return {
		verdict:
			changed.length > 0
				? `${changed.length} of ${counted(all.length, 'page')} ${changed.length === 1 ? 'looks' : 'look'} different.`
				: `All ${all.length} pages look the same, pixel for pixel.`,
		changed,
		lines: [
			counts.length > 0 ? `Files: ${counts.join(', ')}.` : 'No file differs.',
			...(broken > 0
				? [`Not compared: ${counted(broken, 'page')} with a server error in both zips. Run verify to see why.`]
				: []),
			...(restless > 0
				? [`Not compared, on ${counted(restless, 'page')}: text or pictures that change at every load.`]
				: []),
		],
	};
}

const SLIDE = `addEventListener('input', ({ target }) => {
	if (target.type === 'range') target.closest('.slider').style.setProperty('--at', target.value + '%');
});`;

/** Each picture is in the page once, and is shown twice by way of SVG's `use`. */
function pair(
	{ label, width: screen, changed, status }: ComparedPage,
	pictures: Pictures,
	id: string,
): reports.Content {
	const { before, after, marks, width, height, top, isCutShort } = pictures;
	const name = `${label}, ${screen} pixels wide`;
	const picture = (kind: string, alt: string | undefined, inside: reports.Content): reports.Content =>
		html`<svg class="picture ${kind}" viewBox="0 0 ${width} ${height}" ${alt ? html`role="img" aria-label="${alt}"` : html`aria-hidden="true"`}>${inside}</svg>`;
	const image = (when: string, type: string, bytes: Buffer): reports.Content =>
		html`<image id="${id}-${when}" width="${width}" height="${height}" href="${dataUrl(type, bytes)}"/>`;
	const notes = [
		status.before !== status.after && `It answered with HTTP ${status.before}, and now with ${status.after}.`,
		top > 0 && `The pictures start ${top} px down the page.`,
		isCutShort && 'More has changed further down.',
	];
	return html`<h4>${screen} px wide: ${percent(changed)} of the pixels changed</h4>
		${notes.some(Boolean) && html`<p class="soft">${notes.filter(Boolean).join(' ')}</p>`}
		<div class="pair ${screen < 600 && 'narrow'}">
		<figure><figcaption>Before</figcaption><div class="frame">${picture('', `Before: ${name}`, image('before', 'image/jpeg', before))}</div></figure>
		<figure><figcaption>After</figcaption><div class="frame">${picture('', `After: ${name}`, image('after', 'image/jpeg', after))}</div></figure>
		<div class="slider">
		<div class="controls">
		<label>Before <input type="range" aria-label="Before and after: ${name}"> After</label>
		<label><input type="checkbox" checked> Mark changes</label>
		</div>
		<div class="frame stack">
		${picture('', undefined, html`<use href="#${id}-before"/>`)}
		${picture('after', undefined, html`<use href="#${id}-after"/>`)}
		${picture('marks', `The changed pixels: ${name}`, image('marks', 'image/png', marks))}
		<div class="divider"></div>
		</div>
		</div>
		</div>`;
}

const sizeOf = (bytes?: number): string => (bytes === undefined ? '–' : formatSize(bytes));
const growth = (bytes: number): string =>
	bytes === 0 ? 'none' : `${bytes > 0 ? '+' : '−'}${formatSize(Math.abs(bytes))}`;

function bodyOf({ pages, files }: Comparison): reports.Content {
	const all = byPage(pages);
	const cards = all
		.filter(({ most }) => most > 0)
		.map(
			({ label, most, widths }, index) => html`<li class="card"><details ${index === 0 && 'open'}>
				<summary><h3>${label}</h3> <span class="soft">up to ${percent(most)} changed</span></summary>
				${widths.map((page) => page.pictures && pair(page, page.pictures, `p${index}-${page.width}`))}
			</details></li>`,
		);
	const weights = all.map(({ label, widths }) => {
		const [before = 0, after = 0] = (['before', 'after'] as const).map((when) =>
			Math.max(...widths.map(({ weight }) => weight[when].total)),
		);
		return [label, formatSize(before), formatSize(after), growth(after - before)];
	});
	const rows = files.map(({ path, change, before, after }) => [
		html`<code>${path}</code>`,
		change,
		sizeOf(before),
		sizeOf(after),
	]);
	return html`${cards.length > 0 && html`<h2>Changed pages</h2><ul class="cards">${cards}</ul>`}
		<h2>Files</h2>
		${rows.length > 0 ? table(['File', 'Is', 'Before', 'After'], rows) : html`<p>The two zips have the same files.</p>`}
		<h2>Page weight</h2>
		<p class="soft">The theme's files that each page loads, gzipped.</p>
		${table(['Page', 'Before', 'After', 'Change'], weights)}`;
}

const namesOf = ({ name, slug, version }: TrialSite) => ({ name, slug, version });
const titleOf = ({ name, version }: TrialSite): string => [name, version].filter(Boolean).join(' ');

/** Gives the line that tells the user where it is. */
export function writeCompareReport(project: Project, comparison: Comparison, against: string): string {
	const { before, after, pages, files, versions } = comparison;
	const { verdict, changed, lines } = summaryOf(comparison);
	const widths = [...new Set(pages.map(({ width }) => width))].join(' and ');
	const compared = `Compared with ${titleOf(before)} (${against.replace(/.*\//, '')}), on the same sample content, at ${widths} px, with ${versions}.`;
	return reports.writeReport(project, {
		name: 'compare',
		kind: 'What has changed',
		title: titleOf(after),
		verdict: { tone: changed.length > 0 ? 'warning' : 'good', text: verdict },
		summary: [compared, ...lines],
		details: changed,
		body: bodyOf(comparison),
		script: SLIDE,
		data: {
			before: { ...namesOf(before), zip: against },
			after: namesOf(after),
			pages: pages.map(({ address, label, width, changed: share, status, weight, hidden }) => {
				return { url: address, label, width, changed: share, status, weight, hidden };
			}),
			files,
		},
	});
}
