// Edits the block starter in the real Site Editor, in one session, and pulls.
import { utimesSync } from 'node:fs';
import { DomUtils, parseDocument } from 'htmlparser2';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { pullFromSite } from '../../gulp/commands/pull/pull.ts';
import { buildPot } from '../../gulp/i18n/pot.ts';
import { buildTranslations } from '../../gulp/i18n/translations.ts';
import { runPhp } from '../../gulp/site/run-php.ts';
import { goWithinEditor } from '../../gulp/verify/browser/in-editor.ts';
import { launchBrowser } from '../support/browser.ts';
import { devConfig } from '../support/dev.ts';
import { makeStarter } from '../support/project.ts';
import { requires } from '../support/requires.ts';
import { poFile, readEntries } from '../support/translations.ts';
import { startSite } from '../../gulp/site/site.ts';
import { coreFolder } from '../support/wordpress.ts';
import { snapshot } from '../support/zip.ts';

const setUp = requires('chromium', 'php');
const project = makeStarter(devConfig(), { kind: 'block' });
const read = (file) => project.read(`theme/${file}`);
const edit = (file, from, to) => project.write({ [`theme/${file}`]: read(file).replace(from, to) });
const patternsIn = (file) => [...read(file).matchAll(/wp:pattern \{"slug":"wp-rig\/([^"]+)/g)].map(([, name]) => name);
const pull = (...flags) => project.work(pullFromSite, ['pull', ...flags]);

const TYPED = 'Back\\slash <?php exit; ?> */ $x & &amp; 50%d';
const QUOTED = 'It\'s "new", \\\' 100%s';
const LABEL = 'Find "it" --> \\ <?php */';
const PAGES = ['/', '/hello-world/', '/no-such-page/', '/sample-page/', '/?s=zzz', '/category/uncategorized/'];

let site, browser, page, before;

async function strings() {
	const { messages } = await project.work(buildPot);
	expect(messages).toBe('');
	return Object.keys(readEntries(read('languages/wp-rig.pot')));
}

/** What visitors get: each page's words, links and picture texts, the sizes, and the quote's background. */
async function look() {
	const pages = await Promise.all(PAGES.map(async (address) => (await fetch(site.url + address)).text()));
	const shown = (html) => {
		const [body] = DomUtils.getElements({ class: 'wp-site-blocks' }, parseDocument(html), true);
		const values = DomUtils.findAll(() => true, [body]).flatMap(({ attribs }) => attribs.href ?? attribs.alt ?? []);
		return [DomUtils.textContent(body).replace(/\s+/g, ''), ...values];
	};
	const css = await runPhp(
		site,
		"<?php return wp_get_global_stylesheet() . WP_Theme_JSON_Resolver::get_merged_data()->get_stylesheet( array( 'styles' ) );",
	);
	return {
		pages: pages.map(shown),
		sizes: [...new Set(css.match(/--wp--preset--font-size--[\w-]+: [^;]+/g))].sort(),
		background: css.match(/background-(position|size): [^;]+/g),
	};
}

/** Opens a template, lets `change` edit it, and saves. */
async function inEditor(slug, change, type = 'wp_template') {
	const id = `wp-rig//${slug}`;
	await page.evaluate(
		goWithinEditor,
		`/wp-admin/site-editor.php?${new URLSearchParams({ p: `/${type}/${id}`, canvas: 'edit' })}`,
	);
	await page.waitForFunction((wanted) => wp.data.select('core/editor').getCurrentPostId() === wanted, id);
	await page.frameLocator('[name="editor-canvas"]').locator('.wp-block-site-title').first().waitFor();
	await page.waitForFunction(() => !wp.data.select('core').hasResolvingSelectors());
	await change();
	await page.waitForFunction(() => wp.data.select('core/editor').isEditedPostDirty());
	await page.evaluate(() => wp.data.dispatch('core/editor').savePost());
}

const append = (...blocks) =>
	page.evaluate((list) => {
		const made = ([name, attributes, inner = []]) => wp.blocks.createBlock(`core/${name}`, attributes, inner.map(made));
		return wp.data.dispatch('core/block-editor').insertBlocks(list.map(made));
	}, blocks);

const set = (name, attributes) =>
	page.evaluate(
		([block, values]) => {
			const [id] = wp.data.select('core/block-editor').getBlocksByName(`core/${block}`);
			return wp.data.dispatch('core/block-editor').updateBlockAttributes(id, values);
		},
		[name, attributes],
	);

async function type(text) {
	await append(['paragraph', {}]);
	await page.frameLocator('[name="editor-canvas"]').locator('.is-root-container > p').last().fill(text);
}

setUp(async () => {
	const json = JSON.parse(read('theme.json'));
	json.version = 3;
	delete json.settings.typography.defaultFontSizes;
	project.write({
		'theme/theme.json': json,
		'theme/languages/de_DE.po': poFile(
			'msgid "Latest posts"\nmsgstr "Neueste Beiträge"\n\nmsgctxt "Color name"\nmsgid "Ink"\nmsgstr "Tinte"',
		),
	});
	// Markup of older versions, which the editor brings up to date.
	edit(
		'patterns/post-footer.php',
		/$/,
		`<!-- wp:paragraph {"align":"center"} --><p class="has-text-align-center">Old</p><!-- /wp:paragraph -->
		<!-- wp:buttons --><div class="wp-block-buttons"><!-- wp:button {"width":100,"fontSize":"small"} -->
		<div class="wp-block-button has-custom-width wp-block-button__width-100 has-custom-font-size has-small-font-size"><a class="wp-block-button__link wp-element-button">Older</a></div>
		<!-- /wp:button --></div><!-- /wp:buttons -->`,
	);
	edit('patterns/not-found.php', /esc_html_e\( ('It may[^']+')/, "echo esc_html_x( $1, 'On the 404 page'");
	const options = { folder: project.path('.themewright/site'), env: process.env, core: await coreFolder('npm:7.1') };
	[site, browser] = await Promise.all([
		startSite({ ...options, themes: { 'wp-rig': project.path('theme') } }),
		launchBrowser(),
	]);
	const picture = await sharp({ create: { width: 4, height: 4, channels: 3, background: 'red' } })
		.png()
		.toBuffer();
	project.write({ '.themewright/site/wordpress/wp-content/uploads/reed.png': picture });
	const url = `${site.url}/wp-content/uploads/reed.png`;

	page = await browser.newPage();
	page.setDefaultTimeout(120_000);
	await page.request.post(`${site.url}/wp-login.php`, {
		form: { log: site.user, pwd: site.password },
		maxRedirects: 0,
	});
	await page.goto(`${site.url}/wp-admin/site-editor.php`);
	await page.frameLocator('[name="editor-canvas"]').locator('[data-block]').first().waitFor();
	await page.evaluate(() => wp.data.dispatch('core/preferences').set('core/edit-site', 'welcomeGuide', false));

	await inEditor('index', () => type(TYPED));
	await inEditor('single', () => type(QUOTED));
	await inEditor('404', () => set('heading', { content: 'Lost at sea' }));
	await inEditor('archive', () => set('post-excerpt', { excerptLength: 54 }));
	await inEditor('page', () =>
		append(
			['paragraph', { content: `50% <strong>off</strong> <a href="${site.url}/shop/">here</a>` }],
			['list', {}, [['list-item', { content: 'An item' }]]],
			['image', { url, alt: 'A "reed" & <more>', caption: 'A caption' }],
			['search', { label: LABEL, buttonText: 'Go' }],
			['code', { content: 'let code' }],
			['shortcode', { text: '[caption width="9" caption="Expanded"]x[/caption]' }],
			[
				'query',
				{ query: { perPage: 2, inherit: false, taxQuery: { include: { category: [7] } } } },
				[
					['post-template', {}, [['post-title']]],
					['group', {}, [['query-pagination', {}, [['query-pagination-next', { label: 'More' }]]]]],
				],
			],
			['latest-posts', { categories: [{ id: 8, value: 'News' }] }],
		),
	);
	await inEditor('search', () =>
		set('paragraph', {
			content: '<mark style="color:red">Nothing</mark> was found here. A search with other words might find it.',
		}),
	);
	await inEditor('header', () => append(['separator', {}]), 'wp_template_part');
	await page.evaluate(async (address) => {
		const id = wp.data.select('core').__experimentalGetCurrentGlobalStylesId();
		const { fontSizes } = wp.data.select('core').__experimentalGetCurrentThemeBaseGlobalStyles().settings.typography;
		const sizes = fontSizes.default.map((size) => (size.slug === 'small' ? { ...size, size: '11px' } : size));
		const background = { backgroundImage: { id: 5, url: address, source: 'file' }, backgroundSize: 'contain' };
		await wp.data.dispatch('core').editEntityRecord('root', 'globalStyles', id, {
			settings: { typography: { fontSizes: { default: sizes } } },
			styles: { blocks: { 'core/quote': { background } } },
		});
		await wp.data.dispatch('core').saveEditedEntityRecord('root', 'globalStyles', id);
	}, url);
	await browser.close();
	before = { ...(await look()), strings: await strings() };
});
afterAll(() => Promise.all([site?.stop(), browser?.close()]));

test('--dry-run shows the changes, and makes none', async () => {
	const files = snapshot(project);
	const { summary } = await pull('--dry-run');
	expect(summary).toContain('  changed  theme/templates/index.html');
	expect(summary).toContain('+<!-- wp:pattern {"slug":"wp-rig/hidden-template-index"} /-->');
	expect(snapshot(project)).toEqual(files);
});

test.each([
	['templates/single.html', '"level":1', '"level":2'],
	['patterns/not-found.php', 'A search might', 'Searching might'],
])('a change to %s since the save is a conflict, and nothing is written', async (file, from, to) => {
	const text = read(file);
	edit(file, from, to);
	const files = snapshot(project);
	const { diagnostics } = await pull();
	expect(diagnostics).toMatchObject([
		{ severity: 'error', file: project.path(`theme/${file}`), message: expect.stringMatching(/^Conflict: /) },
	]);
	expect(snapshot(project)).toEqual(files);
	project.write({ [`theme/${file}`]: text });
});

let pulled;
test("a file that a checkout only rewrote is no conflict, and the pulled theme shows what the editor's copies did", async () => {
	edit('templates/index.html', /\n/g, '\r\n');
	utimesSync(project.path('theme/templates/index.html'), 2 ** 31 - 1, 2 ** 31 - 1);
	// A template that is to refer to the pattern again loses nothing by this.
	edit('patterns/post-footer.php', 'Filed under', 'Kept under');
	pulled = await pull();
	expect(pulled.summary.join('\n'), pulled.messages).toContain("The site's copies are cleared");
	edit('patterns/post-footer.php', 'Kept under', 'Filed under');
	expect((await look()).pages).toEqual(before.pages);
	expect(before.pages[0][0]).toContain(TYPED.replaceAll(' ', ''));
	expect(before.pages[3][0]).toMatch(/xExpanded/);
});

test('patterns that nobody edited stay references', () => {
	expect(patternsIn('templates/index.html')).toEqual(['home-title', 'posts', 'hidden-template-index']);
	expect(patternsIn('templates/single.html')).toEqual(['post-footer', 'hidden-template-single']);
	expect(patternsIn('parts/header.html')).toEqual(['header']);
});

test('an edit to a pattern is kept though no page shows it, and the text beside it keeps its PHP', () => {
	expect(read('templates/archive.html')).toContain('<!-- wp:post-excerpt {"excerptLength":54} /-->');
	expect(patternsIn('templates/search.html')).toEqual(['search-form', 'hidden-template-search']);
	expect(read('patterns/posts.php')).not.toContain('54');
	expect(read('patterns/hidden-template-404.php')).toContain("find it.', 'On the 404 page', 'wp-rig' ); ?></p>");
	expect(pulled.messages).toMatch(/not-found\.php +No template, part or pattern uses this pattern any more/);
});

test('typed text is marked for translation, and no string leaves the POT', async () => {
	const now = await strings();
	expect(now).toEqual(expect.arrayContaining(before.strings));
	const typed = [TYPED.replace('&amp;', '&amp;amp;'), QUOTED, LABEL, 'Lost at sea', 'An item', 'A caption', 'Go'];
	expect(now).toEqual(expect.arrayContaining([...typed, 'A "reed" & <more>', '50%% %1$soff%2$s %3$shere%4$s']));
	expect(now).not.toContain('let code');
});

test('a translation is escaped for the place that it goes to', async () => {
	const hostile = '"--><script>x</script>\\';
	const code = `<?php add_filter( 'gettext', fn( $text ) => $text . $input );
		$registry = WP_Block_Patterns_Registry::get_instance();
		return array_map( fn( $name ) => parse_blocks( $registry->get_registered( "wp-rig/hidden-template-$name" )['content'] ), array( 'page', 'single' ) );`;
	const blocks = (await runPhp(site, code, { input: hostile })).flat();
	const html = parseDocument(blocks.map(({ innerHTML }) => innerHTML).join(''));
	expect(DomUtils.getElementsByTagName('script', html)).toEqual([]);
	expect(DomUtils.getElementsByTagName('img', html)[0].attribs.alt).toBe(`A "reed" & <more>${hostile}`);
	expect(blocks.find(({ blockName }) => blockName === 'core/search').attrs.label).toBe(LABEL + hostile);
});

test('text that needs the query around it moves together with the query', () => {
	expect(read('templates/page.html')).not.toContain('wp:query');
});

test('the id of a category gets a warning', () => {
	expect(pulled.messages).toMatch(
		/warning +theme\/templates\/page\.html +.*"core\/query" .* id 7 .*nothing on another site/,
	);
	expect(pulled.messages).toMatch(/warning +theme\/templates\/page\.html +.*"core\/latest-posts" .* id 8 /);
});

test("a block's contained picture stays centred, and WordPress's edited size wins over the theme's as it did", async () => {
	expect(before.background).toContain('background-position: 50% 50%');
	expect(before.sizes).toContainEqual(expect.stringContaining('--small: 11px'));
	expect(await look()).toMatchObject({ background: before.background, sizes: before.sizes });
});

test('work from another site, in its language and with its names, keeps its references and is no conflict', async () => {
	await project.work(buildTranslations);
	const content = `<!-- wp:heading {"level":1,"metadata":{"patternName":"heron/home-title","name":"Title of the latest posts"}} -->
		<h1 class="wp-block-heading">Neueste Beiträge</h1><!-- /wp:heading --><!-- wp:post-title /-->`;
	const code = `<?php remove_all_actions( 'wp_after_insert_post' ); kses_remove_filters();
		$post = array( 'post_type' => 'wp_template', 'post_name' => 'index', 'post_status' => 'publish', 'post_date' => '2020-01-01 00:00:00' );
		wp_set_object_terms( wp_insert_post( wp_slash( $post + array( 'post_content' => $input ) ) ), 'wp-rig', 'wp_theme' );
		return true;`;
	await runPhp(site, code, { input: content });
	const { messages } = await pull();
	expect(read('templates/index.html')).toBe(
		'<!-- wp:pattern {"slug":"wp-rig/home-title"} /--><!-- wp:post-title /-->\n',
	);
	expect(messages).toMatch(/note +theme\/templates\/index\.html +It is not known which version/);
});

test("a palette that was saved in another language keeps the sources' names", async () => {
	const palette = JSON.parse(read('theme.json')).settings.color.palette;
	const withInk = (ink) => palette.map((colour) => (colour.slug === 'ink' ? { ...colour, ...ink } : colour));
	const code = `<?php wp_set_current_user( 1 );
		$request = new WP_REST_Request( 'POST', '/wp/v2/global-styles/' . WP_Theme_JSON_Resolver::get_user_global_styles_post_id() );
		$request->set_body_params( $input );
		return rest_do_request( $request )->get_status();`;
	await runPhp(site, code, {
		input: { settings: { color: { palette: { theme: withInk({ name: 'Tinte', color: '#000011' }) } } } },
	});
	await pull();
	expect(JSON.parse(read('theme.json')).settings.color.palette).toEqual(withInk({ color: '#000011' }));
});
