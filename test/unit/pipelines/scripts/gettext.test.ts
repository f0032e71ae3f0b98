import { expect, test } from 'vitest';
import { withoutSignature } from '../../../../gulp/engine/signature.ts';
import { execute } from '../../../support/project.ts';
import { needs } from '../../../support/requires.ts';
import { built } from './built.ts';

const SOURCES = {
	'imported.ts': `/*! Menu 1.0, MIT */
		import { __ as translate, _n, sprintf } from '@wordpress/i18n';
		import { first } from './_first';
		import { second } from './_second';
		window.result = [
			// translators: %s is a name,
			// such as Ada.
			sprintf(
				translate( 'Hi %s', 'wp-rig' ), 'you' ),
			_n( 'One', 'Many', 2, 'wp-rig', ), first( true ), second(),
		];`,
	'_first.js': `/** @license GPL-2.0 */
		const { __ } = wp.i18n;
		export const first = ( isOpen ) => isOpen ? __( 'Close', 'wp-rig' ) : /* Translators: a verb */ __( 'Open', 'wp-rig' );`,
	'_second.js': "const { __ } = wp.i18n; export const second = () => __( 'Second', 'wp-rig' );",
	'classic.js': `( function ( _x ) {
			const aLongName = window.count;
			window.result = [ _x( 'Post', 'noun', 'wp-rig' ), ( ( { _nx } ) => _nx( 'A', 'B', aLongName, 'c', 'wp-rig' ) )( wp.i18n ) ];
			window.half = function ( aParameter ) {
				/*
				 * translators: a number.
				 */
				return aParameter / _x( '2', 'divisor', 'wp-rig' );
			};
		} )( wp.i18n._x );`,
};

test('production scripts keep each gettext call whole, under its name, after its note', async () => {
	const project = await built(SOURCES, ['--prod']);
	const [imported, classic] = ['imported.min.js', 'classic.min.js'].map(project.output);
	expect(imported).toMatch(/\/\* translators: %s is a name, such as Ada\. \*\/\(0,\w+\.__\)\("Hi %s","wp-rig"\)/);
	expect(imported).toMatch(/\(0,\w+\._n\)\("One","Many",2,"wp-rig"\)/);
	expect(imported).toContain('?__("Close","wp-rig"): /* Translators: a verb */__("Open","wp-rig")');
	expect(imported).toContain('=>__("Second","wp-rig")');
	expect(classic).toContain('[_x("Post","noun","wp-rig")');
	expect(classic).toContain('_nx("A","B",');
	expect(classic).toContain('/ /* translators: a number. */_x("2","divisor","wp-rig")');
	expect(imported + classic).not.toMatch(/eval|themewright-call|aParameter|isOpen/);
	expect(imported).toContain('/*! Menu 1.0, MIT */');
	expect(imported).toContain('@license GPL-2.0');

	const all = (...given) => given.join('|');
	const wp = { i18n: { __: all, _n: all, _nx: all, _x: (text) => text, sprintf: (text) => text } };
	expect(project.evaluate('imported.min.js', { wp }).result).toEqual([
		'Hi %s|wp-rig',
		'One|Many|2|wp-rig',
		'Close|wp-rig',
		'Second|wp-rig',
	]);
	expect(project.evaluate('classic.min.js', { wp }).half(8)).toBe(4);
});

test('xgettext finds the strings and notes of a minified classic script', async (context) => {
	needs(context, 'gettext');
	const project = await built({ 'classic.js': SOURCES['classic.js'] }, ['--prod']);
	const args = ['-k_x:1,2c', '-k_nx:1,2,4c', '-ctranslators', '-o-', project.path('assets/js/classic.min.js')];
	const { output } = await execute('xgettext', args);
	expect(output).toContain('msgctxt "noun"\nmsgid "Post"');
	expect(output).toContain('msgid "A"\nmsgid_plural "B"');
	expect(output).toMatch(/#\. translators: a number\.\n#: .*\nmsgctxt "divisor"/);
});

test('a script with no note, which is parsed only once, is minified as one with a note is', async () => {
	const script = (note) => `const { __, _n } = wp.i18n;
		window.a = ${note}__( 'First', 'wp-rig' );
		window.b = ( x ) => x ? __( 'Yes' ) : __( \`No\`, 'wp-rig', );
		window.c = _n( 'One ' + 'thing', __( 'Inner', 'wp-rig' ), window.n, ...window.rest );`;
	const project = await built({ 'with.js': script('/* translators: x */'), 'without.js': script('') }, ['--prod']);
	const [noted, plain] = ['with.min.js', 'without.min.js'].map((name) => withoutSignature(project.output(name)));
	expect(noted).toContain(' /* translators: x */');
	expect(plain).toBe(noted.replace(' /* translators: x */', ''));
});
