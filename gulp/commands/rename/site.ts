// Moves what the embedded site stores under the old names.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { writeUserFiles } from '../../disk/all-or-nothing.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { isFile, isFolder, relativePath } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';
import { devSiteFolder } from '../../site/mount.ts';
import { planSite } from '../../site/project-site.ts';
import { runningAt } from '../../site/site-record.ts';
import { startSite } from '../../site/site.ts';
import { codeAround, hintsOf, rulesForCode, textOf, toReleaseNames, visitNames } from '../../site/stored-names.ts';
import type { RenamePlan } from './plan.ts';

export interface SiteMove {
	names: [from: string, to: string][];
	/** Copies the database to a folder, and then changes it, wholly or not at all. */
	move: (copy: string) => Promise<void>;
	stop: () => Promise<void>;
}

export async function refuseWhileServing(project: Project): Promise<void> {
	if (!(await runningAt(devSiteFolder(project)))) return;
	throw new UserError({
		message: 'The embedded site is running, and an open editor would save the old names again.',
		hint: 'Stop dev, and run rename again.',
	});
}

/** Starts the embedded site, if the project has one, with no theme loaded, and finds what is to move there. */
export async function openSiteMove({ project, lead, progress }: Run, plan: RenamePlan): Promise<SiteMove | undefined> {
	const folder = devSiteFolder(project);
	const database = path.join(folder, 'database');
	const rules = rulesForCode(plan.rules);
	const hints = hintsOf(rules);
	if (!isFolder(database) || hints.length === 0) return undefined;

	const sitePlan = await planSite(lead, { env: project.env, onProgress: progress.say });
	const url = await runningAt(folder);
	const site = url ? { folder, url, stop: () => Promise.resolve() } : await startSite({ ...sitePlan.options, folder });
	try {
		const stored = await visitNames(site, hints);
		const own = plan.sources.flatMap(({ file, to, contents }) => [
			relativePath(project.paths.theme, to),
			contents?.toString('latin1') ?? textOf(file),
		]);
		const chosen = toReleaseNames(stored, rules, own, codeAround(project, lead, sitePlan));
		return {
			names: [...new Map(chosen.map(([, from, to]) => [from, to]))].sort(),
			async move(copy) {
				if (chosen.length === 0) return;
				const files = readdirSync(database).filter((name) => isFile(path.join(database, name)));
				writeUserFiles(files.map((name) => [path.join(copy, name), readFileSync(path.join(database, name))]));
				await visitNames(site, hints, chosen);
			},
			stop: site.stop,
		};
	} catch (error) {
		await site.stop();
		throw error;
	}
}
