// Finds WordPress's own translations for `dev.wordpress.locale`. The theme's are its own files, and need none of this.
import { cpSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../disk/diagnostic.ts';
import { isFolder } from '../disk/paths.ts';
import { type Core, coreVersion } from './core.ts';
import { download, DownloadError, unpackFolder } from './download.ts';
import { npmCore } from './pinned-packages.ts';
import { contentFolder } from './site-files.ts';
import { cacheName, type Installer, installOnce } from './user-cache.ts';

/** As `de_DE.mo`, `admin-de_DE.l10n.php` or `de_DE-<hash>.json`, and not those of `de_DE_formal`. */
const filesOf = (locale: string, folder: string): string[] =>
	(isFolder(folder) ? readdirSync(folder) : []).filter((name) => new RegExp(`(^|-)${locale}[.-]`).test(name));

const languagesOf = (core: string): string => path.join(core, 'wp-content', 'languages');

function fromWordPressOrg(locale: string, core: Core, installer: Installer): Promise<string> {
	const host = (installer.env.THEMEWRIGHT_WORDPRESS_MIRROR || 'https://downloads.wordpress.org').replace(/\/$/, '');
	const url = `${host}/translation/core/${coreVersion(core)}/${locale}.zip`;
	return installOnce(cacheName(`language-${locale}`, url), installer, (scratch) =>
		download(url, path.join(scratch, 'language.zip'), installer, (zip) =>
			unpackFolder(zip, scratch, 'translations', (folder) => filesOf(locale, folder).length > 0),
		),
	);
}

/** Gives a site WordPress's translations, unless it has them. Returns whether there are any. */
export async function addLanguage(site: string, locale: string, core: Core, installer: Installer): Promise<boolean> {
	const target = path.join(contentFolder(site), 'languages');
	const sources = [
		() => target,
		() => languagesOf(core.folder),
		...(core.isFromNpm ? [] : [() => fromWordPressOrg(locale, core, installer)]),
		async () => languagesOf(await npmCore(installer)),
	];
	for (const source of sources) {
		let folder: string;
		try {
			folder = await source();
		} catch (error) {
			if (error instanceof DownloadError || error instanceof UserError) continue;
			throw error;
		}
		const names = filesOf(locale, folder);
		if (folder !== target) for (const name of names) cpSync(path.join(folder, name), path.join(target, name));
		if (names.length > 0) return true;
	}
	return false;
}
