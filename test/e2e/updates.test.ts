// `export.updates`: the files of the bundle, and the updater in a real wp-admin.
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { HEADER } from '../support/checks.ts';
import { makeProject } from '../support/project.ts';
import { requires } from '../support/requires.ts';
import { startWordPress } from '../support/wordpress.ts';

const configFor = (name, url, more = {}) => ({
	theme: { name },
	check: { profile: 'client' },
	export: { updates: { url } },
	...more,
});
const FOLDER = 'https://downloads.example/heron';
const heron = (files = {}) =>
	makeProject({ 'style.css': HEADER, 'config/config.json': configFor('Heron', FOLDER), ...files });

async function bundle(project, ...flags) {
	const { code, output } = await project.run(['bundle', '--prod', '--strict', ...flags]);
	expect(code, output).toBe(0);
}

const inDist = (project) => fs.readdirSync(project.path('dist')).filter((name) => /\d|update/.test(name));

test('dist/ has the pair of files for the latest version, and a file of the user stays', async () => {
	const project = heron();
	await bundle(project);
	expect(project.bytes('dist/heron-1.0.0.zip')).toEqual(project.bytes('dist/heron.zip'));
	expect(JSON.parse(project.read('dist/heron.update.json'))).toMatchObject({
		format: 1,
		version: '1.0.0',
		package: `${FOLDER}/heron-1.0.0.zip`,
		requires_php: '7.4',
	});
	expect(project.read('dist/heron/style.css')).toContain(`\nUpdate URI: ${FOLDER}/\n`);
	expect(project.list().filter((file) => !/^(dist|languages)\//.test(file))).toEqual([
		'config/config.json',
		'index.php',
		'style.css',
	]);

	project.write({ 'style.css': HEADER.replace('1.0.0', '1.0.1'), 'dist/heron-1.0.1.zip': 'mine' });
	expect((await project.run(['bundle', '--prod'])).output).toContain('not as Themewright wrote it');
	project.remove('dist/heron-1.0.1.zip');
	await bundle(project);
	await project.run(['bundle']);
	expect(inDist(project)).toEqual(['heron-1.0.1.zip', 'heron.update.json']);
	await project.run(['clean']);
	expect(project.exists('dist')).toBe(false);
});

test.for([
	['the directory profile', { check: {} }, /config\.json:\d+.*the directory on WordPress\.org forbids/],
	['plain HTTP', { export: { updates: { url: 'http://downloads.example/' } } }, /must be the https address/],
])('%s is an error', async ([, more, message]) => {
	const project = heron({ 'config/config.json': configFor('Heron', FOLDER, more) });
	expect(await project.run(['check'])).toEqual({ code: 1, output: expect.stringMatching(message) });
});

test.for([
	[
		'<?php\ndeclare( strict_types=1 );\nnamespace A;\nuse B\\C;\nreturn;\n',
		'<?php\ndeclare( strict_types=1 );\nnamespace A;\nuse B\\C;\nLOAD return;\n',
	],
	['<?php\nnamespace A {\n\tb();\n}\n', '<?php\nnamespace A {\n\tLOAD b();\n}\n'],
	['<?php\n// Nothing yet. ?>', '<?php LOAD\n// Nothing yet. ?>'],
	['<?php\nnamespace A; // Nothing yet.', '<?php\nnamespace A; // Nothing yet.\nLOAD\n'],
	['<?php\nnamespace A;\n#[B]\nfunction c() {}\nd();\n', '<?php\nnamespace A;\nLOAD #[B]\nfunction c() {}\nd();\n'],
])('the updater is loaded first, and no line moves (%#)', async ([before, after]) => {
	const { prepareRelease } = await import('../../gulp/release/release.ts');
	const { BUILT_IN } = await import('../../gulp/extensions/built-in.ts');
	const { result, messages } = await heron({ 'functions.php': before }).work(async (run) =>
		fs.readFileSync(
			(await prepareRelease(run, BUILT_IN)).files.find(({ path }) => path === 'functions.php').stored,
			'utf8',
		),
	);
	expect(result, messages).toBe(after.replace('LOAD', "require_once __DIR__ . '/inc/heron-updater.php';"));
});

describe('on a site', () => {
	let site, host, project, url;
	/** What the host answers in place of a file of dist/, by its name. */
	const instead = new Map();
	const asked = [];
	const setUp = requires('chromium');
	setUp(async () => {
		// Each file is behind a redirect, as on GitHub.
		host = createServer(({ url: address }, response) => {
			const name = address.split('/').pop();
			if (!address.startsWith('/moved/'))
				return (asked.push(name), response.writeHead(302, { location: `/moved/${name}` }).end());
			if (instead.has(name)) return instead.get(name)(response);
			response
				.writeHead(project.exists(`dist/${name}`) ? 200 : 404)
				.end(project.exists(`dist/${name}`) ? project.bytes(`dist/${name}`) : '');
		});
		await once(host.listen(0, '127.0.0.1'), 'listening');
		url = `http://127.0.0.1:${host.address().port}/files/`;
		const inside = { paths: { dist: '../dist' } };
		project = heron({
			'style.css': HEADER.replace('*/', 'Template: base\n*/'),
			'config/config.json': configFor('Heron', url, { projects: ['base', 'core'] }),
			'base/style.css': HEADER,
			'base/index.php': '<?php\n',
			'base/config/config.json': configFor('Base', url, inside),
			'core/core.php': '<?php\n/**\n * Plugin Name: Core\n * Version: 1.0.0\n * Update URI: false\n */\n',
			'core/config/config.json': configFor('Core', url, inside),
		});
		await bundle(project);
		site = await startWordPress();
		await site.installTheme(project.path('dist/base.zip'), { activate: false });
		await site.installTheme(project.path('dist/heron.zip'));
		fs.cpSync(project.path('dist/core'), `${site.content}/plugins/core`, { recursive: true });
		await site.php("require_once ABSPATH . 'wp-admin/includes/admin.php'; activate_plugin( 'core/core.php' );");
		for (const file of ['style.css', 'core/core.php'])
			project.write({ [file]: project.read(file).replace('1.0.0', '1.0.1') });
		await bundle(project);
	});
	afterAll(() => Promise.all([site?.stop(), host?.closeAllConnections(), host?.close()]));

	/** What WordPress offers for themes, with or without our cache. */
	const offers = (forgets = true) =>
		site.php(
			`array_map( 'delete_site_transient', $input ? array( 'update_themes', 'heron_theme_update', 'base_theme_update' ) : array( 'update_themes' ) );
			wp_update_themes();
			return array_map( fn( $update ) => $update['package'], array_values( get_site_transient( 'update_themes' )->response ) );`,
			forgets,
		);
	const announce = (change) =>
		instead.set('heron.update.json', (response) =>
			response.end(JSON.stringify({ ...JSON.parse(project.read('dist/heron.update.json')), ...change })),
		);
	const upgrade = () =>
		site.php(`require_once ABSPATH . 'wp-admin/includes/admin.php'; require_once ABSPATH . 'wp-admin/includes/class-wp-upgrader.php';
			$skin = new WP_Ajax_Upgrader_Skin();
			( new Theme_Upgrader( $skin ) )->upgrade( 'heron' );
			return $skin->get_error_messages();`);
	const installedVersion = (file) => /Version: (\S+)/.exec(fs.readFileSync(`${site.content}/${file}`, 'utf8'))[1];

	test('a host that hangs or answers nonsense gives no offer and no warning, and is not asked again', async () => {
		for (const answer of ['<html>', '"text"', '[[]]', '{"slug":"heron","version":[],"sha256":1}', undefined]) {
			instead.set('heron.update.json', (response) => answer && response.end(answer));
			expect(await offers()).toEqual([]);
		}
		asked.length = 0;
		expect([await offers(false), asked, site.debugLog()]).toEqual([[], [], '']);
	});

	test('a zip with another hash, one on plain HTTP and one for a later PHP are not installed', async () => {
		announce({ sha256: '0'.repeat(64) });
		expect(await offers()).toEqual([`${url}heron-1.0.1.zip`]);
		expect(await upgrade()).toContain('SHA-256 differs');
		// The same server, under a name that the config does not give.
		announce({});
		instead.set('heron-1.0.1.zip', (response) =>
			response.writeHead(302, { location: url.replace('127.0.0.1', 'localhost') + 'heron.zip' }).end(),
		);
		await offers();
		expect(await upgrade()).toContain('could not be downloaded over HTTPS');
		expect(asked).not.toContain('heron.zip');
		announce({ requires_php: '99.0' });
		expect(await offers()).toEqual(['']);
		expect(installedVersion('themes/heron/style.css')).toBe('1.0.0');
	});

	test('a click in wp-admin updates the theme and the plugin, and leaves the parent on the same host alone', async () => {
		instead.clear();
		const browser = await launchBrowser();
		onTestFinished(() => browser.close());
		const page = await browser.newPage();
		page.setDefaultTimeout(90_000);
		await page.request.post(`${site.url}/wp-login.php`, {
			form: { log: site.user, pwd: site.password },
			maxRedirects: 0,
		});
		await page.goto(`${site.url}/wp-admin/update-core.php?force-check=1`);
		expect(await page.locator('.updates-table .plugin-title strong').allInnerTexts()).toEqual(['Core', 'Heron']);
		for (const [screen, button] of [
			['themes', '.theme .update-message button'],
			['plugins', 'a.update-link'],
		]) {
			await page.goto(`${site.url}/wp-admin/${screen}.php`);
			await page.locator(button).click();
			expect(await page.locator('.updated-message, .update-message.notice-error').innerText()).toBe('Updated!');
		}
		expect(['themes/heron/style.css', 'plugins/core/core.php', 'themes/base/style.css'].map(installedVersion)).toEqual([
			'1.0.1',
			'1.0.1',
			'1.0.0',
		]);
		expect(site.debugLog()).toBe('');
	});
});
