// Finds and activates the plugins in `dev.wordpress.plugins`. A plugin that fails is a warning, and the site runs
// without it.
import { mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import path from 'node:path';
import { mainFileIn } from '../config/header.ts';
import type { Project } from '../config/project.ts';
import { type Diagnostic, messageOf, UserError } from '../disk/diagnostic.ts';
import { isFile, isFolder } from '../disk/paths.ts';
import { download, DownloadError, unpackFolder } from './download.ts';
import { runPhpFile } from './run-php.ts';
import type { Site } from './site.ts';
import { cacheName, type Installer, installOnce } from './user-cache.ts';

export interface Plugin {
	name: string;
	folder: string;
	/** The file in `folder` that has the plugin's header. */
	main: string;
	/** Its key in the config, such as `dev.wordpress.plugins.0`. The project's own plugin has none. */
	setting?: string;
}

const mainFile = (folder: string): string | undefined => mainFileIn(folder)?.name;

/** The plugin in a zip, from the cache. It keeps its folder's name, which other plugins know it by. */
async function unpacked(
	[name, identity]: [string, string | Buffer],
	installer: Installer,
	withZip: (unpack: (zip: string) => Promise<string>, scratch: string) => Promise<string>,
): Promise<string> {
	const holder = await installOnce(cacheName('plugin', identity), installer, async (scratch) => {
		const folder = await withZip(
			(zip) => unpackFolder(zip, scratch, 'plugin', (one) => Boolean(mainFile(one))),
			scratch,
		);
		const made = path.join(scratch, 'holder');
		mkdirSync(made);
		renameSync(folder, path.join(made, path.dirname(folder) === scratch ? name : path.basename(folder)));
		return made;
	});
	return path.join(holder, readdirSync(holder).find((entry) => !entry.startsWith('.')) ?? name);
}

async function folderOf(entry: string, root: string, installer: Installer): Promise<string> {
	const file = path.resolve(root, entry);
	const [, slug, version = 'latest-stable'] = /^([a-z\d][a-z\d_-]*)(?:@(\d[\w.-]*))?$/.exec(entry) ?? [];
	if (slug && !mainFile(file)) {
		const host = (installer.env.THEMEWRIGHT_WORDPRESS_MIRROR || 'https://downloads.wordpress.org').replace(/\/$/, '');
		const url = `${host}/plugin/${slug}.${version}.zip`;
		return unpacked([slug, url], installer, (unpack, scratch) =>
			download(url, path.join(scratch, 'plugin.zip'), installer, unpack),
		);
	}
	if (isFile(file)) return unpacked([path.parse(file).name, readFileSync(file)], installer, (unpack) => unpack(file));
	if (isFolder(file)) return file;
	throw new DownloadError('there is no such file or folder');
}

const without = (name: string, setting: string | undefined, reason: string): Diagnostic => ({
	severity: 'warning',
	setting,
	message: `The site runs without the plugin "${name}" (${reason}).`,
});

export async function findPlugins(
	{ config, paths }: Project,
	installer: Installer,
): Promise<{ plugins: Plugin[]; warnings: Diagnostic[] }> {
	const [plugins, warnings]: [Plugin[], Diagnostic[]] = [[], []];
	for (const [index, entry] of config.dev.wordpress.plugins.entries()) {
		const setting = `dev.wordpress.plugins.${index}`;
		try {
			const folder = await folderOf(entry, paths.root, installer);
			const main = mainFile(folder);
			if (!main) throw new DownloadError('no PHP file in the folder has a Plugin Name');
			plugins.push({ name: path.basename(folder), folder, main, setting });
		} catch (error) {
			if (!(error instanceof DownloadError)) throw error;
			warnings.push(without(entry, setting, error.message));
		}
	}
	return { plugins, warnings };
}

/** Activates the plugins in order. Each gets its own request, so that the earlier ones are loaded by then. */
export async function activatePlugins(site: Site, plugins: Plugin[], signal?: AbortSignal): Promise<Diagnostic[]> {
	const warnings: Diagnostic[] = [];
	for (const { name, main, setting } of plugins) {
		const input = `${name}/${main}`;
		if (site.activePlugins.includes(input)) continue;
		const failure = await runPhpFile(site, 'activate-plugin.php', { input, withoutTheme: true, signal }).catch(
			(error) => {
				if (error instanceof UserError) return messageOf(error).replace(/ Stack trace:.*/, '');
				throw error;
			},
		);
		if (typeof failure === 'string') warnings.push(without(name, setting, failure));
	}
	return warnings;
}
