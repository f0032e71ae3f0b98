import { describe, expect, test } from 'vitest';
import { languageOf } from '../../../../gulp/release/rename/languages.ts';
import { identifiersOf } from '../../../../gulp/release/rename/names.ts';
import { pairNames, sourceNames } from '../../../../gulp/release/rename/release-names.ts';
import { createRenamer } from '../../../../gulp/release/rename/renamer.ts';

function renamerFor(theme = {}, placeholders = {}, rules = {}) {
	const given = { name: 'Blue Heron', slug: 'blue-heron', author: 'Ann', ...theme };
	const release = { ...given, ...identifiersOf(given.slug, given) };
	return createRenamer({ placeholders: pairNames(sourceNames(placeholders, undefined), release), ...rules });
}

const rename = (file, text, theme?, placeholders?) => renamerFor(theme, placeholders).source(text, languageOf(file));

describe('which words change', () => {
	test.each([
		['WP Rig, by The WP Rig Contributors.', 'Blue Heron, by Ann.'],
		['wp-rig-nav _wp_rig_load WP_RIG_VERSION', 'blue-heron-nav _blue_heron_load BLUE_HERON_VERSION'],
		['getWpRigData wpRigText WP_Rig_Walker', 'getBlueHeronData blueHeronText Blue_Heron_Walker'],
		['WP_Rig\\WP_Rig\\A WP_Rig\\\\WP_Rig', 'Blue_Heron\\Blue_Heron\\A Blue_Heron\\\\Blue_Heron'],
		['a\\nWP Rig a%20wp-rig WP Rigのテーマ', 'a\\nBlue Heron a%20blue-heron Blue Heronのテーマ'],
		['wp-rig@2x.png WP%20Rig.png', 'blue-heron@2x.png Blue%20Heron.png'],
		['`https://a.test/wp-rig/${wpRig.page}/wp-rig`', '`https://a.test/wp-rig/${blueHeron.page}/wp-rig`'],
		['"https://a.test/$wp_rig_page" wp-rig', '"https://a.test/$blue_heron_page" blue-heron'],
	])('%s becomes %s', (text, renamed) => expect(rename('a.txt', text)).toBe(renamed));

	test.each([
		'wp-right wp_rigging WP_RIGHT WP Rigs wpRight WpRigid swp-rig wp-rigé my_themename _themenames',
		'https://example.test/wp-rig/docs "https:\\/\\/example.test\\/wp-rig" url(//cdn.test/wp-rig/a.png)',
		'wp-rig@example.test data:image/png;base64,AA+WpRig/AA',
	])('%s stays', (text) => expect(rename('a.txt', text)).toBe(text));

	test('a new name that holds the placeholder is never renamed again', () => {
		const theme = { name: 'WP Rig Pro', slug: 'wp-rig-pro' };
		expect(rename('a.txt', 'wp-rig wp-rig-pro wp-rig-profile wp_rig_pro_a WP Rig, WP Rig Pro', theme)).toBe(
			'wp-rig-pro wp-rig-pro wp-rig-pro-profile wp_rig_pro_a WP Rig Pro, WP Rig Pro',
		);
		expect(rename('a.txt', 'WP Rig', { name: 'wp_rig $& wp-rig' })).toBe('wp_rig $& wp-rig');
	});

	test("a parent theme's folder keeps its name", () => {
		const { value } = renamerFor({}, {}, { parent: 'wp-rig' });
		expect(value("Template: wp-rig ../wp-rig/a.css wp_get_theme( 'wp-rig' ) wp-rig")).toBe(
			"Template: wp-rig ../wp-rig/a.css wp_get_theme( 'wp-rig' ) blue-heron",
		);
	});
});

describe('a placeholder with several meanings', () => {
	test.each([
		['function _themename_setup() { _themename(); }', 'function blue_heron_setup() { blue_heron(); }'],
		["__( 'A', '_themename' ); f( '_themename-main' );", "__( 'A', 'blue-heron' ); f( 'blue-heron-main' );"],
		['namespace _themename; "$_themename";', 'namespace blue_heron; "$blue_heron";'],
		["add_action( 'init', '_themename_a' );", "add_action( 'init', 'blue_heron_a' );"],
		["wp_localize_script( '_themename', '_themename', $a );", "wp_localize_script( 'blue-heron', 'blue_heron', $a );"],
		['?><p class="_themename">', '?><p class="blue-heron">'],
	])('in PHP, %s becomes %s', (code, renamed) => expect(rename('a.php', `<?php ${code}`)).toBe(`<?php ${renamed}`));

	test('in a script it is an identifier in code and a slug in a string', () => {
		expect(rename('a.js', '_themename-1; $("#_themename-nav")')).toBe('blue_heron-1; $("#blue-heron-nav")');
	});

	test('configured names of one word are told apart by their context', () => {
		const code = "<?php namespace Acme; class Acme_A {} function acme_a() { ACME_B; acmeData( 'Acme', 'acme' ); }";
		expect(rename('a.php', code, {}, { name: 'Acme', slug: 'acme' })).toBe(
			"<?php namespace Blue_Heron; class Blue_Heron_A {} function blue_heron_a() { BLUE_HERON_B; blueHeronData( 'Blue Heron', 'blue-heron' ); }",
		);
	});

	test('the names of Underscores change, and no lone letter does', () => {
		expect(rename('a.php', "<?php _s_a( _S_VERSION, $s, S, is_s( '_s' ), $_SERVER );", {}, { slug: '_s' })).toBe(
			"<?php blue_heron_a( BLUE_HERON_VERSION, $s, S, is_s( 'blue-heron' ), $_SERVER );",
		);
	});
});

describe('free text', () => {
	test.each([
		['a.php', "Baker's", "<?php 'WP Rig'; // WP Rig", "<?php 'Baker\\'s'; // Baker's"],
		['a.php', 'A*', '<?php /* WP Rig/ */', '<?php /* A* / */'],
		['a.php', 'A?', '<?php // WP Rig> a', '<?php // A? > a'],
		['a.php', '<A>', "<?php '<b>WP Rig</b>' ?>WP Rig", "<?php '<b>&lt;A&gt;</b>' ?>&lt;A&gt;"],
		['a.php', '5%', "<?php printf( __( 'WP Rig' ), 'WP Rig' );", "<?php printf( __( '5%%' ), '5%' );"],
		[
			'a.php',
			"A'",
			'<?php wp_add_inline_script( $a, "f(\'WP Rig\')" );',
			"<?php wp_add_inline_script( $a, \"f('A\\\\'')\" );",
		],
		['a.php', '"', '<a <?php a() ?> title="<?= 1 ?> WP Rig">', '<a <?php a() ?> title="<?= 1 ?> &quot;">'],
		['a.html', '"--', '<!-- wp:a {"b":"WP Rig"} /-->', '<!-- wp:a {"b":"\\u0022\\u002d\\u002d"} /-->'],
		['a.html', "'</", "<script>f('WP Rig')</script>", "<script>f('\\'\\u003c/')</script>"],
		['a.html', "'", '<a onclick="f(\'WP Rig\')">', "<a onclick=\"f('\\'')\">"],
		[
			'a.svg',
			'A & B--',
			'<svg><!-- WP Rig --><title>WP Rig</title></svg>',
			'<svg><!-- A & B&#45;&#45; --><title>A &amp; B--</title></svg>',
		],
		['a.css', "A's", "a{content:'WP Rig';font-family:WP Rig}", "a{content:'A\\'s';font-family:A\\27 s}"],
		['a.css', 'A B', '[title=WP\\ Rig]{}', '[title=A\\20 B]{}'],
		['a.scss', '"', '// it\'s WP Rig\n$a: "WP Rig";', '// it\'s "\n$a: "\\"";'],
		[
			'a.tsx',
			'{"',
			'const a: B = <p title="WP Rig">WP Rig{"WP Rig"}</p>',
			'const a: B = <p title="&#123;&quot;">&#123;&quot;{"{\\""}</p>',
		],
		['a.po', '"', '# WP Rig\nmsgid "WP Rig"', '# "\nmsgid "\\""'],
	])('in %s, %s is written safely into %s', (file, name, text, renamed) => {
		expect(rename(file, text, { name })).toBe(renamed);
	});

	test.each([
		['a.php', "A'", '<?php\n`echo WP Rig`;', 'shell command'],
		['a.php', 'END;', "<?php <<<'END'\nWP Rig\nEND;", 'would end the string'],
		['a.yml', 'A: B', 'a: 1\nb: WP Rig', 'how this kind of file escapes'],
	])('in %s, %s is refused with the position where it cannot be made safe', (file, name, text, reason) => {
		expect(() => rename(file, text, { name })).toThrow(
			expect.objectContaining({
				diagnostics: [expect.objectContaining({ line: 2, message: expect.stringContaining(reason) })],
			}),
		);
	});

	test('a string has the same value in a catalogue as in the code', () => {
		expect(renamerFor({ name: '5% <A>' }).value('<b>WP Rig</b> %s')).toBe('<b>5%% &lt;A&gt;</b> %s');
	});

	test('a name that no file can have is refused in a path', () => {
		expect(() => renamerFor({ name: 'A/B' }).path('WP Rig.png')).toThrow('a file name cannot hold');
	});
});

test('a backslash before a new name does not become an escape', () => {
	const theme = { slug: 'ranger', PHPNamespace: 'Acme\\theme' };
	expect(rename('a.php', '<?php "WP_Rig\\WP_Rig\\wp_rig"; WP_Rig\\WP_Rig\\wp_rig();', theme)).toBe(
		'<?php "Acme\\\\theme\\\\ranger"; Acme\\theme\\ranger();',
	);
});

test('a slug that starts with a digit is escaped in selectors, and nowhere else', () => {
	const theme = { slug: '7seas', underscoreCase: 'seas' };
	expect(rename('a.css', '.wp-rig-a,.a-wp-rig{--wp-rig:url(wp-rig.png)}', theme)).toBe(
		'.\\37 seas-a,.a-7seas{--7seas:url(7seas.png)}',
	);
	expect(rename('a.js', "$('#wp-rig'); a = '.wp-rig'; b = 'wp-rig'", theme)).toBe(
		"$('#\\\\37 seas'); a = '.\\\\37 seas'; b = '7seas'",
	);
});
