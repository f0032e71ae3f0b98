// Several projects under one command: a parent, its child and a plugin.
import fs from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadProject } from '../../gulp/config/project.ts';
import { launchBrowser } from '../support/browser.ts';
import { HEADER, withField } from '../support/checks.ts';
import { devConfig, eventually, markDocument, openPage, startTask, styleOf } from '../support/dev.ts';
import { makeProject, projectAt } from '../support/project.ts';
import { requires } from '../support/requires.ts';
import { lineWith, page, reportOf, siteTheme } from '../support/site-theme.ts';

const CLIENT = { check: { profile: 'client' } };
const config = (name, more = {}) => ({ theme: { name }, ...CLIENT, ...more });

const pluginAt = (folder, more = {}) => ({
	[`${folder}/main.php`]: '<?php\n/*\nPlugin Name: Core\nVersion: 2.0.0\n*/\n',
	[`${folder}/config/config.json`]: config('Heron Core', { paths: { dist: '../../dist' }, ...more }),
});

/** A child at its project's root, with a plugin inside it and a parent beside it. */
const family = (files = {}, more = {}) =>
	makeProject({
		'style.css': withField('Template: heron-base'),
		'config/config.json': config('Heron Kid', { projects: ['plugins/core', '../base'], ...more }),
		'../base/style.css': HEADER,
		'../base/index.php': '<?php\n',
		'../base/config/config.json': config('Heron Base'),
		...pluginAt('plugins/core'),
		...files,
	});

const ZIPS = ['dist/heron-core.zip', '../base/dist/heron-base.zip', 'dist/heron-kid.zip'];
const zipsOf = (project) => ZIPS.filter(project.exists);
const passed = { code: 0, output: expect.any(String) };

test("one bundle writes a zip for each, with none of another's files, and one clean removes them", async () => {
	const project = family(
		{ 'plugins/core/inc/a.php': "<?php __( 'Of the plugin', 'wp-rig' );\n" },
		{ export: { filesToCopy: ['**/*.php'] } },
	);
	const { code, output } = await project.run(['bundle', '--prod']);
	expect(code, output).toBe(0);
	expect(output.match(/^\S+\.zip/gm)).toEqual(ZIPS);
	expect(project.list('dist/heron-kid')).toEqual(['index.php', 'languages/heron-kid.pot', 'style.css']);
	expect(project.read('dist/heron-kid/languages/heron-kid.pot')).not.toContain('Of the plugin');

	expect(await project.run(['clean', '--only', 'heron-kid'])).toEqual(passed);
	expect(zipsOf(project)).toEqual(ZIPS.slice(0, 2));
	expect(await project.run(['clean'])).toEqual(passed);
	expect([...project.list('dist'), ...project.list('../base/dist')]).toEqual([]);
});

test('a build in which no project has changed loads no compiler', async () => {
	const project = family({
		'plugins/core/assets/css/src/a.css': 'a { top: 0 }\n',
		'../base/assets/js/src/a.js': 'export const a = 1;\n',
		'loaded.cjs': "process.on( 'exit', () => console.log( 'Loaded:', ...Object.keys( require.cache ) ) );",
	});
	const build = async () => (await project.run(['build'], { NODE_OPTIONS: '--require ./loaded.cjs' })).output;
	const COMPILER = /node_modules.(postcss|webpack|@babel|esbuild|php-parser)\b/;
	expect(await build()).toMatch(COMPILER);
	expect(await build()).not.toMatch(COMPILER);
});

test('no zip is written if one project fails, and each finding names its project', async () => {
	const project = family({ 'plugins/core/bad.php': '<?php if (\n', '../base/bad.php': '<?php }\n' });
	const { code, output } = await project.run(['bundle', '--prod']);
	expect(code).toBe(1);
	expect(output).toMatch(/error {2}\(heron-core\) {2}plugins\/core\/bad\.php:\d/);
	expect(output).toMatch(/error {2}\(heron-base\) {2}\.\.\/base\/bad\.php:1/);
	expect(output).toContain('Failed: heron-core, heron-base.');
	expect(zipsOf(project)).toEqual([]);

	expect(await project.run(['bundle', '--prod', '--only', 'heron-kid'])).toEqual(passed);
	expect(zipsOf(project)).toEqual(['dist/heron-kid.zip']);
});

test("the earlier zips stay as they were if the last project's cannot be put in place", async () => {
	const project = family();
	expect(await project.run(['bundle', '--prod'])).toEqual(passed);
	const before = ZIPS.map(project.bytes);
	project.write({ 'plugins/core/new.php': '<?php\n', '../base/new.php': '<?php\n', 'new.php': '<?php\n' });
	// The walk of the folder sees no file here, so only the last step meets it.
	fs.mkdirSync(project.path('dist/heron-kid/new.php'));
	fs.mkdirSync(project.path('dist/heron-kid/new.php/inner'));
	expect((await project.run(['bundle', '--prod'])).code).toBe(1);
	expect(ZIPS.map(project.bytes)).toEqual(before);
	expect(project.exists('dist/heron-core/new.php')).toBe(false);
});

test.for([
	['a missing folder', { 'config/config.json': { projects: ['gone'] } }, /"gone" in projects is not a folder/],
	['a cycle', { '../base/config/config.json': { projects: ['../my-theme'] } }, /cycle: my-theme > base > my-theme/],
	['itself', { 'config/config.json': { projects: ['.'] } }, /cycle: my-theme > my-theme/],
	[
		'one slug twice',
		{ '../base/config/config.json': config('HERON core') },
		/"plugins\/core" and "..\/base" both have/,
	],
	['a folder with no theme', { 'config/config.json': { projects: ['config'] } }, /No theme found/],
])('%s is an error with its file', async ([, files, message]) => {
	const { diagnostics } = await loadProject({ root: family(files).root }).catch((error) => error);
	expect(diagnostics).toEqual([
		expect.objectContaining({ file: expect.any(String), message: expect.stringMatching(message) }),
	]);
});

test('--only takes a slug or a folder, and names the slugs when it is neither', async () => {
	const { root } = family();
	expect((await loadProject({ root, args: ['--only', 'base'] })).flags.only).toBe('heron-base');
	const { diagnostics } = await loadProject({ root, args: ['--only', 'x'] }).catch((error) => error);
	expect(diagnostics[0].hint).toBe('The slugs are: heron-core, heron-base, heron-kid.');
});

test("a Template that is not the parent's slug is an error for a listed parent, and else a note", async () => {
	const project = family({ 'style.css': withField('Template: base') });
	expect(await project.run(['check'])).toEqual({ code: 1, output: expect.stringContaining('"Template: heron-base"') });
	project.write({
		'config/config.json': config('Heron Kid'),
		'../base/config/config.json': { theme: { slug: 'heron-base' } },
	});
	expect(await project.run(['check'])).toEqual({ code: 0, output: expect.stringMatching(/note .*nearby-parent-slug/) });
});

test("each project's hooks run in its own folder, and release() lists the others' releases", async () => {
	const project = family(
		{
			...pluginAt('plugins/core', { extensions: ['./hook.mjs'] }),
			'plugins/core/hook.mjs': `export default { name: 'hook', tasks: {
				first: { before: 'build', run: () => console.log( 'before, in', process.cwd().split( /[\\\\/]/ ).pop() ) },
				last: { after: 'bundle', run: async ( { release } ) => console.log( 'after', ( await release() ).version ) } } };`,
			'list.mjs': `export default { name: 'list', tasks: { list: { async run( { release } ) {
				const { slug, projects } = await release();
				console.log( 'listed', slug, ...projects.map( ( one ) => one.slug ) ); } } } };`,
		},
		{ extensions: ['./list.mjs'] },
	);
	const { output } = await project.run(['list']);
	expect(output.match(/^(before|after|listed).*/gm)).toEqual([
		'before, in core',
		'after 2.0.0',
		'listed heron-kid heron-core heron-base',
	]);
});

const EVENTS =
	"add_action( 'init', fn() => register_post_type( 'event', array( 'public' => true, 'has_archive' => true ) ) );";

/** A parent that works, its child, and a scaffolded plugin with a post type and an interactive block. */
async function clientProject() {
	const parent = siteTheme({ 'single.php': page('<h1>Of the parent</h1>') }, { theme: { name: 'Heron Base' } });
	const kid = projectAt(parent.path('../kid')).write({
		'style.css': withField('Template: heron-base'),
		'single.php': page('<h1>Of the child</h1><?php the_post(); the_content(); ?>'),
		'config/config.json': config('Heron Kid', { projects: ['../my-theme'] }),
		...devConfig(),
	});
	for (const command of [
		['plugin', '--name', 'Heron Core'],
		['component', '--in', 'heron-core', '--name', 'Events'],
		['block', '--in', 'heron-core', '--name', 'agenda', '--kind', 'interactive'],
	])
		expect(await kid.run(command)).toEqual(passed);
	const edit = (file, from, to) => kid.write({ [file]: kid.read(file).replace(from, to) });
	const withEvents = () => edit('plugins/heron-core/inc/Events/Component.php', 'void {', `void {\n\t\t${EVENTS}`);
	return { kid, edit, withEvents };
}

describe('on one site', () => {
	requires('chromium');

	test('dev follows saves in the parent, the child and the plugin', async () => {
		const { kid, edit, withEvents } = await clientProject();
		kid.write({ 'plugins/heron-core/assets/css/src/events.css': 'h1 { margin-top: 1px; }\n' });
		edit(
			'plugins/heron-core/heron-core.php',
			/$/,
			`add_action( 'wp_enqueue_scripts', fn() => wp_enqueue_style( 'events', plugins_url( 'assets/css/events.min.css', __FILE__ ) ) );\n`,
		);
		const dev = await startTask(kid, 'dev');
		const browser = await launchBrowser();
		onTestFinished(() => Promise.all([browser.close(), dev.stop()]));
		const tab = await openPage(browser, `${dev.url}a-walk-at-low-tide/`);
		expect(await tab.locator('h1').innerText()).toBe('Of the child');

		const isSameDocument = await markDocument(tab);
		await dev.change(() => edit('../my-theme/assets/css/src/main.css', '#222', '#333'), /\(heron-base\) Changed/);
		await dev.change(
			() => edit('plugins/heron-core/assets/css/src/events.css', '1px', '7px'),
			/\(heron-core\) Changed/,
		);
		await eventually(async () => expect(await styleOf(tab, 'h1', 'color')).toBe('rgb(51, 51, 51)'));
		await eventually(async () => expect(await styleOf(tab, 'h1', 'margin-top')).toBe('7px'));
		expect(await isSameDocument()).toBe(true);

		// One project's good build does not take another's error off the page.
		await dev.change(
			{ 'plugins/heron-core/assets/css/src/bad.css': 'a {' },
			/\(heron-core\) {2}plugins\/heron-core\/.*bad\.css/,
		);
		await dev.change(() => edit('single.php', 'Of the child', 'Edited'), /\(heron-kid\) Changed/);
		await tab.getByText('Edited').waitFor();
		await tab.getByText('bad.css').first().waitFor();

		await dev.change(withEvents);
		await eventually(async () => expect((await fetch(`${dev.url}event/`)).status).toBe(200));
		expect(dev.output()).not.toMatch(/\(heron-kid\) Changed plugins/);
	});

	test('dev builds a parent that only lies beside the child, and shows its saves', async () => {
		const parent = siteTheme({}, { theme: { slug: 'heron-base' } });
		const kid = projectAt(parent.path('../kid')).write({
			'style.css': withField('Template: heron-base'),
			...devConfig(),
		});
		const dev = await startTask(kid, 'dev');
		onTestFinished(() => dev.stop());
		await dev.change({ '../my-theme/assets/css/src/main.css': 'a { color: #123456 }' });
		expect(await (await fetch(`${dev.url}wp-content/themes/heron-base/assets/css/main.min.css`)).text()).toContain(
			'#123456',
		);
	});

	test("verify installs them together, and gives each finding to its project's source", async () => {
		const { kid, edit, withEvents } = await clientProject();
		withEvents();
		const view = 'plugins/heron-core/assets/blocks/src/agenda/view.js';
		edit(view, /$/, 'window.agenda.open();\n');
		edit('../my-theme/footer.php', /^/, '<?php echo $of_parent; ?>\n');
		// This is fatal unless the plugin is active first.
		kid.write({
			'functions.php': '<?php\nnew Heron_Core\\Heron_Core\\Plugin();\n',
			'single-event.php': page('<h1>Event</h1><?php echo $of_child; ?>'),
		});
		expect((await kid.run(['bundle', '--prod', '--verify', '--browser'])).code).toBe(1);
		const { findings, pages } = reportOf(kid, 'verify');
		const found = findings
			.filter(({ severity }) => severity !== 'note')
			.map(({ project, rule, file, line }) => `${project} ${rule} ${file}:${line}`);
		expect(found.sort()).toEqual([
			`heron-base php-warning ${lineWith(kid, '../my-theme/footer.php', 'of_parent')}`,
			`heron-core script-error ${lineWith(kid, view, 'agenda.open')}`,
			`heron-kid php-warning ${lineWith(kid, 'single-event.php', 'of_child')}`,
		]);
		expect(pages.map(({ url }) => url)).toContain('/event/');
		expect(kid.exists('dist')).toBe(false);
	});
});
