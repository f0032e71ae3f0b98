import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { BLOCK, CHILD, OVERLEAP, STYLED, THEMENAME, WP_RIG_2, WP_RIG_3 } from '../fixtures/existing-themes.ts';
import { launchBrowser, problemsOn } from '../support/browser.ts';
import { projectAt, scratchFolder } from '../support/project.ts';
import { DEBIAN_THEMES, has, needs } from '../support/requires.ts';
import { startWordPress } from '../support/wordpress.ts';

let site, browser;
beforeAll(async () => {
	site = await startWordPress();
	if (has('chromium')) browser = await launchBrowser();
});
afterAll(() => Promise.all([site?.stop(), browser?.close()]));

const themeOf = (files) => projectAt(path.join(scratchFolder(), 'checkout')).write(files);

async function succeed(project, args, env = {}) {
	const { code, output } = await project.run(args, env);
	expect(code, output).toBe(0);
	return output;
}

/** Runs init, sees that it changed no file, and returns its output with the files that it added. */
async function init(project, args = []) {
	const before = project.list().map((file) => [file, project.read(file)]);
	const output = await succeed(project, ['init', ...args]);
	expect(before.map(([file]) => [file, project.read(file)])).toEqual(before);
	return { output, added: project.list().filter((file) => !before.some(([name]) => name === file)) };
}

async function expectToRun(context, zip) {
	await site.installTheme(zip);
	expect((await site.fetch('/')).status).toBe(200);
	needs(context, 'chromium');
	const page = await browser.newPage();
	const problems = problemsOn(page);
	await page.goto(site.url);
	expect(await page.evaluate(() => [getComputedStyle(document.body).color, document.title])).toEqual([STYLED, 'ran']);
	expect([problems, site.debugLog()]).toEqual([[], '']);
	await page.close();
}

test('a WP Rig 2 theme builds under its own task names, keeps its globals, and leaves its toolchain behind', async (context) => {
	const project = themeOf(WP_RIG_2);
	const { output, added } = await init(project);
	expect(output).toContain('A WP Rig theme');
	expect(added).toEqual([]);
	await succeed(project, ['buildDev', 'editorStyles', 'translate', 'cleanCSS']);
	expect([project.exists('assets/css/global.min.css'), project.exists('assets/js/main.min.js')]).toEqual([false, true]);
	await succeed(project, ['bundleTheme'], { NODE_ENV: 'production' });
	expect(project.list('dist/old-rig').filter((file) => !/-rtl|\.asset\.php/.test(file))).toEqual([
		'assets/css/editor/editor-styles.min.css',
		'assets/css/global.min.css',
		'assets/js/helpers.min.js',
		'assets/js/main.min.js',
		'assets/js/vendor/lib.js',
		'functions.php',
		'index.php',
		'languages/old-rig.pot',
		'style.css',
	]);
	expect(project.read('dist/old-rig/style.css')).toMatch(/Theme Name: Old Rig\n[^]*Version: 2\.4\.0/);
	await expectToRun(context, project.path('dist/old-rig.zip'));
});

test('a WP Rig 3 theme has each key honoured or named once, and its blocks built', async (context) => {
	const project = themeOf(WP_RIG_3);
	expect((await init(project)).added).toEqual(['.gulp.json', 'gulpfile.mjs']);
	expect(project.read('gulpfile.mjs')).toBe(
		"export * from 'themewright/tasks';\nexport * from 'themewright/wp-rig';\n",
	);
	const output = await succeed(project, ['bundle', '--prod']);
	expect(output).not.toContain('Unknown key');
	for (const key of [
		'theme.themeType',
		'performance.cleanup_emojis',
		'dev.admin.user',
		'devPort',
		'child.enabled',
		'includeWpCli',
	]) {
		expect(output.split(key), key).toHaveLength(2);
	}
	const shipped = project.list('dist/old-rig');
	const built = ['index.asset.php', 'index.js', 'style-rtl.css', 'style.css'].map(
		(file) => `assets/blocks/note/build/${file}`,
	);
	expect(shipped).toEqual(expect.arrayContaining([...built, 'optional/404.php']));
	expect(shipped.filter((file) => /^(scripts|tests|build-css|package|gulpfile)/.test(file))).toEqual([]);
	expect(shipped.filter((file) => project.read(`dist/old-rig/${file}`).includes('not-for-the-zip'))).toEqual([]);
	await expectToRun(context, project.path('dist/old-rig.zip'));
});

test('the _themename layout builds to dist/, which ships, and its zip goes elsewhere', async (context) => {
	const project = themeOf(THEMENAME);
	const tried = await init(project, ['--dry-run']);
	expect([tried.added, project.exists('.themewright')]).toEqual([[], false]);
	expect(tried.output).toContain('"dist": "release"');
	const { output, added } = await init(project, ['--name', 'Blue Heron']);
	expect(output).toMatch(/src\/scss\/bundle\.scss +dist\/css\/bundle\.css +functions\.php:3/);
	expect(added).toEqual(['.gulp.json', 'config/config.json', 'gulpfile.mjs']);
	await succeed(project, ['bundle', '--prod']);
	expect(project.list('release/blue-heron').filter((file) => /^(dist|src)/.test(file))).toEqual(
		[
			'css/bundle-rtl.css',
			'css/bundle.css',
			'fonts/a.woff2',
			'images/dot.svg',
			'js/bundle.asset.php',
			'js/bundle.js',
		].map((file) => `dist/${file}`),
	);
	expect(project.read('release/blue-heron/functions.php')).toMatch(/function blue_heron_enqueue[^]*'blue-heron-0'/);
	expect(project.read('release/blue-heron/style.css')).toContain('Theme Name: Blue Heron\nText Domain: blue-heron');
	await expectToRun(context, project.path('release/blue-heron.zip'));
});

test('top-level entries are built to where the PHP expects them, and src/js/overleap is copied untouched', async (context) => {
	const project = themeOf(OVERLEAP);
	await init(project);
	await succeed(project, ['bundle', '--prod']);
	expect(project.list('dist/leap/assets')).toEqual([
		'css/site-rtl.min.css',
		'css/site.min.css',
		'js/overleap/ready.js',
		'js/site.min.asset.php',
		'js/site.min.js',
	]);
	expect(project.read('dist/leap/assets/js/overleap/ready.js')).toBe(OVERLEAP['src/js/overleap/ready.js']);
	await expectToRun(context, project.path('dist/leap.zip'));
});

test('a block theme with no sources ships as it is, and its child runs on it', async (context) => {
	const [parent, child] = [themeOf(BLOCK), themeOf(CHILD)];
	expect((await init(parent)).output).toContain('A block theme, "Slate".');
	expect((await init(child)).output).toContain('A child theme, "Slate Child", whose parent is slate.');
	for (const project of [parent, child]) await succeed(project, ['bundle', '--prod']);
	for (const file of Object.keys(BLOCK)) expect(parent.read(`dist/slate/${file}`)).toBe(parent.read(file));
	await site.installTheme(parent.path('dist/slate.zip'), { activate: false });
	await expectToRun(context, child.path('dist/slate-child.zip'));
	expect(await site.php('return array( get_stylesheet(), get_template() );')).toEqual(['slate-child', 'slate']);
});

test.for(['twentytwentyone', 'twentytwentythree'])(
	"Debian's %s bundles from afar with no config, and runs",
	async (slug, context) => {
		needs(context, 'debian-themes');
		const project = projectAt(path.join(scratchFolder(), slug));
		fs.cpSync(path.join(DEBIAN_THEMES, slug), project.root, { recursive: true, dereference: true });
		await succeed(projectAt(scratchFolder()), ['bundle', '--prod', '--cwd', project.root]);
		const changed = project
			.list(`dist/${slug}`)
			.filter((file) => !project.bytes(`dist/${slug}/${file}`).equals(project.bytes(file)));
		expect(changed.filter((file) => !file.endsWith('.pot'))).toEqual([]);
		await site.installTheme(project.path(`dist/${slug}.zip`));
		for (const address of ['/', '/?p=1']) expect(await (await site.fetch(address)).text()).toContain('Hello world!');
		expect([await site.php('return get_stylesheet();'), site.debugLog()]).toEqual([slug, '']);
	},
);
