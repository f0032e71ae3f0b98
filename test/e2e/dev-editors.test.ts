import { chmodSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { runPhp } from '../../gulp/site/run-php.ts';
import { launchBrowser } from '../support/browser.ts';
import { devConfig, embeddedSiteOf, eventually, markDocument, startTask } from '../support/dev.ts';
import { send } from '../support/loopback.ts';
import { makeProject } from '../support/project.ts';
import { requires } from '../support/requires.ts';
import { PRIVATE_KEY } from '../support/secrets.ts';

const sheets = (size) => ({
	'assets/css/src/editor.css': `p { top: ${size}px }\n`,
	'assets/css/src/block.css': `p { left: ${size}px }\n`,
});

const setUp = requires('chromium', 'php');
const project = makeProject({
	...devConfig(),
	...sheets(1),
	'theme.json': { version: 2 },
	'templates/index.html': '<!-- wp:template-part {"slug":"header","theme":"wp-rig"} /-->',
	'parts/header.html': '<!-- wp:paragraph --><p>The header</p><!-- /wp:paragraph -->',
	'functions.php': `<?php
		add_action( 'customize_register', '__return_true' );
		add_action( 'wp_enqueue_scripts', function () {
			wp_enqueue_style( 'editor-too', get_theme_file_uri( 'assets/css/editor.min.css' ) );
			wp_enqueue_style( 'by-hand', get_theme_file_uri( 'style.min.css' ) );
		} );
		add_action( 'after_setup_theme', function () {
			add_editor_style( 'assets/css/editor.min.css' );
			$file = 'assets/css/block.min.css';
			wp_enqueue_block_style( 'core/paragraph', array( 'handle' => 'own', 'src' => get_theme_file_uri( $file ), 'path' => get_theme_file_path( $file ) ) );
		} );`,
	'style.min.css': '',
	'inc/deploy': PRIVATE_KEY,
	'dist/old.zip': '',
	'../browser': '#!/bin/sh\nprintf %s "$1" > ../opened.tmp && mv ../opened.tmp ../opened\n',
});

let dev, browser, page, link;
let size = 1;
setUp(async () => {
	chmodSync(project.path('../browser'), 0o755);
	const env = { BROWSER: project.path('../browser') };
	[dev, browser] = await Promise.all([startTask(project, 'dev', { args: ['--open'], env }), launchBrowser()]);
	page = await browser.newPage();
	page.setDefaultTimeout(120_000);
	link = await eventually(() => project.read('../opened'));
	await page.goto(link);
});
afterAll(() => Promise.all([dev?.stop(), browser?.close()]));

const php = (code) => runPhp(embeddedSiteOf(project), `<?php ${code}`);

/** Changes both sheets, and sees them reach a paragraph in a frame of the same document. */
async function swapsIn(paragraph) {
	const offsets = () => paragraph.evaluate((element) => ['top', 'left'].map((side) => getComputedStyle(element)[side]));
	await eventually(async () => expect(await offsets()).toEqual([`${size}px`, `${size}px`]), 120_000);
	const isSameDocument = await markDocument(page);
	await paragraph.evaluate(() => (window.isMarked = true));
	await dev.change(sheets(++size), /styles swapped, \d+ ms/);
	await eventually(async () => expect(await offsets()).toEqual([`${size}px`, `${size}px`]));
	expect([await isSameDocument(), await paragraph.evaluate(() => window.isMarked)]).toEqual([true, true]);
}

async function open(address) {
	await page.goto(dev.url + address);
	await page.waitForFunction(() => window.___browserSync___?.socket?.connected);
}

test('dev opens with its address, and --open logs in through a link that works once', async () => {
	expect(dev.output().trim()).toMatch(/^Site +http:/);
	await page.locator('#wpadminbar').waitFor();
	expect(page.url()).toBe(dev.url);
	for (const target of [new URL(link).search, '?themewright-login=', '?themewright-login[]=a'])
		expect((await send(dev.url, `/${target}`)).headers['set-cookie']).toBeUndefined();
});

test('a part that names the theme by its slug renders', () => page.getByText('The header').waitFor());

test('a save that pages do not load, and mail, are each a line in the terminal', async () => {
	await dev.change(
		{ 'style.css': `${project.read('style.css')}a {}\n` },
		/style\.css +Pages load style\.min\.css.*SCRIPT_DEBUG/,
	);
	const mail = () => php('wp_mail( "a@example.test", "Tides", "<p>Low at <b>noon</b></p>" );');
	await dev.change(mail, 'Mail to a@example.test, not sent: Tides\n    Low at noon');
});

test('the block editor gets styles and errors, and keeps its unsaved text', async () => {
	const content = '<!-- wp:paragraph --><p>A draft</p><!-- /wp:paragraph -->';
	const id = await php(`return wp_insert_post( array( 'post_content' => '${content}' ) );`);
	await open(`wp-admin/post.php?post=${id}&action=edit`);
	const canvas = page.frameLocator('[name="editor-canvas"]');
	await canvas.getByText('A draft').waitFor();
	await page.evaluate(() => {
		const [{ clientId }] = wp.data.select('core/block-editor').getBlocks();
		wp.data.dispatch('core/block-editor').updateBlockAttributes(clientId, { content: 'Not saved yet' });
		wp.data.dispatch('core/preferences').set('core/edit-post', 'welcomeGuide', false);
	});
	const paragraph = canvas.getByText('Not saved yet');
	await swapsIn(paragraph);

	project.write({ 'assets/css/src/editor.css': 'p {', 'index.php': '<?php // This reloads other pages.' });
	await page.getByRole('alert').getByText('editor.css:1:1').waitFor();
	await page.keyboard.press('Escape');
	await page.getByRole('button', { name: '1 error' }).waitFor();
	await swapsIn(paragraph);
	expect(await page.locator('themewright-overlay').count()).toBe(0);
	await page.evaluate(() => wp.data.dispatch('core/editor').savePost());
});

test('so does the Site Editor, whose saved work dev points out', async () => {
	await open('wp-admin/site-editor.php?postType=wp_template_part&postId=wp-rig//header&canvas=edit');
	await swapsIn(page.frameLocator('[name="editor-canvas"]').getByText('The header'));

	const save = () =>
		page.evaluate(() => {
			const content = '<!-- wp:paragraph --><p>The header, changed</p><!-- /wp:paragraph -->';
			return wp.data
				.dispatch('core')
				.saveEntityRecord('postType', 'wp_template_part', { id: 'wp-rig//header', content });
		});
	await dev.change(save, 'The Site Editor has saved the part "header". Run pull');
	await dev.change(
		{ 'parts/header.html': 'Hidden' },
		/warning +parts\/header\.html +What the Site Editor saved .* wins/,
	);
	expect(await project.run(['pull'])).toMatchObject({ code: 1, output: expect.stringContaining('Conflict') });
	expect((await project.run(['pull', '--force'])).output).toContain('changed  parts/header.html');
	expect(project.read('patterns/hidden-part-header.php')).toContain('The header, changed');
});

test("the Site Editor's Export holds the theme alone", async () => {
	const names = await page.evaluate(async () => {
		const reply = await wp.apiFetch({ path: '/wp-block-editor/v1/export', parse: false });
		const zip = new TextDecoder('latin1').decode(await reply.arrayBuffer());
		// eslint-disable-next-line no-control-regex
		const entries = [...zip.matchAll(/PK\x01\x02[^]{24}([^])[^]{17}/g)];
		return entries.map(({ 0: head, 1: length, index }) => zip.substr(index + head.length, length.charCodeAt(0)));
	});
	expect(names).toEqual(expect.arrayContaining(['style.css', 'functions.php', 'parts/header.html', 'theme.json']));
	expect(names.filter((name) => /^(\.|config|dist|inc)/.test(name))).toEqual([]);
});

test("the Customizer's preview gets styles, linked and inlined, and the unsaved title stays", async () => {
	await open('wp-admin/customize.php');
	const paragraph = page.frameLocator('#customize-preview iframe').getByText('The header');
	await paragraph.waitFor();
	await page.evaluate(() => (document.querySelector('#_customize-input-blogname').value = 'Unsaved'));
	await swapsIn(paragraph);
	expect(await page.inputValue('#_customize-input-blogname')).toBe('Unsaved');
});
