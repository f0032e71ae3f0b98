import { expect, test, vi } from 'vitest';
import { parse } from '../../../../gulp/parsers/php/parse.ts';
import { coreUseOf, findCoreSheets } from '../../../../gulp/pipelines/styles/rtl/core-sheets.ts';
import { makeProject } from '../../../support/project.ts';

vi.mock('../../../../gulp/parsers/php/parse.ts', { spy: true });

const SHEETS = ['css/a', 'css/b', 'css/blocks/c', 'css/blocks/deep/d', 'old/a'];

async function sheetsFoundIn(project) {
	const { result } = await project.work(findCoreSheets);
	return SHEETS.filter((sheet) => coreUseOf(result, `${sheet}.min.css`)).join(' ');
}

const themeWith = (...files) =>
	makeProject(Object.fromEntries(files.map((code, index) => [`inc/${index}.php`, `<?php ${code}`])));

test.each([
	['a comment', '', `// add_editor_style( 'css/a.min.css' );\n/* add_editor_style( 'css/b.min.css' ); */`],
	['a string', '', `echo "add_editor_style( 'css/a.min.css' );";`],
	['a heredoc', '', `echo <<<A\nadd_editor_style( 'css/a.min.css' );\nA;\n?> add_editor_style( 'css/b.min.css' );`],
	['a method of that name', '', `$a->add_editor_style( 'css/a.min.css' ); A::add_editor_style( 'css/b.min.css' );`],
	[
		'a namespaced function of that name',
		'css/b',
		`namespace A; add_editor_style( 'css/a.min.css' ); \\add_editor_style( 'css/b.min.css' );`,
		'namespace A; function add_editor_style( $a ) {}',
	],
	["WordPress's function in a namespace", 'css/a', `namespace A; Add_Editor_Style( stylesheet: './css/a.min.css' );`],
	['an imported function', 'css/a', `use function add_editor_style as add; add( 'css/a.min.css' );`],
	['a constant', 'css/a', `define( 'MY_EDITOR_CSS', 'css/a.min.css' ); add_editor_style( MY_EDITOR_CSS );`],
	[
		'constants of other files',
		'css/a',
		'add_editor_style( MY_EDITOR_CSS );',
		`define( 'MY_EDITOR_CSS', MY_CSS . 'a.min.css' );`,
		`const MY_CSS = 'css/';`,
	],
	[
		'an inherited class constant',
		'css/b',
		'use A\\Child; add_editor_style( Child::SHEET );',
		'namespace A; class Child extends Base {}',
		`namespace A; class Base { const SHEET = 'css/b.min.css'; }`,
	],
	[
		'a property that a constructor sets',
		'css/a',
		'class E { function __construct( $s ) { $this->s = $s; } function f() { add_editor_style( $this->s ); } }',
		`new E( 'css/a.min.css' ); $other = 'css/b.min.css';`,
	],
	[
		'an array',
		'css/a css/b',
		`$all = [ 'css/a.min.css', fonts_url() ]; $all[] = 'css/b.min.css'; add_editor_style( $all );`,
	],
	['a variable that is set again', 'css/b', `$a = 'css/a.min.css'; $a = 'css/b.min.css'; add_editor_style( $a );`],
	['a suffix', 'css/a', `$min = SCRIPT_DEBUG ? '' : '.min'; add_editor_style( "css/a$min.css?v=" . V );`],
	[
		'a function of another file',
		'css/a',
		`add_editor_style( asset( 'a' ) ); asset( 'b' );`,
		'function asset( $n ) { return get_theme_file_uri( "css/$n.min.css" ); }',
	],
	['a wrapper', 'css/b', 'function editor( $n ) { add_editor_style( "css/$n.min.css" ); }', `editor( 'b' );`],
	["a parent theme's function", 'css/a', `add_editor_style( parent_asset( 'css/a.min.css' ) ); $b = 'css/b.min.css';`],
	["a parent theme's constant", 'css/a old/a', `add_editor_style( PARENT_CSS . 'a.min.css' );`],
	[
		'a font service',
		'',
		`add_editor_style( fonts_url() ); add_editor_style( 'https://a.test/css/a.min.css' ); $b = 'css/b.min.css';`,
	],
	['a global variable', 'css/a', `$s = 'css/a.min.css'; function f() { global $s; add_editor_style( $s ); }`],
	[
		"a block's path",
		'css/blocks/c',
		`wp_enqueue_block_style( 'core/a', [ 'src' => URI . '/old/a.min.css', 'path' => dirname( __DIR__ ) . "/css/blocks/$n.min.css" ] );`,
	],
	[
		"a block's path that is set later",
		'css/b',
		`$args = [ 'handle' => 'a' ]; $args['path'] = get_theme_file_path( B ); wp_enqueue_block_style( 'core/a', $args );`,
		`const B = 'css/b.min.css';`,
	],
	[
		'a folder that is listed',
		'css/blocks/c',
		`foreach ( glob( get_theme_file_path( 'css/blocks/*.css' ) ) as $path ) wp_enqueue_block_style( 'a/b', [ 'path' => $path ] );`,
	],
	[
		'a function that picks the RTL stylesheet itself',
		'',
		`add_editor_style( pick( 'css/a.min.css' ) );`,
		`function pick( $f ) { return is_rtl() ? str_replace( '.min', '-rtl.min', $f ) : $f; }`,
	],
	[
		'PHP that does not parse',
		'css/a',
		`if ( { add_editor_style( 'css/a.min.css' ); // add_editor_style( 'css/b.min.css' );`,
	],
])('%s gives WordPress the sheets "%s"', async (_name, expected, ...files) =>
	expect(await sheetsFoundIn(themeWith(...files))).toBe(expected),
);

test('only the files that a call draws on are parsed, each once, and an edit to any file is seen', async () => {
	const project = themeWith('add_editor_style( SHEET );', `const SHEET = 'css/a.min.css';`, 'echo 1;');
	const parsed = async () => (parse.mockClear(), [await sheetsFoundIn(project), parse.mock.calls.length]);
	expect(await parsed()).toEqual(['css/a', 2]);
	expect(await parsed()).toEqual(['css/a', 0]);
	project.write({ 'inc/1.php': `<?php const SHEET = 'css/b.min.css';` });
	expect(await parsed()).toEqual(['css/b', 1]);
	project.write({ 'inc/2.php': `<?php add_editor_style( 'old/a.min.css' );` });
	expect(await parsed()).toEqual(['css/b old/a', 1]);
});
