import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { npmCore } from '../../../gulp/site/pinned-packages.ts';
import { runPhp } from '../../../gulp/site/run-php.ts';
import { readRecord } from '../../../gulp/site/site-record.ts';
import { startSite } from '../../../gulp/site/site.ts';
import { send, serve } from '../../support/loopback.ts';
import { projectAt, scratchFolder } from '../../support/project.ts';
import { needs } from '../../support/requires.ts';
import { startWordPress } from '../../support/wordpress.ts';

function theme(header = '') {
	const folder = scratchFolder();
	writeFileSync(path.join(folder, 'style.css'), `/*\nTheme Name: Heron\n${header}\n*/`);
	writeFileSync(path.join(folder, 'index.php'), 'A heron');
	return folder;
}

async function start(options) {
	const site = await startSite({ env: process.env, ...options });
	onTestFinished(site.stop);
	return { ...site, php: (code, input?) => runPhp(site, `<?php ${code}`, { input }) };
}

describe('a running site', () => {
	let site;
	beforeAll(async () => void (site = await startWordPress()));
	afterAll(() => site?.stop());

	test('serves pretty permalinks and the REST API, and logs nothing', async () => {
		expect(await (await site.fetch('/hello-world/')).text()).toContain('Welcome to WordPress');
		expect((await (await site.fetch('/wp-json/wp/v2/posts')).json())[0].slug).toBe('hello-world');
		await site.php(
			'wp_version_check(); wp_update_plugins(); wp_update_themes(); wp_mail( "a@example.test", "b", "c" );',
		);
		expect(site.debugLog()).toBe('');
	});

	test.skipIf(process.env.THEMEWRIGHT_TEST_WORDPRESS)('is WordPress 7.1', () => {
		expect(site.versions.wordpress).toBe('7.1.1');
	});

	test('keeps its database, log and password out of reach', async () => {
		for (const file of ['/site.json', '/../site.json', '/%2e%2e/database/wordpress.sqlite', '/debug.log']) {
			expect((await send(site.url, file)).status, file).toBe(404);
		}
	});

	test('passes any text to PHP and back, and reports what PHP throws', async () => {
		const text = `it's \\' "青空" $a ?>`;
		expect(await site.php('return $input;', text)).toBe(text);
		await expect(site.php('throw new Exception( "No herons" );')).rejects.toThrow('No herons');
	});

	test('neither deletes nor overwrites a mounted theme', async () => {
		const folder = theme();
		await site.mountTheme(folder, { name: 'heron', activate: false });
		const admin = `require_once ABSPATH . 'wp-admin/includes/admin.php'; require_once ABSPATH . 'wp-admin/includes/class-wp-upgrader.php';`;
		await expect(site.php(`${admin} delete_theme( 'heron' );`)).rejects.toThrow('cannot be deleted from here');

		await site.php(`${admin} require_once ABSPATH . 'wp-admin/includes/class-pclzip.php';
			( new PclZip( ABSPATH . 'heron.zip' ) )->create( array(
				array( PCLZIP_ATT_FILE_NAME => 'heron/style.css', PCLZIP_ATT_FILE_CONTENT => "/*\\nTheme Name: Other\\n*/" ),
				array( PCLZIP_ATT_FILE_NAME => 'heron/index.php', PCLZIP_ATT_FILE_CONTENT => 'Other' ),
			) );`);
		await expect(site.installTheme(path.join(site.content, '../heron.zip'))).rejects.toThrow(
			'cannot be replaced from here',
		);
		expect(readFileSync(path.join(folder, 'index.php'), 'utf8')).toBe('A heron');
	});

	test('cannot be started a second time', async () => {
		await expect(start({ folder: site.folder })).rejects.toThrow(`already running, in process ${process.pid}`);
	});
});

test('a site keeps its content through a taken port, another WordPress and the loss of its record', async (context) => {
	needs(context, 'php');
	const options = {
		folder: scratchFolder(),
		themes: { heron: theme() },
		core: await npmCore({ env: process.env }, 'npm'),
	};
	const first = await start(options);
	await first.php(`wp_update_post( array( 'ID' => 1, 'post_content' => home_url( '/a.png' ) ) );
		set_theme_mod( 'links', array( 'logo' => home_url( '/b.png' ) ) );
		file_put_contents( WP_CONTENT_DIR . '/plugins/mine.php', 'mine' );`);
	await first.stop();
	expect(existsSync(path.join(options.folder, 'wordpress/wp-content/themes/heron'))).toBe(false);

	const again = await start(options);
	expect([again.url, again.password]).toEqual([first.url, first.password]);
	await again.stop();

	const core = await npmCore({ env: process.env }, 'npm:7.1');
	await serve(() => {}, { port: Number(new URL(first.url).port) });
	const moved = await start({ ...options, core });
	expect(moved.url).not.toBe(first.url);
	expect(moved.versions.wordpress).toBe('7.1.1');
	expect(
		await moved.php(`return array( get_post( 1 )->post_content, get_theme_mod( 'links' )['logo'],
			file_get_contents( WP_CONTENT_DIR . '/plugins/mine.php' ), get_option( 'db_version' ) == $GLOBALS['wp_db_version'] );`),
	).toEqual([`${moved.url}/a.png`, `${moved.url}/b.png`, 'mine', true]);
	expect(await moved.php(`switch_to_locale( 'de_DE' ); return __( 'Search' );`)).toMatch(/^Suche/);
	await moved.stop();

	rmSync(path.join(options.folder, 'site.json'));
	const rescued = await start({ ...options, core });
	expect(rescued.password).not.toBe(first.password);
	expect(
		await rescued.php(
			`return array( wp_authenticate( 'admin', $input )->ID, get_post( 1 )->post_content );`,
			rescued.password,
		),
	).toEqual([1, `${rescued.url}/a.png`]);
});

test("neither we nor the site's own PHP reach the site through a proxy", async (context) => {
	needs(context, 'php');
	const proxy = await serve((_, response) => response.writeHead(502).end());
	const site = await startWordPress({ env: { ...process.env, http_proxy: proxy.url, no_proxy: 'example.test' } });
	onTestFinished(site.stop);
	const own = `wp_remote_retrieve_response_code( wp_remote_get( home_url( '/wp-includes/css/buttons.css' ) ) )`;
	expect(await site.php(`return array( ${own}, getenv( 'no_proxy' ) );`)).toEqual([
		200,
		'example.test,127.0.0.1,localhost',
	]);
	expect(process.env.no_proxy).toContain(new URL(site.url).host);
});

test('a half-made database is not kept, and a theme that WordPress refuses is an error with its reason', async (context) => {
	needs(context, 'php');
	const options = { folder: scratchFolder(), themes: { heron: theme('Requires at least: 99.0') } };
	const site = projectAt(options.folder).write({
		'wp-config.local.php': `<?php $GLOBALS['wp_filter']['user_register'][10][] = array( 'function' => fn() => exit( 'Cut short' ), 'accepted_args' => 0 );`,
	});
	await expect(start(options)).rejects.toThrow('Cut short');
	expect(site.list('database')).toEqual([]);

	// What a killed installation leaves.
	site.write({ 'database/unfinished': '', 'database/wordpress.sqlite': 'Half' }).remove('wp-config.local.php');
	await expect(start(options)).rejects.toThrow(/cannot activate the theme: .*minimum requirements for Heron/);
	expect(site.list('database')).toContain('wordpress.sqlite');
});

test.for([
	['{ "format": 2, "vault": {} }', 'A later Themewright made this site'],
	['{ "format": 1, "pass', 'record is damaged'],
])('the record %s is refused, and its site is left alone', async ([text, message]) => {
	const folder = path.join(scratchFolder(), 'site');
	mkdirSync(folder);
	writeFileSync(path.join(folder, 'site.json'), text);
	await expect(start({ folder })).rejects.toThrow(message);
	expect(readFileSync(path.join(folder, 'site.json'), 'utf8')).toBe(text);
	expect(existsSync(path.join(folder, 'database'))).toBe(false);
});

test('a record of format 1 is read as it was written', () => {
	const folder = scratchFolder();
	writeFileSync(path.join(folder, 'site.json'), '{"format":1,"password":"p","secret":"s","port":40000}');
	expect(readRecord(folder)).toEqual({ format: 1, password: 'p', secret: 's', port: 40000 });
});
