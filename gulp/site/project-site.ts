// Turns `dev.wordpress` into the options for a site. The site of `dev` and the fresh site of `verify` both start from
// these.
import { realpathSync, rmSync } from 'node:fs';
import path from 'node:path';
import { headerField, themeHeaderIn } from '../config/header.ts';
import type { Project } from '../config/project.ts';
import { activeTheme, allProjects } from '../config/projects.ts';
import { type Diagnostic, UserError } from '../disk/diagnostic.ts';
import { isFile } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { accessOf } from './access.ts';
import { configuredContent, replaceContent } from './content/load.ts';
import { type Core, findCore, isAtLeast } from './core.ts';
import { addLanguage } from './locale.ts';
import { devSiteFolder, findParent, mountsOf, ownPlugins, type ParentTheme } from './mount.ts';
import { WASM_FOLDER } from './php-server.ts';
import { findPlugins, type Plugin } from './plugins.ts';
import { PhpStopped, runPhp } from './run-php.ts';
import { linkFolder } from './site-files.ts';
import type { Site, SiteOptions } from './site.ts';
import { raisedIn } from './trace.ts';
import type { Installer } from './user-cache.ts';

export interface SitePlan {
	core: Core;
	parent?: ParentTheme;
	plugins: Plugin[];
	/** The path of the set-up file. */
	setup?: string;
	options: Omit<SiteOptions, 'folder'> & { core: string };
	/** What could not be found or downloaded, such as a plugin. Starting the site adds to them. */
	warnings: Diagnostic[];
}

/**
 * Constants that set the site's address and storage. Changing one would cut the site off from Themewright or from its
 * content.
 */
const OUR_CONSTANTS =
	/^(ABSPATH|THEMEWRIGHT_(FOLDER|LOCALE)|WP_(HOME|SITEURL|DEBUG_LOG|(CONTENT|PLUGIN)_DIR)|WPMU_PLUGIN_DIR|DB_(DIR|FILE|NAME))$/;

function checkConstants(constants: object): void {
	const name = Object.keys(constants).find((key) => OUR_CONSTANTS.test(key));
	if (!name) return;
	throw new UserError({
		setting: `dev.wordpress.constants.${name}`,
		message: `The embedded site sets ${name} itself.`,
		hint: 'Remove it from dev.wordpress.constants.',
	});
}

function findSetup({ config, paths }: Project): string | undefined {
	const { setup } = config.dev.wordpress;
	if (!setup) return undefined;
	if (isFile(path.resolve(paths.root, setup))) return path.resolve(paths.root, setup);
	throw new UserError({ setting: 'dev.wordpress.setup', message: `dev.wordpress.setup names no file: "${setup}".` });
}

/** The fallback may be too old for the theme or its parent, or lack the parent. The failed download is then the cause. */
function parentOnFallback(project: Project, core: Core): ParentTheme | undefined {
	try {
		const parent = findParent(project, core.folder);
		for (const { file } of [project.header, ...(parent ? [themeHeaderIn(parent.folder)] : [])]) {
			const text = isFile(file) ? readText(file) : '';
			const needed = /^\d[\d.]*/.exec(headerField(text, 'Requires at least') ?? '')?.[0];
			if (!needed || isAtLeast(core, needed)) continue;
			throw new UserError({
				file,
				line: text.split('\n').findIndex((line) => /Requires at least:/i.test(line)) + 1,
				message: `The theme needs WordPress ${needed}.`,
				hint: 'Try again, check HTTPS_PROXY, or set dev.wordpress.core to the zip or folder of a newer WordPress.',
			});
		}
		return parent;
	} catch (error) {
		if (!(error instanceof UserError)) throw error;
		throw new UserError(error.diagnostics.map((one) => ({ ...one, message: `${core.warning} ${one.message}` })));
	}
}

/** Finds all that the project's site is made of, and fetches what the cache lacks. */
export async function planSite(
	project: Project,
	installer: Installer,
	installed = allProjects(project),
): Promise<SitePlan> {
	const { core: setting, runtime, phpVersion, constants, locale } = project.config.dev.wordpress;
	checkConstants(constants);
	const setup = findSetup(project);
	const core = await findCore(setting, project.paths.root, installer);
	const theme = activeTheme(installed) ?? installed[0] ?? project;
	const parent = core.warning ? parentOnFallback(theme, core) : findParent(theme, core.folder);
	const { plugins, warnings } = await findPlugins(project, installer);
	const options = {
		...installer,
		constants,
		access: accessOf(project),
		core: core.folder,
		plugins: Object.fromEntries(plugins.map(({ name, folder }) => [name, folder])),
		runtime: runtime === 'auto' ? undefined : runtime,
		phpVersion: phpVersion || undefined,
		locale: locale || undefined,
		async prepare(folder: string, hasDatabase: boolean) {
			const content = hasDatabase ? undefined : configuredContent(project);
			if (content) await replaceContent(content, project, plan);
			if (locale && locale !== 'en_US' && !(await addLanguage(folder, locale, core, installer))) {
				const message = `No translations of WordPress itself could be had for ${locale}, so only the theme's text is translated.`;
				warnings.push({ severity: 'note', setting: 'dev.wordpress.locale', message });
			}
		},
	};
	const plan: SitePlan = { core, parent, plugins, setup, options, warnings };
	return plan;
}

/** The options for the site of `dev`, with every project mounted. Its plugins are not activated. */
export const devSiteOptions = (lead: Project, { options, parent }: SitePlan): SiteOptions => ({
	...options,
	...mountsOf(lead, parent),
	plugins: { ...options.plugins, ...Object.fromEntries(ownPlugins(lead).map(({ name, folder }) => [name, folder])) },
	folder: devSiteFolder(lead),
});

const RUN_SETUP = `<?php
	require_once ABSPATH . 'wp-admin/includes/admin.php';
	wp_set_current_user( 1 );
	if ( $input ) {
		require THEMEWRIGHT_FOLDER . "/setup/$input";
	}
	delete_option( 'themewright_is_new' );
	delete_option( 'rewrite_rules' );`;

/** At the line of the set-up file that led to the error. PHP knows that file by its real path, or through a link. */
function setupError(file: string, { reason, frames }: PhpStopped): UserError {
	const names = [realpathSync(file), path.join(WASM_FOLDER, 'setup', path.basename(file))];
	const own = frames.find((frame) => names.includes(frame.file));
	return new UserError({
		file,
		line: own?.line,
		message: `The set-up file did not run to its end: ${reason}${own === frames[0] ? '' : raisedIn({ frames })}`,
		hint: 'Correct it, and start again. It runs at each start until it has reached its end.',
	});
}

/** Runs the set-up file on a new site. The site stays new until the file has run to its end. */
export async function runSetup(site: Site, file: string | undefined, signal?: AbortSignal): Promise<void> {
	if (!site.isNew) return;
	// The file runs in its own folder, so that it finds its neighbours. WebAssembly PHP can reach that only through a
	// link.
	const link = file && linkFolder(path.join(site.folder, 'setup'), path.dirname(file));
	try {
		await runPhp(site, RUN_SETUP, { input: file && path.basename(file), installing: !file, signal });
	} catch (error) {
		throw file && error instanceof PhpStopped ? setupError(file, error) : error;
	} finally {
		if (link) rmSync(link, { force: true });
	}
}
