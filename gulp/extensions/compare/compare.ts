// `compare`: the release and an older zip on the same content, page by page.
import path from 'node:path';
import { defineExtension } from '../../api/define-extension.ts';
import {
	isFile,
	keptReleases,
	type Project,
	relativePath,
	reports,
	typedPath,
	type TaskContext,
	type TrialSite,
	UserError,
} from '../../api/tasks.ts';
import { comparePages } from './pages.ts';
import { type FileChange, summaryOf, writeCompareReport } from './report.ts';

function namedZip(project: Project, against: string): string {
	const kept = keptReleases(project);
	const file = [typedPath(against, project.paths.root, project.env)].find(isFile);
	const zip = file ?? kept.find(({ version }) => version === against || `v${version}` === against)?.zip;
	if (zip) return zip;
	const versions = [...new Set(kept.map(({ version }) => version))].join(', ');
	throw new UserError({
		message: `--against "${against}" is neither a file nor a version whose zip is kept.`,
		hint: versions ? `The kept versions are ${versions}.` : 'Each "bundle --prod" keeps its zip, for five versions.',
	});
}

function lastZip(project: Project, slug: string): string {
	const [production, development] = ['', '-dev'].map((end) => path.join(project.paths.dist, `${slug}${end}.zip`));
	const released = [production, keptReleases(project)[0]?.zip];
	const zip = (project.flags.prod ? [...released, development] : [development, ...released]).find(
		(one) => one && isFile(one),
	);
	if (zip) return zip;
	throw new UserError({
		message: 'There is no earlier zip to compare with.',
		hint: 'Name one with --against ZIP, or run "bundle --prod" before you make your changes.',
	});
}

function changedFiles(before: TrialSite, after: TrialSite): FileChange[] {
	const [old, now] = [before, after].map(({ files }) => new Map(files.map((file) => [file.path, file])));
	return [...new Set([...before.files, ...after.files].map((file) => file.path))].sort().flatMap((name) => {
		const [a, b] = [old?.get(name), now?.get(name)];
		if (a && b && a.size === b.size && Buffer.compare(a.bytes(), b.bytes()) === 0) return [];
		return { path: name, change: a ? (b ? 'changed' : 'gone') : 'added', before: a?.size, after: b?.size };
	});
}

async function compare({ project, flags, trial, report }: TaskContext): Promise<void> {
	reports.removeReport(project, 'compare');
	const chosen = project.projects.find(({ group }) => group?.slug === flags.only) ?? project;
	let zip = flags.against && namedZip(chosen, flags.against);
	const comparison = await trial(
		(slug) => [(zip ??= lastZip(chosen, slug))],
		async (given) => {
			const [after, before] = given.sites as [TrialSite, TrialSite];
			const pages = await comparePages(given, before, after);
			return { before, after, pages, files: changedFiles(before, after), versions: given.versions };
		},
	);
	const against = relativePath(project.paths.root, zip ?? '');
	const { verdict, changed, lines } = summaryOf(comparison);
	const where = writeCompareReport(project, comparison, against);
	console.log(['', `Against ${against}:`, ...(changed.length > 0 ? [] : [verdict]), ...lines, where].join('\n'));
	if (changed.length > 0)
		report({ severity: flags.strict ? 'error' : 'note', message: verdict, hint: changed.slice(0, 5).join('; ') });
}

export const compareExtension = defineExtension({ name: 'compare', tasks: { compare: { run: compare } } });
