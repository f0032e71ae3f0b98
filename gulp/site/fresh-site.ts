// A site to use once and throw away. Installing WordPress takes seconds, so each is a clone of an installed site in the
// cache.
import { constants, copyFileSync, cpSync, linkSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { isFolder } from '../disk/paths.ts';
import { sqlitePlugin } from './pinned-packages.ts';
import { addSamples, sampleSources } from './samples.ts';
import { contentFolder, documentRoot, phpFile } from './site-files.ts';
import { readRecord, writeRecord } from './site-record.ts';
import { coreIdentity, type Site, type SiteOptions, startSite } from './site.ts';
import { cacheName, installOnce, scratchInCache } from './user-cache.ts';

type Options = Omit<SiteOptions, 'folder'> & { core: string };

/** A WordPress with the sample content, and nothing of any project. */
async function installedSite({ core, runtime, phpVersion, env, signal, onProgress }: Options): Promise<string> {
	const installer = { env, signal, onProgress };
	const scripts = [readFileSync(phpFile('set-up.php'), 'utf8'), ...sampleSources()];
	const name = cacheName('site', [coreIdentity(core), await sqlitePlugin(installer), ...scripts].join());
	return installOnce(name, installer, async (scratch) => {
		onProgress?.('Installing a site with sample content (once for each WordPress)');
		const folder = path.join(scratch, 'site');
		const site = await startSite({ ...installer, core, runtime, phpVersion, folder });
		await addSamples(site, { installing: true, signal }).finally(site.stop);
		rmSync(path.join(contentFolder(folder), 'themes'), { recursive: true });
		rmSync(path.join(folder, 'tmp'), { recursive: true, force: true });
		return folder;
	});
}

/** Uses hard links, because WordPress resolves symbolic links when it works out its own folder. */
export function linkTree(from: string, to: string): void {
	mkdirSync(to, { recursive: true });
	for (const entry of readdirSync(from, { withFileTypes: true })) {
		const [source, target] = [from + path.sep + entry.name, to + path.sep + entry.name];
		if (entry.isDirectory()) linkTree(source, target);
		else {
			try {
				linkSync(source, target);
			} catch {
				// Not every file system has hard links.
				copyFileSync(source, target, constants.COPYFILE_FICLONE);
			}
		}
	}
}

/** WordPress's own code and translations are linked. All that a running site writes to is copied. */
export function cloneSite(from: string, to: string): void {
	const code = ['wp-admin', 'wp-includes', 'wp-content/sqlite', 'wp-content/languages']
		.map((name) => path.join(documentRoot(from), name))
		.filter(isFolder);
	cpSync(from, to, { recursive: true, filter: (file) => !code.includes(file) });
	for (const folder of code) linkTree(folder, path.join(to, path.relative(from, folder)));
	mkdirSync(path.join(contentFolder(to), 'themes'), { recursive: true });
	const { core, sqlite, password, secret, format } = readRecord(to);
	writeRecord(to, { core, sqlite, password, secret, format });
}

/** Starts a new site that has no theme, and the sample content unless `fill` replaces that. Stopping it removes it. */
export async function startFreshSite(options: Options, fill?: (folder: string) => unknown): Promise<Site> {
	const from = await installedSite(options);
	const folder = await scratchInCache(options);
	const remove = (): void => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
	try {
		cloneSite(from, folder);
		await fill?.(folder);
		const site = await startSite({ ...options, folder, locale: undefined, prepare: undefined });
		return { ...site, stop: () => site.stop().then(remove) };
	} catch (error) {
		remove();
		throw error;
	}
}
