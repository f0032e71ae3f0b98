import { afterAll, expect, test } from 'vitest';
import { addBlock } from '../../gulp/commands/block/block.ts';
import { loadProject } from '../../gulp/config/project.ts';
import { importingBlock } from '../fixtures/blocks.ts';
import { launchBrowser, problemsOn } from '../support/browser.ts';
import { makeStarter } from '../support/project.ts';
import { requires } from '../support/requires.ts';
import { poFile } from '../support/translations.ts';
import { startWordPress } from '../support/wordpress.ts';

const KINDS = ['static', 'dynamic', 'interactive'];
const SOURCES = 'theme/assets/blocks/src';
const NAMES = [...KINDS, 'note'].map((name) => `blue-heron/${name}`).concat('blue-heron/inner');

/** A German site that is right-to-left, and that links its stylesheets or inlines them, as the address asks. */
const SWITCHES = `
	add_filter( 'locale', fn () => 'de_DE' );
	if ( isset( $_GET['rtl'] ) ) {
		add_filter( 'gettext_with_context', fn ( $text, $source, $context ) => 'text direction' === $context ? 'rtl' : $text, 10, 3 );
		add_filter( 'styles_inline_size_limit', fn () => (int) $_GET['rtl'] );
	}`;

let site, browser;
requires('chromium')(async () => {
	const project = makeStarter({
		'config/config.json': { theme: { name: 'Blue "Heron"' }, check: { rules: { 'plugin-territory': false } } },
		'theme/languages/de_DE.po': poFile('msgid "In the editor"\nmsgstr "Im Editor"'),
	});
	for (const kind of KINDS)
		await addBlock(await loadProject({ root: project.root, args: ['--name', kind, '--kind', kind] }));
	// Two folders of one name, which WordPress would take for one block.
	project.write({
		...importingBlock(SOURCES, 'note'),
		...importingBlock(`${SOURCES}/nested`, 'note', { name: 'wp-rig/inner' }, 'css'),
	});
	const { code, output } = await project.run(['bundle', '--prod', '--strict']);
	expect(code, output).toBe(0);
	[site, browser] = await Promise.all([startWordPress(), launchBrowser()]);
	await site.installTheme(project.path('dist/blue-heron.zip'));
	site.addMustUsePlugin('switches', SWITCHES);
});
afterAll(() => Promise.all([site?.stop(), browser?.close()]));

test('renamed blocks are inserted, saved and reloaded in the editor, and work on the site', async () => {
	const page = await browser.newPage();
	page.setDefaultTimeout(120_000);
	const cookies = await site.php(`$end = time() + 3600;
		$token = WP_Session_Tokens::get_instance( 1 )->create( $end );
		return array(
			AUTH_COOKIE      => wp_generate_auth_cookie( 1, $end, 'auth', $token ),
			LOGGED_IN_COOKIE => wp_generate_auth_cookie( 1, $end, 'logged_in', $token ),
		);`);
	await page.context().addCookies(Object.entries(cookies).map(([name, value]) => ({ name, value, url: site.url })));
	const problems = problemsOn(page);
	const isReady = () => page.waitForFunction(() => window.wp?.data?.select('core/editor')?.getCurrentPostId());

	await page.goto(`${site.url}/wp-admin/post-new.php`);
	await isReady();
	const id = await page.evaluate(async (names) => {
		const { dispatch, select } = window.wp.data;
		const blocks = names.map((name) => window.wp.blocks.createBlock(name, { content: 'Some <em>text</em>' }));
		await dispatch('core/block-editor').insertBlocks(blocks);
		await dispatch('core/editor').editPost({ title: 'Blocks', status: 'publish' });
		await dispatch('core/editor').savePost();
		return select('core/editor').getCurrentPostId();
	}, NAMES);

	await page.goto(`${site.url}/wp-admin/post.php?action=edit&post=${id}`);
	await page.waitForFunction(() => window.wp?.data?.select('core/block-editor')?.getBlockCount());
	const loaded = await page.evaluate(() =>
		window.wp.data
			.select('core/block-editor')
			.getBlocks()
			.map(({ name, isValid }) => isValid && name),
	);
	expect(loaded).toEqual(NAMES);
	const inEditor = page.frameLocator('[name="editor-canvas"]').locator('.wp-block-blue-heron-note');
	expect(await inEditor.textContent()).toBe('Im Editor');
	expect(await inEditor.evaluate((element) => getComputedStyle(element).borderLeftWidth)).toBe('4px');

	const address = await site.php('return get_permalink( $input );', id);
	await page.goto(address);
	const of = (name) => page.locator(`.wp-block-blue-heron-${name}`);
	for (const name of ['static', 'dynamic']) expect(await of(name).locator('em').textContent()).toBe('text');
	expect(await of('note').getAttribute('data-seen')).toBe('yes');
	expect(await of('interactive').locator('p').isVisible()).toBe(false);
	await expect
		.poll(
			async () => {
				await of('interactive').locator('button').click();
				return of('interactive').locator('p').isVisible();
			},
			{ timeout: 60_000, interval: 500 },
		)
		.toBe(true);

	for (const inlineLimit of [0, 1e6]) {
		await page.goto(`${address}?rtl=${inlineLimit}`);
		for (const name of ['static', 'note'])
			expect(await of(name).evaluate((element) => getComputedStyle(element).borderRightWidth)).toBe('4px');
	}
	expect(problems).toEqual([]);
	expect(site.debugLog()).toBe('');
});
