import { cpSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../disk/diagnostic.ts';
import { packageFile } from '../disk/installation.ts';
import { readText } from '../disk/text.ts';
import type { Run } from '../engine/run.ts';
import type { Release } from '../release/release-file.ts';
import { releaseZip } from '../release/zip.ts';
import { runPhp } from '../site/run-php.ts';
import { contentFolder } from '../site/site-files.ts';
import type { Site } from '../site/site.ts';

export const verifyPhp = (name: string): string => packageFile(`gulp/verify/php/${name}`);

/** Has WordPress install and activate the very zip that ships, and returns the cookies of the administrator. */
export async function installRelease(run: Run, site: Site, { slug }: Release): Promise<string> {
	const content = contentFolder(site.folder);
	cpSync(await releaseZip(run), path.join(content, 'release.zip'));
	cpSync(verifyPhp('probe.php'), path.join(content, 'mu-plugins', 'verify.php'));
	cpSync(verifyPhp('blocks.php'), path.join(content, 'mu-plugins', 'verify', 'blocks.php'));

	const result = await runPhp(site, readText(verifyPhp('install.php')), { input: slug, installing: true });
	const { cookie, refusal } = result as { cookie?: string; refusal?: string };
	if (cookie) return cookie;
	throw new UserError({
		file: run.project.header.file,
		message: `WordPress ${site.versions.wordpress} on PHP ${site.versions.php} refuses the zip: ${refusal}`,
		hint: 'If the theme needs later versions, choose them with dev.wordpress.core and dev.wordpress.phpVersion.',
	});
}
