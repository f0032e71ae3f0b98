import { spawnSync } from 'node:child_process';
import { Engine } from 'php-parser';
import { expect, test } from 'vitest';
import { compileErrors } from '../../../gulp/parsers/php/compile-errors.ts';
import { needs } from '../../support/requires.ts';

const REJECTED = [
	[' <?php namespace A;', 'before the namespace'],
	['\uFEFF<?php namespace A;', 'byte-order mark'],
	["<?php defined( 'A' ) || exit; namespace A;", 'before the namespace'],
	['<?php namespace A; declare(strict_types=1);', 'strict_types'],
	['<?php function a() {} function A() {}', 'function A() is declared twice'],
	['<?php namespace A; use B\\C; use D\\C;', 'imported class C is declared twice'],
	['<?php class A { function b() {} function b() {} }', 'method b() is declared twice'],
	['<?php class A { public $b, $b; }', 'property $b is declared twice'],
	['<?php class A { const B = 1; const B = 2; }', 'constant B is declared twice'],
	['<?php function a( $b, $b ) {}', 'parameter $b is declared twice'],
	['<?php class A { abstract function b(); }', 'its class is not'],
	['<?php if ( $a ) { continue; }', 'no loop'],
	['<?php while ( $a ) { break 2; }', 'no loop'],
	['<?php while ( $a ) { $b = function () { break; }; }', 'no loop'],
	['<?php function a(): void { return null; }', 'void'],
	["<?php isset( get_option( 'a' ) );", 'isset()'],
	['<?php if ( a() = 1 ) {}', 'cannot be assigned'],
	['<?php $this = 1;', 'cannot be assigned'],
	['<?php $a ? 1 : $b ? 2 : 3;', 'parentheses'],
	['<?php $a ?: $b ? 2 : 3;', 'parentheses'],
	['<?php (unset) $a;', 'cast'],
];

const ACCEPTED = [
	'<?php /** A. */ declare(strict_types=1); namespace A; // b',
	'#!/usr/bin/env php\n<?php declare(strict_types=1); namespace A;',
	'<?php namespace A { function a() {} use X\\Y; } namespace B { function a() {} use Z\\Y; }',
	'<?php if ( $a ) { function a() {} } else { function a() {} }',
	'<?php use A\\B; use function A\\B; use const A\\{C, c};',
	'<?php class A { const B = 1, b = 2; public $b, $B; function b() {} }',
	'<?php abstract class A { abstract function b(); } trait C { abstract function d(); } interface E { function f(); }',
	'<?php foreach ( $a as $b ) : switch ( $b ) { case 1: continue 2; } endforeach;',
	'<?php function a(): void { $b = function () { return 1; }; return; }',
	'<?php isset( a()[0], a()->b, A::$b, $a->b()->c );',
	'<?php ( $a ? 1 : $b ) ? 2 : 3; $a ? 1 : ( $b ? 2 : 3 ); $a ?: $b ?: $c; $a ? $b ? 1 : 2 : 3;',
	'<?php $a = $b ? 1 : $c = $d ? 2 : 3; $a ? 1 : 2 and $b ? 3 : 4; ( $a ? 1 : 2 ) + 1 ? 3 : 4;',
];

const errorsIn = (code) =>
	compileErrors(new Engine({ parser: { version: '8.5', extractDoc: true } }).parseCode(code, 'a.php')).map(
		([, message]) => message,
	);

test.each(REJECTED)('%j does not compile', (code, reason) => {
	expect(errorsIn(code)).toEqual([expect.stringContaining(reason)]);
});

test.each(ACCEPTED)('%j compiles', (code) => expect(errorsIn(code)).toEqual([]));

test('real PHP agrees on every one of them', (context) => {
	needs(context, 'php');
	const compiles = (input) => spawnSync('php', ['-n', '-l'], { input }).status === 0;
	expect(REJECTED.map(([code]) => code).filter(compiles)).toEqual([]);
	expect(ACCEPTED.filter((code) => !compiles(code))).toEqual([]);
});
