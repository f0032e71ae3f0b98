import { expect, test } from 'vitest';
import { mentions, namedPaths, possiblePaths } from '../../../gulp/parsers/php/loads/named-files.ts';

test('a path counts as read where it is used, not where it is listed, tested, written or a comment', () => {
	const php = String.raw`it's <?php // 'no/a.txt' isn't
		$a = "{$dir}/yes/1.json"; $b = get_theme_file_path( 'yes/2.json' ); include 'yes/3.php';
		if ( file_exists( get_template_directory() . '/no/b.txt' ) && load( "$dir/yes/4.txt" ) ) {}
		$skip = array( 'no/c.txt', 'no/d.txt' ); $skip = [ 'no/e.txt' ]; file_put_contents( $dir . '/no/f.txt', 1 );
		if ( $name === 'no/g.txt' ) read( $up['basedir'] . '/no/h.txt' ); ?> Don't <?php read( 'yes/5.txt' );`;
	expect(namedPaths(php)).toEqual([
		['/yes/1.json', 2],
		['yes/2.json', 2],
		['yes/3.php', 2],
		['/yes/4.txt', 3],
		['yes/5.txt', 5],
	]);
});

test.each([
	[`define( 'A', 'a.json' ); class B { const C = 'b.json'; public $d = 'c.json'; }`, 'a.json b.json c.json'],
	[`$f = $dark ? 'a.json' : $given ?? 'b.json'; read( file: 'c.json' );`, 'a.json b.json c.json'],
	[
		`$f = match ( $a ) { 'no.json' => 'a.json' }; $g = [ 'no.txt' => 'b.json', __DIR__ . '/c.json' ];`,
		'a.json b.json /c.json',
	],
	[`file_put_contents( $to . '/no.txt', file_get_contents( 'a.txt' ) );`, 'a.txt'],
	[`require ABSPATH . 'wp-admin/' . 'no.php'; $a['no.txt'] = sprintf( '%s/a.txt', $dir );`, '/a.txt'],
	[`$a = <<<A\nit's read( 'no.txt' )\nA;\nread( 'a.txt' );`, 'a.txt'],
	[`if ( { read( 'a.txt' ); // read( 'no.txt' );`, 'a.txt'],
])('%s reads %s', (php, expected) => {
	const names = namedPaths(`<?php ${php}`).map(([name]) => name);
	expect(names.join(' ')).toBe(expected);
	expect(possiblePaths(php)).toEqual(expect.arrayContaining(names));
});

test.each([
	[`\\register_block_type( $a );`, true],
	[`array_map( 'register_block_type', $a );`, true],
	[`$a = "{$b} register_block_type";`, true],
	[`if ( { register_block_type( $a );`, true],
	[`$a = 1; // register_block_type( $a );`, false],
	[`if ( { /* register_block_type( $a ); */`, false],
	[`?> register_block_type( $a )`, false],
])('whether %s mentions a function is %s', (php, expected) =>
	expect(mentions(`<?php ${php}`, 'register_block_type')).toBe(expected),
);
