// `restore`: replaces the embedded site's content with that of a snapshot or an export.
import { UsageError } from '../../config/flags.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { entryAt, relativePath } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';
import { refuseOwnSite, settleSite } from '../dev-site.ts';
import { devSiteFolder } from '../mount.ts';
import { planSite } from '../project-site.ts';
import { runningAt } from '../site-record.ts';
import { isUsedByWp } from '../wp-cli.ts';
import { configuredContent, replaceContent } from './load.ts';
import { typedPath } from './snapshot.ts';

export async function restoreSite({ lead, progress, diagnostics, summary }: Run): Promise<void> {
	refuseOwnSite(lead, 'restore', "Use Tools > Import in your site's wp-admin.");
	const { flags, paths, env } = lead;
	const file = flags.from ? typedPath(flags.from, lead) : configuredContent(lead);
	if (!file)
		throw new UsageError({ message: 'restore needs a file.', hint: 'Run: themewright restore --from site.zip' });
	if (!entryAt(file)) throw new UserError({ file, message: '--from names no file.' });
	const folder = devSiteFolder(lead);
	if ((await runningAt(folder)) || isUsedByWp(folder))
		throw new UserError({
			message: 'The embedded site is running, and an open editor would save into the restored content.',
			hint: 'Stop dev or wp, and run restore again.',
		});

	const plan = await planSite(lead, { env, onProgress: progress.say });
	const kept = await replaceContent(file, lead, plan, progress);
	summary.push(`Restored ${relativePath(paths.root, file)}.`);
	if (kept)
		summary.push(`The site that it replaces is kept. To go back: restore --from ${relativePath(paths.root, kept)}`);
	diagnostics.push(...(await settleSite(lead, plan)));
}
