import { expect, test } from 'vitest';
import { scriptStrings } from '../../../gulp/i18n/strings/scripts.ts';
import { extractFrom } from '../../support/translations.ts';

const textsIn = async (file, code) => (await scriptStrings(file, code, 'wp-rig')).map(({ text }) => text);

test('every way of calling a gettext function is found', async () => {
	const code = `
		import { __ as t } from '@wordpress/i18n';
		const { _x: withContext } = wp.i18n;
		const plural = wp.i18n._n;
		__( 'bare', 'wp-rig' ); wp.i18n.__( 'member', 'wp-rig' ); window.wp?.i18n?.__?.( 'optional', 'wp-rig' );
		(0, a.__)( 'sequence', 'wp-rig' ); Object( a[ '__' ] )( 'object', 'wp-rig' );
		t( 'import', 'wp-rig' ); withContext( 'pattern', 'c', 'wp-rig' ); plural( 'variable', 'p', n, 'wp-rig' );
		__( \`template\`, 'wp-rig' ); __( 'two ' + "pieces", 'wp-rig' );
		eval( "__( 'evaluated', 'wp-rig' )" );`;
	expect((await textsIn('a.js', code)).join()).toBe(
		'bare,member,optional,sequence,object,import,pattern,variable,template,two pieces,evaluated',
	);
});

test('a call without fixed text or the theme’s domain is passed over', async () => {
	const code = `__( 'none' ); __( 'other', 'woo' ); __( text, 'wp-rig' ); __( \`Hi \${ name }\`, 'wp-rig' );
		__( '', 'wp-rig' ); _x( 'a', context, 'wp-rig' ); _n( 'a', 'b', 'wp-rig' ); // __( 'comment', 'wp-rig' )`;
	expect(await textsIn('a.js', code)).toEqual([]);
});

test('TypeScript and JSX are read, with contexts, plurals and notes', async () => {
	expect(await textsIn('a.ts', `enum A { B }; const a = <string>__( 'cast' as const, 'wp-rig' );`)).toEqual(['cast']);
	const code = `const A = ( { n }: { n: number } ) => <p title={ __( 'Title', 'wp-rig' ) }>
		{ /* translators: %d: count. */ }
		{ sprintf(
			_nx( '%d box', '%d boxes', n, 'noun', 'wp-rig' ), n ) }</p>;`;
	expect(await scriptStrings('a.tsx', code, 'wp-rig')).toEqual([
		{ text: 'Title', line: 1, column: 50, language: 'js' },
		{
			text: '%d box',
			plural: '%d boxes',
			context: 'noun',
			note: 'translators: %d: count.',
			line: 4,
			column: 4,
			language: 'js',
		},
	]);
});

test('a string in a source or a module that it imports refers to each built script, in either mode', async () => {
	const files = {
		'assets/js/src/menu.ts': `import './_shared';\nimport( './_lazy' );\nwp.i18n.__( 'Menu', 'wp-rig' );`,
		'assets/js/src/admin/panel.js': `import '../_shared';`,
		'assets/js/src/_shared.ts': `export {};\n\nwp.i18n.__( 'Hi %s', 'wp-rig' );`,
		'assets/js/src/_lazy.js': `wp.i18n.__( 'Lazy', 'wp-rig' );`,
		'assets/js/src/_unused.js': `wp.i18n.__( 'Unused', 'wp-rig' );`,
	};
	const { entries, keys, messages } = await extractFrom(files);
	expect(keys).toEqual(['Hi %s', 'Lazy', 'Menu']);
	expect(entries.Lazy.comments.reference).toBe('assets/js/menu.min.js:1');
	expect(entries['Hi %s'].comments).toEqual({
		reference: 'assets/js/admin/panel.min.js:1\nassets/js/menu.min.js:1',
		flag: 'js-format',
	});
	expect(messages).toContain('assets/js/src/_shared.ts:3:1');
	expect((await extractFrom(files, ['--prod'])).entries).toEqual(entries);
});

test('ready-made and copied scripts refer to where they are served', async () => {
	const { entries } = await extractFrom({
		'js/ready.js': `\n__( 'Ready', 'wp-rig' );`,
		'js/ready.min.js': `__("Ready","wp-rig")`,
		'js/alone.min.js': `__("Alone","wp-rig")`,
		'assets/static/js/copied.js': `__( 'Copied', 'wp-rig' );`,
	});
	expect(Object.values(entries).map(({ msgid, comments }) => `${msgid} ${comments.reference}`)).toEqual([
		'Copied assets/js/copied.js:1',
		'Alone js/alone.min.js:1',
		'Ready js/ready.js:2',
	]);
});

test('a ready-made script that does not parse is a warning with its position', async () => {
	const { diagnostics, keys } = await extractFrom({
		'js/broken.js': `__( 'Lost', 'wp-rig' );\nif (`,
		'js/library.js': 'not a script at all (',
		'a.php': `<?php __( 'Kept', 'wp-rig' );`,
	});
	expect(diagnostics).toMatchObject([{ severity: 'warning', file: expect.stringContaining('broken.js'), line: 2 }]);
	expect(keys).toEqual(['Kept']);
});
