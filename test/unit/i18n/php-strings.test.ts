import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { REPOSITORY } from '../../support/project.ts';
import { needs } from '../../support/requires.ts';
import { extractFrom } from '../../support/translations.ts';

const fromPhp = (code) => extractFrom({ 'a.php': `<?php\n${code}` });

async function notesIn(code) {
	const { entries } = await fromPhp(code);
	return Object.fromEntries(Object.entries(entries).map(([key, { comments }]) => [key, comments.extracted]));
}

describe('calls', () => {
	test('are found in every kind of expression and statement', async () => {
		const code = fs.readFileSync(path.join(REPOSITORY, 'test/fixtures/i18n/everywhere.php'), 'utf8');
		const { keys, messages } = await extractFrom({ 'a.php': code });
		expect(messages).toBe('');
		expect(keys).toHaveLength(code.match(/'wp-rig'/g).length);
	});

	test('count only with fixed text and the theme’s domain in its place', async () => {
		const { keys } = await fromPhp(`
			__( 'ours', 'wp-rig' ); __( 'extra argument', 'wp-rig', 1 ); ESC_HTML__( 'upper case', 'wp-' . 'rig' );
			__( 'no domain' ); __( 'wp-rig' ); __( 'other', 'woocommerce' ); __( 'variable', $domain ); __( '', 'wp-rig' );
			__( $text, 'wp-rig' ); __( "Hi $name", 'wp-rig' ); __( 'Hi ' . $name, 'wp-rig' ); _x( 'a', $context, 'wp-rig' );
			_x( 'no context', 'wp-rig' ); _n( 'no', 'number', 'wp-rig' ); $box->__( 'method', 'wp-rig' );
			Box::__( 'static', 'wp-rig' ); Other\\__( 'namespaced', 'wp-rig' ); $callable = __( ... );
			// __( 'comment', 'wp-rig' );`);
		expect(keys).toEqual(['extra argument', 'ours', 'upper case']);
	});

	test('keep their own text, however many files are read together', async () => {
		const texts = ['constructor', '7 up', '100%25', 'a\\n "b" $c', 'msgid "1 a"'];
		const files = texts.map((text, index) => [`${index}.php`, `<?php __( 'no', 'other' ); __( '${text}', 'wp-rig' );`]);
		const { entries } = await extractFrom(Object.fromEntries(files));
		expect(texts.map((text) => entries[text].comments.reference)).toEqual(files.map(([name]) => `${name}:1`));
	});

	test('may name their arguments', async () => {
		const { entries } = await fromPhp(`_nx( 'Box', domain: 'wp-rig', context: 'noun', number: 2, plural: 'Boxes' );`);
		expect(entries['noun|Box'].msgid_plural).toBe('Boxes');
	});

	test('are merged by context and text, and keep every reference and the plural', async () => {
		const { entries, keys } = await fromPhp(
			`_x( 'ab', 'c', 'wp-rig' );\n_x( 'a', 'bc', 'wp-rig' );\n__( 'Box', 'wp-rig' );\n_n( 'Box', 'Boxes', 2, 'wp-rig' );
			__( 'constructor', 'wp-rig' ); __( '404', 'wp-rig' );`,
		);
		expect(keys).toEqual(['404', 'Box', 'bc|a', 'constructor', 'c|ab']);
		expect(entries.Box).toMatchObject({ msgid_plural: 'Boxes', comments: { reference: 'a.php:4\na.php:5' } });
	});

	test('give the text that PHP itself passes', async (context) => {
		needs(context, 'php');
		const literals = [
			String.raw`'It\'s \\ \n "q" \\\' \\'`,
			String.raw`"Tab\t \"q\" \$5 \\n \\\" \q \101 \u{1F600} \xE2\x80\xA6 é"`,
			`'Two\nlines' . ( " and" . ' more' )`,
			`<<<'TEXT'\n\t\tNow \\n\n\t\t  doc\n\t\tTEXT`,
			`<<<TEXT\n\t\tHere\\t"a"\n\t\t  doc\n\t\tTEXT`,
			`<<<TEXT\nFlat\nTEXT`,
		];
		const passed = execFileSync('php', ['-n'], { input: `<?php echo json_encode( [ ${literals.join(',')} ] );` });
		const { keys } = await fromPhp(literals.map((literal) => `__( ${literal}, 'wp-rig' );`).join('\n'));
		expect(keys).toEqual(JSON.parse(passed).sort());
	});

	test('are read from a file in Windows-1252 with CRLF', async () => {
		const code = Buffer.from(`<?php\r\n// translators: Caf\xe9\r\n_e( 'Cr\xe8me', 'wp-rig' );\r\n`, 'latin1');
		const { entries } = await extractFrom({ 'a.php': code });
		expect(entries['Crème'].comments).toEqual({ extracted: 'translators: Café', reference: 'a.php:3' });
	});

	test('are flagged as formats only where they hold a placeholder', async () => {
		const { entries } = await fromPhp(
			`__( 'By %1$s', 'wp-rig' ); __( '100% sure, 5%%s', 'wp-rig' ); _n( 'One', '%d', 2, 'wp-rig' );`,
		);
		expect(Object.values(entries).map(({ comments }) => comments.flag)).toEqual([
			'php-format',
			undefined,
			'php-format',
		]);
	});

	test('are found in a Blade template, on their own lines', async () => {
		const { entries, keys } = await extractFrom({
			'views/a.blade.php': `<p>It's {{ __('Echo (one)', 'wp-rig') }}</p> {{-- __('Hidden', 'wp-rig') --}}
				{{-- translators: %s: name --}}
				@if (sprintf(__('Hi %s', 'wp-rig'), $name)) <x-alert :title="_x('Post', 'noun', 'wp-rig')" /> @endif
				<script>_(rows).each(row => { row.go() })</script>`,
		});
		expect(keys).toEqual(['Echo (one)', 'Hi %s', 'noun|Post']);
		expect(entries['Hi %s'].comments).toMatchObject({
			extracted: 'translators: %s: name',
			reference: 'views/a.blade.php:3',
		});
	});
});

describe('a note for translators', () => {
	test('above a printf goes to the call on a later line, and to no other', async () => {
		const notes = await notesIn(`
			/* translators: %s: author. */
			printf(
				wp_kses(
					__( 'By %s', 'wp-rig' ), array() ),
				__( 'Anonymous', 'wp-rig' )
			);
			_e( 'Next', 'wp-rig' );`);
		expect(notes).toEqual({ 'By %s': 'translators: %s: author.', Anonymous: undefined, Next: undefined });
	});

	test('of several lines is kept whole', async () => {
		const notes = await notesIn(`
			/*
			 * Translators: 1: date,
			 * 2: time.
			 */
			__( 'Block', 'wp-rig' );
			// Something else.
			// translators: first line
			// second line
			// phpcs:ignore WordPress.Security
			__( 'Lines', 'wp-rig' );
			# translators: hash
			__( 'Hash', 'wp-rig' );`);
		expect(notes).toEqual({
			Block: 'Translators: 1: date, 2: time.',
			Lines: 'translators: first line second line',
			Hash: 'translators: hash',
		});
	});

	test('may stand inside the call, after it, or in a PHP tag of its own', async () => {
		const notes = await notesIn(`
			__( /* translators: inside */ 'Inside', 'wp-rig' );
			__( 'After %s', 'wp-rig' ); // translators: after
			__( 'Plain', 'wp-rig' );
			// translators: tag ?>
			<p>&nbsp;
			<?php _e( 'Tag', 'wp-rig' );`);
		expect(notes).toEqual({
			Inside: 'translators: inside',
			'After %s': 'translators: after',
			Plain: undefined,
			Tag: 'translators: tag',
		});
	});

	test('about another statement or another domain’s string is not passed on', async () => {
		const notes = await notesIn(`
			/* translators: theirs */
			__( 'Theirs', 'woocommerce' ); __( 'One', 'wp-rig' );
			/* translators: stray */
			$a = 1;
			__( 'Two', 'wp-rig' );`);
		expect(notes).toEqual({ One: undefined, Two: undefined });
	});
});
