import { cpSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../disk/diagnostic.ts';
import { packageFile } from '../disk/installation.ts';
import { readText } from '../disk/text.ts';
import { writeArchive } from '../release/archive.ts';
import type { Release } from '../release/release-file.ts';
import { runPhp } from '../site/run-php.ts';
import { contentFolder } from '../site/site-files.ts';
import type { Site } from '../site/site.ts';

export const verifyPhp = (name: string): string => packageFile(`gulp/verify/php/${name}`);

/** Zips the release, has WordPress install and activate it, and returns the cookies of the administrator. */
export async function installRelease(site: Site, { slug, files }: Release): Promise<string> {
	const content = contentFolder(site.folder);
	const entries = files.map((file) => ({ name: `${slug}/${file.path}`, file: file.stored, size: file.size }));
	await writeArchive(path.join(content, 'release.zip'), entries, new Date(), 0);
	cpSync(verifyPhp('probe.php'), path.join(content, 'mu-plugins', 'verify.php'));
	cpSync(verifyPhp('blocks.php'), path.join(content, 'mu-plugins', 'verify', 'blocks.php'));

	const result = await runPhp(site, readText(verifyPhp('install.php')), { input: slug, installing: true });
	const { cookie, refusal } = result as { cookie?: string; refusal?: string };
	if (cookie) return cookie;
	throw new UserError({
		file: files.find((file) => file.path === 'style.css')?.source,
		message: `WordPress ${site.versions.wordpress} on PHP ${site.versions.php} refuses the zip: ${refusal}`,
		hint: 'If the theme needs later versions, choose them with dev.wordpress.core and dev.wordpress.phpVersion.',
	});
}
