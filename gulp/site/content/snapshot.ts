// `snapshot`: saves the embedded site as a zip for a colleague, or as a WordPress export for a live site.
import { copyFileSync, mkdirSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { UsageError } from '../../config/flags.ts';
import type { Project } from '../../config/project.ts';
import { allProjects } from '../../config/projects.ts';
import { allOrNothing, makeFolder, replaceFile } from '../../disk/all-or-nothing.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { isFile, isFolder, isWithin, relativePath } from '../../disk/paths.ts';
import { counted, formatSize } from '../../disk/terminal.ts';
import { temporaryFile } from '../../disk/write.ts';
import type { Run } from '../../engine/run.ts';
import { addressSeen, refuseOwnSite } from '../dev-site.ts';
import { startFreshSite } from '../fresh-site.ts';
import { devSiteFolder } from '../mount.ts';
import { planSite, type SitePlan } from '../project-site.ts';
import { runPhpFile } from '../run-php.ts';
import { databaseFile, databaseFolder, uploadsFolder } from '../site-files.ts';
import { runningAt } from '../site-record.ts';
import { startSite } from '../site.ts';
import { respell, themeName } from './names.ts';
import { copyDatabase, writeSnapshot } from './snapshot-file.ts';

/** Gulp and npm move to the project's root, and leave the shell's folder in INIT_CWD. */
export const typedPath = (typed: string, { env, paths }: Project): string =>
	path.resolve(env.INIT_CWD ?? paths.root, typed);

/** From the site that `dev` is running, or else from the same site started for this. */
async function currentDatabase(lead: Project, plan: SitePlan): Promise<string> {
	const folder = devSiteFolder(lead);
	const url = await runningAt(folder);
	if (url) return copyDatabase({ folder, url });
	const site = await startSite({ ...plan.options, folder });
	return copyDatabase(site).finally(site.stop);
}

/** The names are changed in a copy of the site, which WordPress then exports. Returns what to say of it. */
async function writeExport(
	{ lead, diagnostics, progress }: Run,
	plan: SitePlan,
	database: string,
	file: string,
): Promise<string> {
	const site = await startFreshSite({ ...plan.options, onProgress: undefined }, (folder) => {
		rmSync(databaseFolder(folder), { recursive: true });
		mkdirSync(databaseFolder(folder));
		copyFileSync(database, databaseFile(folder));
	});
	const job = progress.start('export, step', 2);
	try {
		const names = await respell(site, lead, plan, 'release');
		job.step();
		const theme = (await themeName(lead, 'release')) ?? null;
		await runPhpFile(site, 'adopt.php', {
			input: { kind: 'export', addresses: [], theme, isTrial: false },
			installing: true,
		});
		const address = await addressSeen(lead);
		const attachments = (await runPhpFile(site, 'export.php', { input: address, installing: true })) as number;
		copyFileSync(path.join(site.folder, 'export.xml'), file);
		if (attachments > 0)
			diagnostics.push({
				severity: 'note',
				message: `An export holds no files. It names its ${counted(attachments, 'attachment')} at ${address}, which a live site cannot reach.`,
				hint: `They are in ${relativePath(lead.paths.root, uploadsFolder(devSiteFolder(lead)))}/. "Names in an export" in docs/reference/content.md has the steps.`,
			});
		return `a WordPress export with the release's names${names.length > 0 ? ` (${names.length} changed)` : ''}`;
	} finally {
		job.end();
		await site.stop();
	}
}

export async function snapshotSite(run: Run): Promise<void> {
	const { lead, progress, summary } = run;
	const { flags, paths, env } = lead;
	refuseOwnSite(lead, 'snapshot', "Use Tools > Export in your site's wp-admin.");
	const file = typedPath(flags.to ?? '', lead);
	if (!/\.(zip|xml)$/i.test(flags.to ?? '') || isFolder(file))
		throw new UsageError({
			message: 'snapshot needs --to with a file that ends in .zip or .xml.',
			hint: 'A .zip has the database and the uploads, for a colleague. An .xml is a WordPress export, for a live site.',
		});
	const folder = devSiteFolder(lead);
	if (!isFile(databaseFile(folder)))
		throw new UserError({ message: 'There is no site yet.', hint: 'Run dev, which makes it.' });

	const plan = await planSite(lead, { env, onProgress: progress.say });
	const [database, finished] = [await currentDatabase(lead, plan), temporaryFile(paths.state)];
	let contents: string;
	try {
		contents = /\.xml$/i.test(file)
			? await writeExport(run, plan, database, finished)
			: `the database and ${counted(await writeSnapshot(finished, database, uploadsFolder(folder), progress), 'upload')}`;
	} finally {
		rmSync(database, { force: true });
	}
	const kept = path.join(
		paths.state,
		'replaced',
		`snapshot-${new Date().toISOString().replace(/[:.]/g, '-')}`,
		path.basename(file),
	);
	allOrNothing((undo) => {
		if (isFile(file)) makeFolder(undo, path.dirname(kept));
		replaceFile(undo, finished, file, kept);
	});
	summary.push(`Wrote ${relativePath(paths.root, file)} (${formatSize(statSync(file).size)}): ${contents}.`);
	const isContent = file === path.resolve(paths.root, lead.config.dev.wordpress.content ?? '');
	const isLeftOut = ({ paths: { theme } }: Project): boolean =>
		!isWithin(theme, file) || /(^|\/)\.|^[^/]*\.zip$/i.test(relativePath(theme, file));
	if (!isContent && !allProjects(lead).every(isLeftOut))
		run.diagnostics.push({
			severity: 'warning',
			file,
			message: "This file is among the project's own, so it would ship in the release.",
			hint: 'Move it away, name it in dev.wordpress.content, or list it in export.exclude.',
		});
	if (isFile(kept)) summary.push(`The file that it replaces is kept as ${relativePath(paths.root, kept)}.`);
}
