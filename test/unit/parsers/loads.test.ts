import { Engine } from 'php-parser';
import { expect, test } from 'vitest';
import { loadsOf } from '../../../gulp/parsers/php/loads/loads.ts';
import { outlineOf } from '../../../gulp/parsers/php/loads/statements.ts';

function read(files) {
	const engine = new Engine({ parser: { version: '8.5' }, ast: { withPositions: true } });
	const outlines = Object.entries(files).map(([file, body]) => {
		const code = `<?php ${body.replaceAll('URI', 'get_template_directory_uri()')}`;
		return [file, JSON.parse(JSON.stringify(outlineOf(engine.parseCode(code, file), code)))];
	});
	return loadsOf(new Map(outlines));
}

/** Each path that is loaded, with `?` after one that may be absent and `!` after one that every request needs. */
const pathsOf = (files) =>
	[
		...new Set(
			read(typeof files === 'string' ? { 'inc/a.php': files } : files).loads.flatMap(({ paths, optional, always }) =>
				paths.map((path) => path + (optional ? '?' : always ? '!' : '')),
			),
		),
	].sort();

test('a load has its kind, its alternatives, its position, and that of the name', () => {
	const { loads } = read({
		'inc/a.php': `function js( $name ) {\n$s = SCRIPT_DEBUG ? '' : '.min';\nwp_enqueue_script( 'a', URL . "js/$name$s.js" ); }`,
		'inc/b.php': "define( 'URL', trailingslashit( URI ) );\njs( 'nav' );",
	});
	expect(loads).toMatchObject([
		{
			kind: 'script',
			paths: ['js/nav.js', 'js/nav.min.js'],
			file: 'inc/a.php',
			line: 3,
			namedAt: { file: 'inc/b.php', line: 2 },
		},
	]);
});

test.each([
	["require dirname( __DIR__ ) . '/a.php'; require dirname( __FILE__, 2 ) . '/b.php';", 'a.php b.php'],
	["require dirname( __DIR__, 2 ) . '/a.php'; require ABSPATH . 'b.php'; require 'wp-load.php';", ''],
	["require 'lib/a.php';", 'inc/lib/a.php'],
	[
		"namespace A; const D = __DIR__; class B { const F = D . '/x'; function c() { include self::F . '/a.php'; } }",
		'inc/x/a.php',
	],
	[
		"$a = URI; $a .= '/css'; $b = 'x'; $b = 'y'; wp_enqueue_style( 'a', src: sprintf( '%s/%s.css', $a, $b ) );",
		'css/y.css',
	],
	["$d = 'a'; $f = 'b'; if ( x() ) { $d = 'c'; $f = 'd'; } f( URI . \"/$d/$f.js\" );", 'a/b.js c/d.js'],
	["$d = X ? 'src' : 'dist'; $s = X ? '' : '.min'; f( URI . \"/$d/a$s.js\" );", 'dist/a.min.js src/a.js'],
	["foreach ( [ 'a' => 'x', 'b' => 'y' ] as $k => $v ) { f( URI . \"/$k/$v.js\" ); }", 'a/x.js b/y.js'],
	["function f( $d, $n = 'z' ) { return URI . \"/$d/$n.js\"; } f( 'a', 'x' ); f( 'b' );", 'a/x.js b/z.js'],
	[
		"function f( $n, $t ) { if ( 'css' === $t ) { g( URI . \"/$n.css\" ); } else { g( URI . \"/$n.js\" ); } } f( 'a', 'css' ); f( 'b', 'js' );",
		'a.css b.js',
	],
	["foreach ( [ 'a', 'b' ] as $n ) { if ( ! wanted( $n ) ) { continue; } f( URI . \"/$n.js\" ); }", 'a.js? b.js?'],
	['function f( $n, $t ) { switch ( $t ) { case 1: g( URI . "/$n.css" ); break; } } f( \'a\', 2 );', 'a.css?'],
	[
		'class A { function __construct( private $n ) {} function u() { return URI . "/$this->n.js"; } } class B extends A {} new B( \'a\' );',
		'a.js',
	],
	['class A { function get( $n ) { return URI . "/$n.js"; } } $query->get( \'a\' );', 'a.js?'],
	["$a = [ 'f' => 'a' ]; $a['f'] = 'b'; f( URI . \"/{$a['f']}.js\" );", 'b.js'],
	["$n = 'a'; [ $n ] = f(); $m = 'b'; global $m; f( URI . \"/$n/$m.js\" );", '*/*.js'],
	[
		"add_editor_style( [ 'a.css', 'https://a.test/b.css' ] ); get_template_part( 'p/c', f() );",
		'a.css p/c-*.php p/c.php',
	],
	["wp_enqueue_block_style( 'a', [ 'src' => URI . '/a.css' ] ); register_block_type( __DIR__ . '/b' );", 'a.css inc/b'],
	[
		"$f = '/a.js'; if ( file_exists( get_template_directory() . $f ) ) { wp_enqueue_script( 'a', URI . $f ); }",
		'a.js?',
	],
])('%s', (code, paths) => expect(pathsOf(code).join(' ')).toBe(paths));

test('only what no test stands before is loaded on every request', () => {
	const files = {
		'functions.php': `defined( 'ABSPATH' ) || exit;
			if ( version_compare( PHP_VERSION, '7.4', '<' ) ) { require 'old.php'; return; }
			$all = [ 'a' ]; if ( class_exists( 'Shop' ) ) { $all[] = 'shop'; }
			foreach ( $all as $name ) { require __DIR__ . "/$name.php"; }
			function load( $name ) { require __DIR__ . "/$name.php"; } load( 'b' ); is_admin() && load( 'admin' );
			function setup() { require 'c.php'; } add_action( 'init', 'setup' ); function unused() { require 'never.php'; }`,
		'a.php': "require 'd.php'; if ( ! f() ) { return; } require 'late.php';",
		'shop.php': "require 'cart.php';",
	};
	expect(pathsOf(files).join(' ')).toBe(
		'a.php! admin.php b.php! c.php! cart.php d.php! late.php never.php old.php shop.php',
	);
});

test('a file is behind the lowest test of the version on the ways to it, also where classes use each other', () => {
	const { php } = read({
		'functions.php': 'if ( PHP_VERSION_ID >= 80100 ) { new A(); new C(); } if ( PHP_VERSION_ID >= 70400 ) { new C(); }',
		'a.php': 'class A { function __construct() { new B(); } }',
		'b.php': 'class B { function __construct() { new A(); } }',
		'c.php': 'class C {}',
		'page.php': '',
	});
	expect(php).toEqual({ 'functions.php': 0, 'a.php': 80100, 'b.php': 80100, 'c.php': 70400, 'page.php': 0 });
});

test('code that calls itself, or has countless ways through it, comes to an end', () => {
	const forks = Array.from({ length: 60 }, (_, n) => `if ( f${n}() ) { $a .= '${n}'; $l[] = $a; }`).join('');
	const code = `function r( $n ) { return r( $n . 'x' ) . r( $n ); } f( URI . r( 'a' ) ); $a = ''; ${forks} f( URI . "/$a.js" ); f( URI . '/z.js' );`;
	expect(pathsOf(code)).toContain('z.js');
});
