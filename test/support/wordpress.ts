import { copyFileSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { findCore } from '../../gulp/site/core.ts';
import { cloneSite } from '../../gulp/site/fresh-site.ts';
import { sqlitePlugin } from '../../gulp/site/pinned-packages.ts';
import { runPhp } from '../../gulp/site/run-php.ts';
import { contentFolder, linkTheme, logFile, phpFile } from '../../gulp/site/site-files.ts';
import { coreIdentity, type SiteOptions, startSite } from '../../gulp/site/site.ts';
import { cacheName, installOnce } from '../../gulp/site/user-cache.ts';

/** The versions that `startWordPress({ phpVersion })` can run, as WebAssembly. */
export { WASM_PHP_VERSIONS } from '../../gulp/site/php-server.ts';

/** The WordPress that the tests run, as `dev.wordpress.core` names it. */
export const TEST_CORE = process.env.THEMEWRIGHT_TEST_WORDPRESS || 'npm:7.1';

/** The oldest WordPress that the starters support. */
export const FLOOR_CORE = 'npm';

const installer = { env: process.env };

export const coreFolder = async (core = TEST_CORE) => (await findCore(core, process.cwd(), installer)).folder;

/** A site that was installed once and is kept in the cache, since a clone of it starts in half the time. */
async function installedSite(core: string) {
	const parts = [coreIdentity(core), await sqlitePlugin(installer), readFileSync(phpFile('set-up.php'), 'utf8')];
	return installOnce(cacheName('test-site', parts.join()), installer, async (scratch) => {
		const folder = path.join(scratch, 'site');
		await (await startSite({ ...installer, folder, core })).stop();
		return folder;
	});
}

const INSTALL_THEME = `
	require_once ABSPATH . 'wp-admin/includes/admin.php';
	require_once ABSPATH . 'wp-admin/includes/class-wp-upgrader.php';
	$skin     = new WP_Ajax_Upgrader_Skin();
	$upgrader = new Theme_Upgrader( $skin );
	if ( true !== $upgrader->install( WP_CONTENT_DIR . '/upload.zip', array( 'overwrite_package' => true ) ) ) {
		throw new Exception( 'Theme_Upgrader refused the zip: ' . $skin->get_error_messages() );
	}
	return $upgrader->theme_info()->get_stylesheet();`;

const ACTIVATE_THEME = `
	$errors = wp_get_theme( $input )->errors();
	if ( $errors ) {
		throw new Exception( $errors->get_error_message() );
	}
	switch_theme( $input );`;

/**
 * A new WordPress in a temporary folder, with its default post, page and comment and with pretty permalinks. It runs on
 * the machine's PHP where it can; `runtime: 'wasm'` or a `phpVersion` asks for WebAssembly. It contacts no other host.
 * `core` is a value of `dev.wordpress.core`.
 */
export async function startWordPress(options: Partial<SiteOptions> = {}) {
	const core = await coreFolder(options.core);
	const installed = await installedSite(core);
	const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'themewright-site-')));
	const remove = () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
	cloneSite(installed, folder);
	const site = await startSite({ ...installer, folder, ...options, core }).catch((error) => {
		remove();
		throw error;
	});

	/** Runs statements (no opening tag) with the active theme loaded, and gives back what they `return`, through JSON. */
	const php = (code: string, input?: unknown) => runPhp(site, `<?php ${code}\nreturn null;`, { input });

	async function activateTheme(name: string) {
		// The theme that is active now may be one that a test broke on purpose.
		await runPhp(site, `<?php ${ACTIVATE_THEME}`, { input: name, installing: true });
		// WordPress finishes a switch, and fires after_switch_theme, in the next request.
		await (await fetch(`${site.url}/wp-login.php`)).arrayBuffer();
	}

	return {
		...site,
		/** wp-content on this machine. */
		content: contentFolder(folder),
		php,

		/** Fetches a path of the site, or a whole address. */
		fetch: (address: string, init?: RequestInit) => fetch(new URL(address, site.url), init),

		/** Installs a zip as wp-admin does, over any earlier copy, activates it, and returns its folder's name. */
		async installTheme(zip: string, { activate = true } = {}) {
			copyFileSync(zip, path.join(contentFolder(folder), 'upload.zip'));
			const name = (await php(INSTALL_THEME)) as string;
			if (activate) await activateTheme(name);
			return name;
		},

		/** Links a theme's folder into the site, so that later edits show, and activates it. */
		async mountTheme(source: string, { name = path.basename(source), activate = true } = {}) {
			linkTheme(folder, name, source);
			if (activate) await activateTheme(name);
			return name;
		},

		/** Adds statements (no opening tag) as a must-use plugin, and returns a function that removes it. */
		addMustUsePlugin(name: string, code: string) {
			const file = path.join(contentFolder(folder), 'mu-plugins', `${name}.php`);
			writeFileSync(file, `<?php ${code}`);
			return () => rmSync(file);
		},

		debugLog: () => readFileSync(logFile(folder), 'utf8'),

		async stop() {
			await site.stop();
			remove();
		},
	};
}
