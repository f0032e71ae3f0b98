import { describe, expect, test } from 'vitest';
import { checked, cleanTheme, foundIn, HEADER, picture, SUPPORTS, withField } from '../../support/checks.ts';

const BLOCK_THEME = {
	'index.php': null,
	'functions.php': null,
	'templates/index.html': '',
	'theme.json': { version: 2 },
};
const rulesIn = async (files) => (await foundIn(files)).map((finding) => finding.replace(/:\d+/, ''));

test('a classic theme with all that it needs has no findings', async () => expect(await foundIn({})).toEqual([]));

describe('the header', () => {
	test('is an error where WordPress would not see it', async () => {
		const files = { 'config/config.json': {}, 'style.css': `/*${' '.repeat(9000)}*/\n${HEADER}` };
		expect((await checked(cleanTheme(files))).messages).toMatch(/^error.*style\.css.*Theme Name/);
	});

	test('must have each field that the directory asks for', async () => {
		const { messages } = await checked(
			cleanTheme({ 'style.css': HEADER.replace(/^(License|Tested up to):.*\n/gm, '') }),
		);
		expect(messages.match(/has no ".*"/g)).toEqual(['has no "License"', 'has no "Tested up to"']);
	});

	test.each([
		['Update URI: false', 'update-uri'],
		['Theme URI: https://wordpress.org/themes/a/', 'theme-uri'],
		['Author URI: https://underscores.me/', 'underscores'],
		['Tags: blog, full-site-editing', 'theme-tags'],
		['Template: blue-heron', 'style-header'],
	])('may not say %j', async (line, rule) => {
		expect(await foundIn({ 'style.css': withField(line) })).toEqual([`style.css:11 ${rule}`]);
	});

	test('keeps its lines when the release adds a field above them', async () => {
		const config = { theme: { theme_uri: 'https://example.test/', author_uri: 'https://example.test/' } };
		const files = {
			'config/config.json': config,
			'style.css': `${withField('Update URI: false')}@import "gone.css";\na { background: url(gone.png) }\n`,
		};
		expect(await foundIn(files)).toEqual(['style.css:11 update-uri', 'style.css:14 missing-file']);
	});

	test.each([
		[{ name: 'Blue Heron', slug: 'heron' }, ['style.css theme-slug']],
		[{ name: "Baker's Dozen" }, []],
		[{ name: 'Crème & Co' }, []],
		[{ name: '青空', slug: 'aozora' }, []],
	])('has a slug that fits its name, or a warning: %j', async (theme, expected) => {
		expect(await rulesIn({ 'config/config.json': { theme } })).toEqual(expected);
	});
});

describe('files', () => {
	test('that must be there are named', async () => {
		const found = await foundIn({ 'index.php': null, 'readme.txt': null, 'screenshot.png': null });
		expect(found).toEqual(
			expect.arrayContaining(['index.php index-template', 'readme.txt required-file', 'screenshot.png screenshot']),
		);
	});

	test('with a name that the directory turns down are named', async () => {
		const files = {
			'js/x.share.js': '',
			'x.data.json': '{}',
			'favicon.ico': '',
			'feed.xml': '',
			'wpml-config.xml': '',
		};
		expect(await foundIn(files)).toEqual(
			['favicon.ico', 'feed.xml', 'js/x.share.js', 'x.data.json'].map((file) => `${file} forbidden-file`),
		);
	});

	test.each([
		['png', 1200, 900, ''],
		['jpg', 880, 660, ''],
		['jpg', 1200, 800, '1200 x 800, which is not 4:3'],
		['png', 1600, 1200, '1600 x 1200, which is over'],
	])('a %s screenshot of %i x %i is measured', async (format, width, height, expected) => {
		const files = { 'screenshot.png': null, [`screenshot.${format}`]: await picture(width, height, format) };
		const { messages } = await checked(cleanTheme(files));
		expect(messages).toMatch(expected || /^$/);
	});

	test('a screenshot that is cut short is a finding', async () => {
		const files = { 'screenshot.png': (await picture(40, 30, 'jpg')).subarray(0, 30) };
		expect(await foundIn(files)).toEqual(['screenshot.png screenshot']);
	});
});

describe('a classic theme', () => {
	test('is told of each tag and feature that it lacks, which a comment does not supply', async () => {
		const files = { 'index.php': '<?php // <!doctype html> wp_head();', 'functions.php': '<?php' };
		expect(await foundIn(files)).toEqual([
			...Array(2).fill('functions.php theme-support'),
			...Array(9).fill('index.php required-markup'),
		]);
	});

	test('may have its tags in a Blade template', async () => {
		const blade = `<!doctype html><html @php(language_attributes())><meta charset="utf-8">@php(wp_body_open(); wp_head())
			<body @php(body_class())><p @php(post_class())>{!! wp_link_pages() !!} @php(wp_footer())`;
		expect(await foundIn({ 'index.php': '<?php', 'views/app.blade.php': blade })).toEqual([]);
	});

	test.each([
		['dynamic_sidebar( 1 );', 1],
		['register_sidebar();', 2],
		["add_action( 'widgets_init', fn () => register_sidebars() ); dynamic_sidebar( 1 );", 0],
	])('must register, hook and show its sidebars: %s', async (code, count) => {
		expect(await foundIn({ 'functions.php': SUPPORTS + code })).toEqual(Array(count).fill('functions.php:2 widgets'));
	});
});

describe('a block theme', () => {
	test('is spared the rules for classic themes, and no others', async () => {
		const files = {
			'style.css': withField('Tags: full-site-editing'),
			'patterns/a.php': '<?php wp_nav_menu();\nexec();',
		};
		expect(await foundIn({ ...BLOCK_THEME, ...files })).toEqual(['patterns/a.php:2 forbidden-function']);
	});

	test.each([
		[null, 'theme.json required-file'],
		['{\n"version": 2,\n}', 'theme.json:3 theme-json'],
		['{\n// A note.\n"version": 2 }', 'theme.json:2 theme-json'],
		['{ "settings": {} }', 'theme.json:1 theme-json'],
		['{ "version": 2,\n"styles": "none" }', 'theme.json:2 theme-json'],
		['{ "version": 2,\n"a": [ "file:./fonts/gone.woff2" ] }', 'theme.json:2 missing-file'],
	])('needs a theme.json that WordPress can use, not %j', async (json, expected) => {
		expect(await foundIn({ ...BLOCK_THEME, 'theme.json': json })).toEqual([expected]);
	});

	test('has its style variations and blocks checked too', async () => {
		const files = { 'styles/dark.json': '{', 'blocks/a/block.json': { textdomain: 'other', name: '7seas/a' } };
		expect(await foundIn({ ...BLOCK_THEME, ...files })).toEqual([
			'blocks/a/block.json:2 text-domain',
			'blocks/a/block.json:3 block-name',
			'styles/dark.json:1 theme-json',
		]);
	});
});

test("a child theme may rely on its parent's templates, files, folder and text domain", async () => {
	const code = `<?php dynamic_sidebar( __( 'a', 'mother' ) ); require get_template_directory() . '/inc/a.php';
		get_theme_file_uri( 'a.css' ); '/wp-content/themes/mother/a.css';
		get_stylesheet_directory_uri() . '/gone.css';`;
	const files = { 'style.css': withField('Template: mother'), 'index.php': null, 'functions.php': code };
	expect(await foundIn(files)).toEqual(['functions.php:3 missing-file']);
});
