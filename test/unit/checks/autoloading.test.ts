import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { checked, cleanTheme, foundIn, SUPPORTS } from '../../support/checks.ts';
import { REPOSITORY } from '../../support/project.ts';

const STARTER = { 'inc/autoload.php': readFileSync(path.join(REPOSITORY, 'theme/inc/autoload.php')) };

/** The shape of WP Rig's: a named function, the namespace in a string, and Composer first where it is there. */
const namedLoader = (prefix) => `${SUPPORTS}if ( is_file( __DIR__ . '/vendor/autoload.php' ) ) {
	require __DIR__ . '/vendor/autoload.php';
} else {
	function load_class( $name ) {
		$root = '${prefix}';
		if ( 0 === strpos( $name, $root . '\\\\' ) ) {
			require get_template_directory() . '/inc' . str_replace( '\\\\', '/', substr( $name, strlen( $root ) ) ) . '.php';
		}
	}
	spl_autoload_register( 'load_class' );
}`;

const MENU = { 'inc/Nav/Menu.php': '<?php namespace WP_Rig\\WP_Rig\\Nav; class Menu {}' };
const using = (code) => ({ 'page.php': `<?php namespace WP_Rig\\WP_Rig;\n${code}` });
const messagesIn = async (files) => (await checked(cleanTheme(files))).messages;

describe.each([
	["the starter's autoloader", STARTER],
	["WP Rig's autoloader", { 'functions.php': namedLoader('WP_Rig\\WP_Rig') }],
])('with %s', (_, loader) => {
	test('classes that are in their place, or that need not load, pass', async () => {
		const code = `use WP_Rig\\WP_Rig\\Nav\\{Menu as M}; use WP_Query; new M(); Nav\\Menu::a(); new WP_Query(); new \\A\\B();
			Gone::class; $a instanceof Gone; if ( class_exists( Maybe::class ) ) { new Maybe(); } class Own {} new Own();`;
		expect(await foundIn({ ...loader, ...MENU, ...using(code) })).toEqual([]);
	});

	test.each([
		[
			{ 'inc/nav/Menu.php': MENU['inc/Nav/Menu.php'] },
			'it is in inc/nav/Menu.php, and the autoloader looks for inc/Nav/Menu.php',
		],
		[{ 'inc/Nav/Menu.php': '<?php namespace WP_Rig\\Nav; class Menu {}' }, 'inc/Nav/Menu.php does not declare it'],
		[{}, 'the autoloader looks for inc/Nav/Menu.php, which is not in the zip'],
	])('a class that is not where it looks is an error: %j', async (files, reason) => {
		expect(await messagesIn({ ...loader, ...files, ...using('class A extends Nav\\Menu {}') })).toContain(
			`error  page.php:2:17  The class Blue_Heron\\Blue_Heron\\Nav\\Menu will not load: ${reason}.`,
		);
	});
});

test('an autoloader whose prefix escaped the renaming is caught', async () => {
	const files = { 'functions.php': namedLoader('Old\\Name'), ...MENU, ...using('new Nav\\Menu();') };
	expect(await messagesIn(files)).toContain('no autoloader serves its namespace');
});

test('a class of WordPress that is used without an import is caught, with a hint', async () => {
	expect(await messagesIn({ ...STARTER, ...using('new WP_Query();') })).toContain('write \\WP_Query');
});

test.each([
	['by hand', "require __DIR__ . '/lib/class-menu.php';"],
	['in a loop', "foreach ( glob( __DIR__ . '/lib/*' ) as $file ) { require $file; }"],
	['by an autoloader of another kind', 'spl_autoload_register( fn ( $name ) => require locate( $name ) );'],
])('a class that is loaded %s may be anywhere', async (_, code) => {
	const files = { ...STARTER, 'functions.php': SUPPORTS + code, 'lib/class-menu.php': MENU['inc/Nav/Menu.php'] };
	expect(await foundIn({ ...files, ...using('new Nav\\Menu();') })).toEqual([]);
});

describe("with Composer's autoloader", () => {
	const composer = ({ classMap = '', real = '' } = {}) => ({
		'functions.php': namedLoader('WP_Rig\\WP_Rig'),
		'composer.json': {},
		'vendor/autoload.php': '<?php',
		'vendor/composer/autoload_real.php': `<?php ${real}`,
		'vendor/composer/autoload_static.php': String.raw`<?php
class ComposerStaticInit
{
    public static $prefixLengthsPsr4 = array (
        'W' => 
        array (
            'WP_Rig\\WP_Rig\\' => 14,
        ),
    );

    public static $prefixDirsPsr4 = array (
        'WP_Rig\\WP_Rig\\' => 
        array (
            0 => __DIR__ . '/../..' . '/src',
        ),
    );

    public static $classMap = array (
        'Acme\\Tool' => __DIR__ . '/..' . '/acme/tool/Tool.php',
${classMap}    );
}
`,
		'vendor/acme/tool/Tool.php': '<?php a template, not PHP: eval( $a );',
		...using('new Nav\\Menu(); new \\Acme\\Tool();'),
	});
	const IN_SRC = { 'src/Nav/Menu.php': MENU['inc/Nav/Menu.php'] };

	test('renamed classes are found by its tables, and its packages are not judged', async () => {
		expect(await foundIn({ ...composer(), ...IN_SRC })).toEqual([]);
	});

	test('a class in its map may be anywhere', async () => {
		const classMap =
			String.raw`        'WP_Rig\\WP_Rig\\Nav\\Menu' => __DIR__ . '/../..' . '/inc/Nav/Menu.php',` + '\n';
		expect(await foundIn({ ...composer({ classMap }), ...MENU })).toEqual([]);
	});

	test('a class that only the autoloader for sites without Composer would find is an error', async () => {
		const messages = await messagesIn({ ...composer(), ...MENU, 'src/Other.php': '<?php' });
		expect(messages).toMatch(
			/it is in inc\/Nav\/Menu\.php, and the autoloader looks for src\/Nav\/Menu\.php.*composer dump-autoload/s,
		);
	});

	test('a class that is missing from an authoritative map is an error', async () => {
		const real = '$loader->setClassMapAuthoritative(true);';
		expect(await foundIn({ ...composer({ real }), ...IN_SRC })).toEqual(['page.php:2 autoload']);
	});
});
