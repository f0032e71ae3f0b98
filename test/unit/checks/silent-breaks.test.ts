// Faults that a build passes over, and that break the live site.
import { expect, test } from 'vitest';
import { checkBuild } from '../../../gulp/checks/checks.ts';
import { BUILT_IN } from '../../../gulp/extensions/built-in.ts';
import { buildPot } from '../../../gulp/i18n/pot.ts';
import { checked, cleanTheme, SUPPORTS, withField } from '../../support/checks.ts';
import { buildAssets, CONFIG } from '../../support/pipelines.ts';

const config = (more = {}, name = 'Blue Heron') => ({
	[CONFIG]: { theme: { name }, check: { profile: 'client' }, ...more },
});

/** The findings of one rule, as `file:line`. */
async function placesOf(rule, files, before = undefined) {
	const { found } = await checked(cleanTheme({ ...config(), ...files }), before);
	return found.filter((line) => line.endsWith(` ${rule}`)).map((line) => line.split(' ')[0]);
}

test.for([
	['Link', 'function wp_rig() {}'],
	['Get', 'function wp_rig_header() {}'],
	['Walker', 'class WP_Rig {}'],
	['Generator', 'interface WP_Rig {}'],
])('a theme named %s cannot declare "%s"', async ([name, code]) => {
	const files = { 'inc/a.php': `<?php\n${code}` };
	const { messages, found } = await checked(cleanTheme({ ...files, ...config({}, name) }));
	expect(found).toEqual(['inc/a.php:2 taken-name']);
	expect(messages).toMatch(/^error .*Once renamed/m);
	expect(await placesOf('taken-name', files)).toEqual([]);
});

test('a name of PHP or WordPress is an error wherever it loads, unless a test guards it', async () => {
	const places = await placesOf('taken-name', {
		'functions.php': `${SUPPORTS}defined( 'ABSPATH' ) || exit;
			function Get_Sidebar() {}
			if ( is_admin() ) { require __DIR__ . '/inc/admin.php'; function dbDelta_x() {} function wp_mail() {} }
			if ( ! function_exists( 'wp_body_open' ) ) { function wp_body_open() {} }
			if ( ! function_exists( 'str_contains' ) ) require __DIR__ . '/inc/polyfill.php';
			if ( version_compare( $wp_version, '6.1', '<' ) ) require __DIR__ . '/inc/old.php';
			class Heron { function link() {} }`,
		'inc/admin.php': '<?php\nfunction add_meta_box() {}',
		'inc/polyfill.php': '<?php\nfunction str_contains() {}',
		'inc/old.php': '<?php\nfunction wp_get_theme() {}',
		'inc/spaced.php': '<?php\nnamespace Heron; function link() {} class Walker {}',
		'page-a.php': "<?php\nif ( class_exists( 'WP_Query' ) ) return;\nclass WP_Query {}\nfunction the_title() {}",
		'stubs.php': '<?php\nfunction add_action() {}',
	});
	expect(places).toEqual(['functions.php:3', 'functions.php:4', 'inc/admin.php:2', 'page-a.php:4']);
});

test('a post type or taxonomy that the rename makes too long is an error, however its name gets there', async () => {
	const files = {
		'inc/a.php': `<?php namespace A;
			register_post_type( 'wp_rig_case_study' );
			register_post_type( 'wp_rig_portfolio' );
			class B { const TYPE = 'wp_rig_team_member'; function add() { \\register_post_type( self::TYPE ); } }
			function add( $name ) { register_taxonomy( object_type: 'post', taxonomy: "wp_rig_$name" ); }
			add( 'short' );
			add( 'twenty_two_characters_' );
			foreach ( [ 'wp_rig_a', 'wp_rig_testimonial' ] as $type ) register_post_type( $type );
			register_post_type( substr( 'wp_rig_testimonial', 0, 20 ) ); $other->register_post_type( 'wp_rig_testimonial' );`,
	};
	expect(await placesOf('long-name', files)).toEqual([2, 4, 7, 8].map((line) => `inc/a.php:${line}`));
	expect(await placesOf('long-name', { ...files, ...config({}, 'Wren') })).toEqual([]);
});

const conflict = (ours, theirs, end = '\n') =>
	['', `${'<'.repeat(7)} HEAD`, ours, '='.repeat(7), theirs, `${'>'.repeat(7)} main`, ''].join(end);

test('a merge conflict is an error in any text that ships, where all three markers stand together', async () => {
	const broken = {
		'a.php': conflict('<p>a</p>', '<p>b</p>'),
		'assets/static/a.svg': conflict('a', `b\n${'|'.repeat(7)} base\nc`, '\r\n'),
		LICENSE: Buffer.from(`\ufeff${conflict('a', 'b')}`, 'utf16le'),
		'parts/a.html': conflict('', ''),
	};
	const sound = {
		'a.md': `Title\n${'='.repeat(7)}\n\`\`\`${conflict('a', 'b')}\`\`\``,
		'b.txt': `${'>'.repeat(7)} quoted\n${'='.repeat(7)}\n${'<'.repeat(7)} a\n${'>'.repeat(7)} b`,
	};
	const places = await placesOf('conflict-marker', { ...broken, ...sound }, buildAssets);
	expect(places).toEqual(
		Object.keys(broken)
			.sort()
			.map((file) => `${file}:2`),
	);
});

test.for([[[]], [['--prod']]])(
	'a conflict that was built into a sheet is found in its partial, with %j',
	async ([args]) => {
		const project = cleanTheme({
			'assets/css/src/a.css': '@import "_b.css";',
			'assets/css/src/_b.css': `${conflict('a{top:0}', 'a{top:1px}')}b{top:0}`,
		});
		const { code, output } = await project.run(['check', ...args]);
		expect(output).toMatch(/error +assets\/css\/src\/_b\.css:2:1 +A merge conflict/);
		expect(code).toBe(1);
	},
);

test("a parent's own file is not found through the active theme's folder", async () => {
	const files = {
		'a.js': '',
		'a.png': '',
		'inc/a.php': '<?php',
		'inc/b.php': `<?php
			wp_enqueue_script( 'a', get_stylesheet_directory_uri() . '/a.js' );
			define( 'BASE', trailingslashit( get_stylesheet_directory() ) );
			require BASE . 'inc/a.php';
			wp_enqueue_style( 'a', get_stylesheet_uri() ); wp_enqueue_style( 'b', get_stylesheet_directory_uri() . '/style.css' );
			require __DIR__ . '/a.php'; wp_enqueue_script( 'b', get_theme_file_uri( 'a.js' ) );
			?><img src="<?php echo esc_url( get_stylesheet_directory_uri() ); ?>/a.png">`,
		'inc/c.php': "<?php if ( file_exists( $a = get_stylesheet_directory() . '/inc/b.php' ) ) require $a;",
	};
	expect(await placesOf('child-theme-path', files)).toEqual([2, 4, 7].map((line) => `inc/b.php:${line}`));
	expect(await placesOf('child-theme-path', { ...files, 'style.css': withField('Template: base') })).toEqual([]);
});

test.for([
	[{}, 'note'],
	[{ edition: 2 }, 'warning'],
	[{ edition: 3 }, 'warning'],
	[{ edition: 2, profile: 'client' }, 'note'],
	[{ rules: { 'child-theme-path': true } }, 'warning'],
	[{ edition: 2, rules: { 'child-theme-path': false } }, undefined],
])('with the check settings %j, a rule of edition 2 for the directory gives: %s', async ([check, severity]) => {
	const project = cleanTheme({
		'a.php': "<?php require get_stylesheet_directory() . '/index.php';",
		...config({ check }),
	});
	const { diagnostics } = await checked(project);
	expect(diagnostics.find(({ rule }) => rule === 'child-theme-path')?.severity).toBe(severity);
});

test('a script module that the oldest WordPress allowed lacks is a warning at its import', async () => {
	const files = (oldest) => ({
		...config({ pipelines: { modules: { type: 'modules', src: 'src', dest: 'modules' } } }),
		'style.css': withField(`Requires at least: ${oldest}`),
		'src/a.js': "import '@wordpress/interactivity';\nimport '@wordpress/a11y';",
		'src/b.js': "window.a = () =>\nimport( '@wordpress/abilities' );",
		'a.php': "<?php wp_enqueue_script_module( 'a', $a, [\n[ 'id' => '@wordpress/a11y', 'import' => 'dynamic' ] ] );",
	});
	expect(await placesOf('script-handle', files('6.4'), buildAssets)).toEqual(['a.php:2', 'src/a.js:2', 'src/b.js:2']);
	expect(await placesOf('script-handle', files('6.7'), buildAssets)).toEqual(['src/b.js:2']);
});

const nested = (depth, end = '}') =>
	`{"version":3,"name":"a/b","settings":{"custom":\n${'{"a":'.repeat(depth)}1${end.repeat(depth)}}}`;

test.for([
	['empty', '', '1:1'],
	['only a comment', '// a\n', '[12]:1'],
	['5,000 deep', nested(5000), '2:2551'],
	['5,000 deep and never closed', nested(5000, ''), '2:2551'],
])('JSON that is %s is reported with its position', async ([, text, position]) => {
	const blocks = config({ pipelines: { mine: { type: 'blocks', src: 'src', dest: 'blocks' } } });
	const built = await cleanTheme({ ...blocks, 'src/a/block.json': text }).work(buildAssets);
	expect(built.messages).toMatch(new RegExp(`^error +src/a/block.json:${position} `));

	const project = cleanTheme({ ...config(), 'a/block.json': text, 'theme.json': text, 'acf-json/a.json': text });
	const { messages } = await checked(project, (run) => checkBuild(run, BUILT_IN));
	for (const start of ['error +a/block.json', 'error +theme.json', 'note +acf-json/a.json'])
		expect(messages).toMatch(new RegExp(`^${start}:${position} `, 'm'));
	if (text.length > 100) expect((await project.work(buildPot)).messages).toMatch(/^error +theme.json:2:2551 /m);
});

test('a block.json that ships as it is must be strict JSON, and brackets in a string are no depth', async () => {
	const found = await placesOf('block-json', {
		'a/block.json': '{\n"name": "a/a",\n}',
		'b/block.json': '/* a */ {}',
		'c/block.json': '[]',
		'd/block.json': { name: 'a/d', title: `//"${'['.repeat(600)}` },
		'e/block.json': nested(510),
	});
	expect(found).toEqual(['a/block.json:3', 'b/block.json:1', 'c/block.json:1']);
});

test('JSON that a script imports and that is too deep for the bundler is an error with its position', async () => {
	const project = cleanTheme({
		'assets/js/src/a.js': 'import a from "./a.json"; f(a);',
		'assets/js/src/a.json': nested(5000, ''),
	});
	expect((await project.work(buildAssets)).messages).toMatch(/^error +assets\/js\/src\/a\.json:2:2551 /);
});
