import { cpSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { COMMAND, execute, makeProject, makeStarter, projectAt, scratchFolder } from '../support/project.ts';
import { DEBIAN_THEMES, requires } from '../support/requires.ts';
import { startWordPress } from '../support/wordpress.ts';
import { readZip, snapshot } from '../support/zip.ts';

async function bundle(project, env = {}, args = ['--prod']) {
	const { code, output } = await project.run(['bundle', ...args], env);
	expect(code, output).toBe(0);
	return output;
}

describe('the starter', () => {
	let project, output, site;
	beforeAll(async () => {
		project = makeStarter();
		[site, output] = await Promise.all([startWordPress(), bundle(project, { TZ: 'UTC' })]);
	});
	afterAll(() => site?.stop());

	test('its zip has no placeholder in any file or name, and no source, map or seal', async () => {
		const { entries, paths, text } = await readZip(project.path('dist/halyard.zip'));
		expect(entries.filter(({ name }) => !name.startsWith('halyard/'))).toEqual([]);
		expect(paths).toEqual(expect.arrayContaining(['style.css', 'assets/css/global.min.css', 'languages/halyard.pot']));
		expect(
			paths.filter((file) => /wp[-_ ]?rig|_themename|themewright:|sourceMappingURL/i.test(file + text(file))),
		).toEqual([]);
		expect(paths.filter((file) => /\/src\/|\.map$/.test(file))).toEqual([]);
		expect(output).toMatch(/^dist\/halyard\.zip +[\d.]+ kB/m);
	});

	test('WordPress installs and activates it, serves its pages and all they link, and logs nothing', async () => {
		expect(await site.installTheme(project.path('dist/halyard.zip'))).toBe('halyard');
		expect(await site.php("return wp_get_theme()->get( 'Name' );")).toBe('Halyard');
		// The script loads only where there is a menu.
		await site.php(`$menu = wp_create_nav_menu( 'Main' );
			wp_update_nav_menu_item( $menu, 0, array( 'menu-item-title' => 'Home', 'menu-item-url' => home_url(), 'menu-item-status' => 'publish' ) );
			set_theme_mod( 'nav_menu_locations', array( 'primary' => $menu ) );`);
		const assets = new Set<string>();
		const load = async (address) => {
			const reply = await site.fetch(address);
			expect(reply.status, address).toBe(200);
			return reply.text();
		};
		for (const address of ['/', '/?p=1']) {
			const page = await load(address);
			expect(page).toMatch(/Hello world![^]*<\/html>/);
			for (const [, link] of page.matchAll(/(?:href|src)=["']([^"']*\/wp-(?:content|includes)\/[^"']*)/g))
				assets.add(link);
		}
		for (const asset of assets) {
			const body = await load(asset);
			if (!asset.includes('.css')) continue;
			for (const [, link] of body.matchAll(/url\(["']?(?!data:|#|%23)([^"')]+)/g))
				assets.add(new URL(link, asset).href);
		}
		for (const type of ['css', 'js', 'woff2'])
			expect([...assets].join('\n')).toMatch(new RegExp(`themes/halyard/.*\\.${type}\\b`));
		expect(site.debugLog()).toBe('');
	});

	test('a bundle with nothing changed loads none of the packages that do the work', async () => {
		const hooks = `import { appendFileSync } from 'node:fs';
			export const load = (url, context, next) => (appendFileSync('loaded.log', url + '\\n'), next(url, context));`;
		project.write({
			'hooks.mjs': hooks,
			'watch.mjs': `import { createRequire, register } from 'node:module';
				import { appendFileSync } from 'node:fs';
				register('./hooks.mjs', import.meta.url);
				process.on('exit', () => appendFileSync('loaded.log', Object.keys(createRequire(import.meta.url).cache).join('\\n')));`,
		});
		await bundle(project, { NODE_OPTIONS: `--import=${pathToFileURL(project.path('watch.mjs'))}` });
		expect(project.read('loaded.log')).toContain('cli.js');
		expect(project.read('loaded.log')).not.toMatch(
			/node_modules.(gulp-zip|php-parser|p-map|del|htmlparser2|@sindresorhus)\b/,
		);
	});

	test('another folder, time zone and umask, and a cold cache, give the same bytes', async () => {
		const other = projectAt(path.join(scratchFolder(), 'thème [2]'));
		cpSync(makeStarter().root, other.root, { recursive: true });
		const start = `process.umask(0o077); await import(${JSON.stringify(pathToFileURL(COMMAND))});`;
		const args = [other.write({ 'start.mjs': start }).path('start.mjs'), 'bundle', '--prod'];
		const result = await execute(process.execPath, args, { cwd: other.root, env: { TZ: 'Pacific/Chatham' } });
		expect(result.code, result.output).toBe(0);
		expect(other.bytes('dist/halyard.zip').equals(project.bytes('dist/halyard.zip'))).toBe(true);
		expect(other.read('dist/halyard.manifest.json')).toBe(project.read('dist/halyard.manifest.json'));
	});

	test.each([
		['theme/assets/css/src/global.css', 'a {'],
		['theme/404.php', '<?php if ('],
	])('after a syntax error in %s, the earlier release and assets are whole', async (file, broken) => {
		const good = project.read(file);
		const before = [snapshot(project, 'dist'), project.read('theme/assets/css/global.min.css')];
		const result = await project.write({ [file]: broken }).run(['bundle', '--prod']);
		project.write({ [file]: good });
		expect(result).toEqual({ code: 1, output: expect.stringContaining(`${file}:1`) });
		expect([snapshot(project, 'dist'), project.read('theme/assets/css/global.min.css')]).toEqual(before);
	});
});

test('a slug that gives no identifier is refused before anything is built', async () => {
	const project = makeProject({
		'assets/css/src/a.css': 'a{color:red}',
		'config/config.json': { theme: { slug: '7seas' } },
	});
	const before = project.list();
	expect(await project.run(['bundle'])).toEqual({ code: 1, output: expect.stringContaining('theme.underscoreCase') });
	expect(project.list()).toEqual(before);
});

describe("Debian's themes", () => {
	requires('debian-themes');

	function copyOf(theme) {
		const project = projectAt(path.join(scratchFolder(), 'checkout'));
		cpSync(path.join(DEBIAN_THEMES, theme), project.root, { recursive: true, dereference: true });
		return project;
	}

	test.each(['twentytwentyone', 'twentytwentythree'])('%s bundles unchanged with no config', async (theme) => {
		const project = copyOf(theme);
		const sources = project.list().filter((file) => !/(^|\/)\.|^package|^postcss\.config|\.map$/.test(file));
		await bundle(project);
		const { files } = await readZip(project.path(`dist/${theme}.zip`));
		expect(sources.filter((file) => !files[file]?.equals(project.bytes(file)))).toEqual([]);
	});

	test('placeholders give Twenty Twenty-One another name', async () => {
		const placeholders = { name: 'Twenty Twenty-One', slug: 'twentytwentyone', underscoreCase: 'twenty_twenty_one' };
		const project = copyOf('twentytwentyone').write({
			'config/config.json': { placeholders, theme: { name: "Baker's Dozen" } },
		});
		await bundle(project);
		const { text } = await readZip(project.path('dist/bakers-dozen.zip'));
		expect(text('style.css')).toMatch(/Theme Name: Baker's Dozen[^]*Text Domain: bakers-dozen/);
		expect(text('functions.php')).toMatch(/function bakers_dozen_setup\([^]*new Bakers_Dozen_Customize/);
		expect(text('functions.php')).not.toMatch(/twenty_?twenty_?one/i);
	});
});
