import { chmodSync, readdirSync, readlinkSync, renameSync, statSync, symlinkSync } from 'node:fs';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { pullFromSite } from '../../gulp/commands/pull/pull.ts';
import { runPhp } from '../../gulp/site/run-php.ts';
import { startSite } from '../../gulp/site/site.ts';
import { devConfig } from '../support/dev.ts';
import { makeProject } from '../support/project.ts';
import { requires } from '../support/requires.ts';
import { startWordPress, coreFolder } from '../support/wordpress.ts';
import { packageTheme, snapshot } from '../support/zip.ts';

const paragraph = (text) => `<!-- wp:paragraph --><p>${text}</p><!-- /wp:paragraph -->`;
const THEME_JSON = `{
  "version": 2,
  "settings": { "color": { "palette": [ { "slug": "sand", "name": "Sand", "color": "#eeddcc" } ] } },
  "styles": {
    "spacing": { "padding": "1px" },
    "typography": { "lineHeight": "1.7" }
  }
}
`;

const setUp = requires('php');
const project = makeProject({
	...devConfig(),
	'config/config.json': { theme: { name: 'Blue Heron' } },
	'theme.json': THEME_JSON,
	'templates/index.html': '<!-- wp:pattern {"slug":"wp-rig/hello"} /-->',
	'parts/header.html': paragraph('Old header'),
	'patterns/hello.php': `<?php\n/**\n * Title: Hello\n * Slug: wp-rig/hello\n */\n?>\n${paragraph("<?php esc_html_e( 'Hello', 'wp-rig' ); ?>")}`,
	'assets/images/src/.gitkeep': '',
	'assets/fonts/reed.woff2': 'another font',
});
const UPLOADS = '.themewright/site/wordpress/wp-content/uploads';

let site;
const start = async () =>
	(site = await startSite({
		folder: project.path('.themewright/site'),
		env: process.env,
		core: await coreFolder(),
		themes: { 'wp-rig': project.root },
	}));
const php = (code, input?) => runPhp(site, `<?php wp_set_current_user( 1 ); kses_remove_filters(); ${code}`, { input });

/** Saves through the REST API, as the Site Editor does, and returns the id. */
const save = (route, body) =>
	php(
		`$request = new WP_REST_Request( 'POST', '/wp/v2/' . $input['route'] );
		$request->set_body_params( $input['body'] );
		$reply = rest_do_request( $request )->get_data();
		if ( ! isset( $reply['id'] ) ) { throw new Exception( $reply['message'] ); }
		return $reply['id'];`,
		{ route, body },
	);

const look = async (url) => {
	const html = await (await fetch(url)).text();
	const [body] = /<div class="wp-site-blocks">[^]*The end/.exec(html);
	return {
		html,
		text: body.replace(/<(?!\?)[^>]*>/g, ' ').replace(/\s+/g, ' '),
		picture: /<img[^>]* src="([^"]+)"/.exec(body)[1],
	};
};

let before, synced;
setUp(async () => {
	await start();
	const picture = await sharp({ create: { width: 4, height: 4, channels: 3, background: 'red' } })
		.png()
		.toBuffer();
	project.write({ [`${UPLOADS}/2026/_héron.png`]: picture, [`${UPLOADS}/fonts/reed.woff2`]: 'a font' });
	const uploads = `${site.url}/wp-content/uploads`;
	synced = await save('blocks', {
		title: 'Hello */ ?>',
		slug: 'hello',
		status: 'publish',
		content: paragraph('Synced'),
	});
	await save('blocks', { title: 'Unused', status: 'publish', content: paragraph('Unused') });
	await save('posts/1', { content: `<!-- wp:block {"ref":${synced}} /-->` });
	const link = (label) =>
		`<!-- wp:navigation-link {"label":"${label}","id":1,"kind":"post-type","type":"post","url":"${site.url}/a/"} /-->`;
	const menu = await save('navigation', {
		status: 'publish',
		date: '2020-01-01T00:00:00',
		content: link('Older menu'),
	});
	await save('navigation', { status: 'publish', content: link('Newest menu') });
	await save('template-parts/wp-rig//header', {
		content: `<!-- wp:image {"id":77} --><figure class="wp-block-image"><img src="${uploads}/2026/_h%C3%A9ron.png" alt="" class="wp-image-77"/></figure><!-- /wp:image -->
			<!-- wp:navigation {"ref":${menu},"overlayMenu":"never"} /--><!-- wp:html --><?php exit; ?><!-- /wp:html -->`,
	});
	await save('template-parts', { slug: 'aside', title: 'Aside', area: 'footer', content: paragraph('The end') });
	await save('templates', { slug: 'wide', title: 'Wide', content: paragraph('Wide') });
	const part = (slug) => `<!-- wp:template-part {"slug":"${slug}","theme":"wp-rig"} /-->`;
	await save('templates/wp-rig//index', {
		content: `${part('header')}${paragraph('Hello')}<!-- wp:block {"ref":${synced}} /-->${part('aside')}`,
	});
	const fontFace = [{ fontFamily: 'Reed', fontWeight: '400', src: `${uploads}/fonts/reed.woff2` }];
	await save(`global-styles/${await php('return WP_Theme_JSON_Resolver::get_user_global_styles_post_id();')}`, {
		settings: {
			color: { palette: { custom: [{ slug: 'sea', name: 'Sea', color: '#001177' }] } },
			typography: { fontFamilies: { custom: [{ slug: 'reed', name: 'Reed', fontFamily: 'Reed', fontFace }] } },
		},
		styles: { color: { text: 'var:preset|color|sea' }, spacing: { padding: { top: '9px' } } },
	});
	before = await look(site.url);
});
afterAll(() => site?.stop());

test('what cannot be a file stops the whole pull, and nothing changes', async () => {
	const files = snapshot(project);
	const id = await save('blocks', {
		title: 'Lost',
		status: 'publish',
		content: `<img src="${site.url}/wp-content/uploads/gone.png">`,
	});
	expect((await project.work(pullFromSite)).messages).toMatch(
		/^error +Nothing was pulled, .* pattern "lost": .*uploads\/gone\.png/,
	);
	expect(snapshot(project)).toEqual(files);
	await php('wp_delete_post( $input, true );', id);
});

test('with the site stopped, pull writes the sources, keeps what it replaces, and leaves the pages as they were', async () => {
	await site.stop();
	const { code, output } = await project.run(['pull']);
	expect(code, output).toBe(0);
	expect(output).toMatch(/changed {2}templates\/index\.html/);
	expect(output).toMatch(/added +assets\/images\/src\/h-ron\.png/);
	expect(project.read(/parts\/header\.html .* kept as (\S+)\.$/m.exec(output)[1])).toBe(paragraph('Old header'));
	expect(project.read('templates/index.html')).toBe(
		[
			'template-part {"slug":"header"}',
			'pattern {"slug":"wp-rig/hello"}',
			'pattern {"slug":"wp-rig/hello-2"}',
			'template-part {"slug":"aside"}',
		]
			.map((block) => `<!-- wp:${block} /-->`)
			.join('') + '\n',
	);
	expect(JSON.stringify(snapshot(project))).not.toMatch(/127\.0\.0\.1|wp-image|\\"(id|ref)\\"/);
	expect(readdirSync(project.path('assets/fonts'))).toEqual(['reed-2.woff2', 'reed.woff2']);
	expect(project.read('theme.json')).toContain('\n    "typography": {');
	expect(JSON.parse(project.read('theme.json'))).toMatchObject({
		settings: { color: { palette: [{ slug: 'sand' }, { slug: 'sea' }] } },
		styles: { spacing: { padding: { top: '9px' } }, typography: { lineHeight: '1.7' } },
		customTemplates: [{ name: 'wide', title: 'Wide' }],
		templateParts: expect.arrayContaining([{ name: 'aside', title: 'Aside', area: 'footer' }]),
	});

	await start();
	expect(before.text).toMatch(/Older menu.*Hello Synced The end/);
	expect((await look(site.url)).text).toBe(before.text);
	const left = `return get_posts( array( 'post_type' => array( 'wp_template', 'wp_template_part', 'wp_block' ), 'fields' => 'ids' ) );`;
	expect(await php(left)).toEqual([synced]);
	expect((await project.work(pullFromSite)).summary).toEqual([expect.stringContaining('Nothing to pull')]);
});

test('what was pulled is bundled under the names of the release, and shows on a fresh site', async () => {
	const [fresh, { messages }] = await Promise.all([startWordPress(), project.work(packageTheme, ['--prod'])]);
	try {
		expect(messages).not.toMatch(/^error/m);
		await fresh.installTheme(project.path('dist/blue-heron.zip'));
		const { html, text, picture } = await look(fresh.url);
		expect(text).toBe(before.text);
		expect(picture).toBe(`${fresh.url}/wp-content/themes/blue-heron/assets/images/h-ron.png`);
		expect((await fetch(picture)).headers.get('content-type')).toBe('image/png');
		expect(html).toContain(`href="${fresh.url}/a/"`);
		expect(html).toMatch(/--color--sea: #001177[^]*color: var\(--wp--preset--color--sea\)/);
		expect(await (await fetch(/url\('([^']+woff2)/.exec(html)[1])).text()).toBe('a font');
		expect(fresh.debugLog()).toBe('');
	} finally {
		await fresh.stop();
	}
});

test('a second pull of a part that is a hidden pattern keeps what the first brought', async () => {
	const linked = paragraph(`<a href="${site.url}/b/">First</a>`);
	for (const content of [linked, `${linked}${paragraph(`<a href="${site.url}/c/">Second</a>`)}`]) {
		await save('template-parts/wp-rig//header', { content });
		expect((await project.work(pullFromSite)).summary).toContain('Pulled the part "header".');
	}
	expect(project.read('patterns/hidden-part-header.php')).toMatch(/First.*Second/);
});

test('a part that is a link stays one, and its target keeps its mode', async () => {
	// Saved first, since WordPress 7.1.1 finds no part that a link leads out of parts/.
	await save('template-parts/wp-rig//aside', { content: '<!-- wp:separator /-->' });
	project.write({ 'common/.keep': '' });
	renameSync(project.path('parts/aside.html'), project.path('common/aside.html'));
	symlinkSync('../common/aside.html', project.path('parts/aside.html'));
	chmodSync(project.path('common/aside.html'), 0o664);
	await project.work(pullFromSite);
	expect(readlinkSync(project.path('parts/aside.html'))).toBe('../common/aside.html');
	expect(project.read('common/aside.html')).toContain('wp:separator');
	expect(statSync(project.path('common/aside.html')).mode & 0o777).toBe(0o664);
});

const saveStyles = async (body) =>
	save(`global-styles/${await php('return WP_Theme_JSON_Resolver::get_user_global_styles_post_id();')}`, body);
const pull = (...flags) => project.work(pullFromSite, ['pull', ...flags]);
const colour = (slug, color) => ({ slug, name: slug, color });
const json = (file) => JSON.parse(project.read(file));

test("changes to theme.json since the editor's save are merged, and one to the same value is a conflict until --force", async () => {
	const font = (slug) => ({ slug, name: slug, fontFamily: slug });
	const settings = (palette, fontFamilies, inBlock) => ({
		color: { palette },
		typography: { fontFamilies },
		blocks: { 'core/quote': { color: { palette: inBlock } } },
	});
	const [moss, mono, chalk] = [colour('moss', '#00aa00'), font('monospace'), colour('chalk', '#ffffff')];
	const [sand, ink, grey] = [colour('sand', '#111111'), colour('ink', '#000000'), colour('ink', '#333333')];
	const atSave = settings([colour('sand', '#eeddcc'), colour('removed', '#ff0000')], [font('serif')], [ink]);
	project.write({ 'theme.json': { version: 2, settings: atSave } });
	await saveStyles({ settings: settings({ theme: [sand] }, { theme: [font('serif')] }, { theme: [ink] }) });
	const byHand = settings(
		[colour('sand', '#222222'), colour('removed', '#ff0000'), moss],
		[font('serif'), mono],
		[grey, chalk],
	);
	project.write({ 'theme.json': { version: 2, settings: byHand } });
	expect((await pull()).messages).toMatch(
		/^error +theme\.json +Conflict: This file's settings\.color\.palette "sand" changed/,
	);
	expect(json('theme.json').settings).toEqual(byHand);

	const { messages } = await pull('--force');
	expect(json('theme.json').settings).toEqual(settings([sand, moss], [font('serif'), mono], [grey, chalk]));
	expect(messages).toContain('settings.color.palette keeps "moss"');
});

test('one custom size in a version 2 theme.json leaves the other sizes as they were', async () => {
	const offered = () =>
		php(`$settings = wp_get_global_settings();
			$sizes = array();
			foreach ( array( 'typography' => 'FontSizes', 'spacing' => 'SpacingSizes' ) as $group => $name ) {
				$lists = $settings[ $group ][ lcfirst( $name ) ];
				$defaults = ( $settings[ $group ][ "default$name" ] ?? empty( $lists['theme'] ) ) ? $lists['default'] ?? array() : array();
				$sizes[] = (object) array_column( array_merge( $defaults, $lists['theme'] ?? array(), $lists['custom'] ?? array() ), 'size', 'slug' );
			}
			return $sizes;`);
	project.write({
		'theme.json': {
			version: 2,
			settings: { spacing: { spacingScale: { steps: 3, mediumStep: 2, unit: 'em', operator: '*', increment: 3 } } },
		},
	});
	const custom = [{ slug: 'custom-1', name: 'Mine', size: '3px' }];
	await saveStyles({ settings: { typography: { fontSizes: { custom } }, spacing: { spacingSizes: { custom } } } });
	const sizes = await offered();
	expect(sizes).toMatchObject([
		{ small: '13px', 'custom-1': '3px' },
		{ 50: '2em', 'custom-1': '3px' },
	]);
	await pull();
	expect(await offered()).toEqual(sizes);
});

test('--variation writes the styles to a variation that WordPress offers, and leaves theme.json alone', async () => {
	const [sand, sea] = [colour('sand', '#eeddcc'), colour('sea', '#001177')];
	const main = { version: 2, settings: { color: { palette: [sand] } } };
	project.write({ 'theme.json': main });
	await saveStyles({ settings: { color: { palette: { custom: [sea] } } }, styles: { color: { text: '#123456' } } });
	expect((await pull('--variation', '../up')).messages).toContain('--variation takes a name');
	await pull('--variation', 'Deep sea');
	expect(json('theme.json')).toEqual(main);
	expect(await php('return WP_Theme_JSON_Resolver::get_style_variations();')).toMatchObject([
		{
			title: 'Deep sea',
			settings: { color: { palette: { theme: [sand, sea] } } },
			styles: { color: { text: '#123456' } },
		},
	]);

	await saveStyles({ styles: { color: { background: '#000000' } } });
	project.write({ 'styles/deep-sea.json': { ...json('styles/deep-sea.json'), title: 'Abyss' } });
	expect((await pull('--variation', 'deep-sea')).messages).toMatch(/deep-sea\.json +Conflict/);
	await pull('--variation', 'deep-sea', '--force');
	const { title, settings, styles } = json('styles/deep-sea.json');
	expect([title, settings, styles]).toEqual(['Abyss', undefined, { color: { background: '#000000' } }]);
});
