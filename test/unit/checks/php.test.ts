import { describe, expect, test } from 'vitest';
import { checked, cleanTheme, foundIn, HEADER, SUPPORTS } from '../../support/checks.ts';

/** Puts each snippet on a line of its own, and expects the rule on every line of the first list and none of the second. */
async function expectRule(rule, faulty, fine, files = {}) {
	const code = ['<?php', ...faulty, ...fine].join('\n');
	const expected = faulty.map((_, index) => `inc/a.php:${index + 2} ${rule}`);
	expect(await foundIn({ 'inc/a.php': code, ...files })).toEqual(expected.sort());
}

test('functions that a theme may not call are found, and their look-alikes are not', () =>
	expectRule(
		'forbidden-function',
		["eval( '1;' );", '@\\EXEC( $a );', '$a = `ls`;', "array_map( 'base64_decode', $a );", 'if ( ini_set( 1 ) ) {}'],
		[
			'$pdo->exec( $a ); Shell::system(); curl_exec( $a );',
			"// eval( $a );\necho 'the system( is ) down';",
			'A\\exec();',
		],
	));

test("a namespace's own function may have a forbidden name", async () => {
	const code = '<?php namespace A; use function B\\exec; function system() {} system(); exec();\npopen();';
	expect(await foundIn({ 'inc/a.php': code })).toEqual(['inc/a.php:2 forbidden-function']);
});

test('the work of plugins is found', () =>
	expectRule(
		'plugin-territory',
		[
			"register_post_type( 'book' );",
			"add_shortcode( 'a', 'b' );",
			"add_filter( 'upload_mimes', 'a' );",
			"remove_action( 'wp_head', 'wp_generator' );",
			"remove_filter( 'template_redirect', 'redirect_canonical' );",
			"wp_add_inline_script( 'a', 'wp.blocks.registerBlockType( a )' );",
		],
		["register_block_style( 'a' ); remove_action( 'wp_head', 'print_emoji_detection_script' ); // add_role()"],
	));

test('old constants are found', () =>
	expectRule(
		'old-constant',
		['echo TEMPLATEPATH;', "define( 'HEADER_IMAGE', 1 );"],
		["echo MY_HEADER_IMAGE, A::BACKGROUND_COLOR, 'TEMPLATEPATH';"],
	));

test('addresses that are printed unescaped are found', () =>
	expectRule(
		'escaping',
		['echo home_url();', "print '<a href=' . get_template_directory_uri();", '?><?= home_url() ?><?php'],
		["echo esc_url( home_url( '/' ) ); $a = home_url();"],
	));

test('Customizer settings with no sanitiser are found', () =>
	expectRule(
		'customizer-sanitize',
		[
			"$wp_customize->add_setting( 'a' );",
			"$wp_customize->add_setting( 'a', [ 'default' => 'sanitize_callback' ] );",
			"$this->manager->add_setting( 'a', array( 'sanitize_callback' => '' ) );",
		],
		[
			"$wp_customize->add_setting( 'a', [ 'default' => ');', 'sanitize_callback' => fn ( $a ) => $a ] );",
			"$wp_customize->add_setting( 'a', $args ); $wp_customize->add_setting( 'a', [ ...$shared ] );",
			"$wp_customize->add_setting( new Setting() ); $page->add_setting( 'a' );",
		],
	));

test('menus with no location are found', () =>
	expectRule(
		'nav-menu',
		['wp_nav_menu();', "wp_nav_menu( [ 'menu' => 'Main' ] );", "add_theme_support( 'menus' );"],
		["wp_nav_menu( [ 'theme_location' => $a ] ); wp_nav_menu( $args ); wp_nav_menu( 'theme_location=a' );"],
	));

test('gettext calls with a wrong, missing or computed domain are found', () =>
	expectRule(
		'text-domain',
		[
			"__( 'a', 'other' );",
			"esc_html_e( 'a' );",
			"_x( 'a', 'wp-rig' );",
			"_nx( 'a', 'b', 1, 'c', $domain );",
			"load_theme_textdomain( 'other' );",
		],
		[
			"__( 'a', 'wp-rig' ); _n( 'a', 'b', 1, 'wp-rig' ); _x( domain: 'wp-rig', text: 'a', context: 'b' );",
			"__( 'a', 'default' ); __( $text, $domain ); __( ...$args ); $a->__( 'a' );",
		],
		{ 'woocommerce/cart.php': "<?php _e( 'Cart', 'woocommerce' );", 'style.css': HEADER.replace('7.4', '8.0') },
	));

test('a path that is not in the zip is found, however it is put together', () =>
	expectRule(
		'missing-file',
		[
			"wp_enqueue_style( 'a', get_template_directory_uri() . '/gone.css?v=1' );",
			"get_theme_file_uri( 'img/Logo.svg' );",
			"$a = '<img src=\"' . esc_url( get_stylesheet_directory_uri() ) . '/img/' . 'gone.png\" alt=\"' . $alt;",
			'?><img src="<?php echo esc_url( get_template_directory_uri() ); ?>/gone.png"><?php',
			"require __DIR__ . '/gone.php';",
			"$a = trailingslashit( get_template_directory() ) . 'gone.json';",
			"add_editor_style( 'gone.css' );",
		],
		[
			"get_theme_file_uri( '/img/logo.svg' ); get_theme_file_uri( 'img/wp-rig-hero.svg' ); __DIR__ . '/../index.php';",
			"get_template_directory() . '/languages'; get_template_directory_uri() . '/a.min' . $suffix;",
			'get_template_directory_uri() . "/img/{$name}.svg"; add_editor_style( \'https://example.test/a.css\' );',
			"if ( file_exists( __DIR__ . '/local.php' ) ) { require __DIR__ . '/local.php'; }",
			"$file = get_theme_file_path( 'maybe.php' ); if ( is_readable( $file ) ) { require $file; }",
			'?><img src="<?php echo esc_url( get_template_directory_uri() ); ?>/img/logo.svg"><?php',
		],
		{ 'img/logo.svg': '<svg/>', 'img/wp-rig-hero.svg': '<svg/>' },
	));

test('a file that functions.php always requires is an error when it is left out, and the hint says why', async () => {
	const { diagnostics } = await checked(
		cleanTheme({
			'config/config.json': { export: { exclude: ['inc/debug.php'] } },
			'functions.php': `${SUPPORTS}require get_template_directory() . '/inc/debug.php';`,
			'inc/debug.php': '<?php',
		}),
	);
	expect(diagnostics).toMatchObject([
		{ severity: 'error', rule: 'missing-include', line: 2, hint: expect.stringContaining('export.exclude') },
	]);
});

test('the name of a development folder is found, and that of the release is not', () =>
	expectRule(
		'theme-folder',
		['?><img src="/wp-content/themes/old-name/a.png"><?php', "$a = 'http://site.test/app/themes/my-dev-folder/a.png';"],
		[
			"$a = '/wp-content/themes/blue-heron/a.png'; // themes/my-dev-folder/",
			"$a = 'https://wordpress.org/themes/my-dev-folder/'; $b = 'prism/themes/dark/'; $c = \"/wp-content/themes/$d/\";",
		],
	));

describe('PHP that would not run', () => {
	test('is an error at its line, with no PHP on the machine', async () => {
		const project = cleanTheme({ 'inc/a.php': '<?php\n\necho 1 2;', 'inc/b.php': '<?php\nbreak;' });
		const { found, diagnostics } = await checked(project, undefined, { PATH: '' });
		expect(found).toEqual(['inc/a.php:3 php-syntax', 'inc/b.php:2 php-syntax']);
		expect(diagnostics.map(({ severity }) => severity)).toEqual(['error', 'error']);
	});

	test('can be vouched for in check.acceptPhp', async () => {
		const config = { check: { acceptPhp: ['inc/*.php'] } };
		expect(await foundIn({ 'config/config.json': config, 'inc/b.php': '<?php break;' })).toEqual([]);
	});

	test('does not make the rest of the theme look incomplete', async () => {
		expect(await foundIn({ 'functions.php': `${SUPPORTS}}` })).toEqual(['functions.php:2 php-syntax']);
	});
});

test("others' code is held to parse, and not to the rules for themes", async () => {
	const files = { 'inc/vendor/a.php': "<?php base64_decode( __( 'a', 'lib' ) );", 'inc/vendor/b.php': '<?php break;' };
	expect(await foundIn(files)).toEqual(['inc/vendor/b.php:1 php-syntax']);
});

test('a finding after a dev-only block points at the line and column of the source', async () => {
	const block = '// @dev-only:start\nexec( 1 );\n// @dev-only:end\n';
	const code = `<?php\n${block}\texec( 2 );\n${block}wp_rig(); exec( 3 );\n`;
	const { diagnostics } = await checked(cleanTheme({ 'inc/a.php': code }));
	expect(diagnostics.map(({ line, column }) => [line, column])).toEqual([
		[5, 2],
		[9, 11],
	]);
});

test('a byte-order mark that a release plugin puts into PHP is found', async () => {
	const plugin = `module.exports = () => new (require('node:stream').Transform)({ objectMode: true,
		transform: (file, _, done) => done(null, Object.assign(file, { contents: Buffer.from('\\uFEFF' + file.contents) })) });`;
	const config = { theme: { name: 'Blue Heron' }, export: { plugins: [{ use: './mark.cjs', files: ['inc/*.php'] }] } };
	const files = { 'config/config.json': config, 'mark.cjs': plugin, 'inc/a.php': '<?php echo 1;' };
	expect(await foundIn(files)).toEqual([expect.stringMatching(/^inc\/a\.php.* byte-order-mark$/)]);
});
