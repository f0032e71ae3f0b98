import { expect, test } from 'vitest';
import { foundIn } from '../../support/checks.ts';

test('words that the directory objects to are found in the kinds of file where they count', async () => {
	const files = {
		'a.php': "<?php // https://code.jquery.com/a.js\nwp_enqueue_script( 'a', 'https://cdnjs.cloudflare.com/a.js' );",
		'a.css': '/* unsplash.com code.jquery.com */\n@import "https://maxcdn.bootstrapcdn.com/a.css";',
		'b.php': "<?php\n$link = '?affiliate_id=1';\n$a = 'uname -a';\n$b = 'https://fonts.googleapis.com/';",
		'a.js': "ads( 'ca-pub-1234567890123456' );",
		'readme.txt': "=== A ===\nPhoto from https://unsplash.com/a\nHi. I'm a starter theme called `_s`, or so.\n",
		'footer.php': '<a href="https://underscores.me/">',
	};
	expect(await foundIn(files)).toEqual([
		'a.css:2 cdn',
		'a.js:1 advertising',
		'a.php:2 cdn',
		'b.php:2 advertising',
		'b.php:3 malware',
		'footer.php:1 underscores',
		'readme.txt:2 non-gpl-source',
		'readme.txt:3 underscores',
	]);
});

test('"WordPress" must be spelt so where people read it, and nowhere else', async () => {
	const files = {
		'a.php': `<?php /* wordpress is */ $wordpress = new Wordpress( 'wordpress', 'https://wordpress.org/', "@wordpress/a" );
			echo 'Powered by wordpress.'; ?>
			<b class="icon wordpress big">WordPress</b>
			<b>Wordpress</b>`,
		'a.js': '/* Wordpress */ const WORDPRESS_URL = "*/";',
		'readme.txt': 'See wordpress.org and wordpress-develop.\nA Word Press theme.\n',
	};
	expect(await foundIn(files)).toEqual(['a.php:2 spelling', 'a.php:4 spelling', 'readme.txt:2 spelling']);
});

test('a file may have either kind of line ending, but not both', async () => {
	const files = { 'a.js': 'a;\r\nb;\r\n', 'b.js': 'a;\r\nb;\r\nc;\n', 'c.css': '\n\r\n' };
	expect(await foundIn(files)).toEqual(['b.js:3 line-endings', 'c.css:2 line-endings']);
});

test('an address in a stylesheet must lead to a file in the zip', async () => {
	const css = `a { background: url("../img/a%20b.png?v=1#c"), url(data:image/png;base64,AA.a), url(/a.png), url(#a.b) }
		b { content: "url(text.png)"; background: url("data:image/svg+xml,<a fill='url(x.y)'/>") } /* url(old.png) */
		c { background: url( '../img/gone.png' ) }
		d { background: url(/wp-content/themes/my-dev-folder/a.png) }`;
	expect(await foundIn({ 'css/a.css': css, 'img/a b.png': '' })).toEqual([
		'css/a.css:3 missing-file',
		'css/a.css:4 theme-folder',
	]);
});

test('a gettext call in a script must have the text domain too', async () => {
	const script = `const { __ } = wp.i18n; __( 'a', 'wp-rig' ); __( a, b ); // __( 'a', 'note' )
		wp.i18n._n( 'a', 'b', 1, 'other' );
		(0, i18n._x)( 'a', 'context' );`;
	expect(await foundIn({ 'js/a.js': script, 'js/vendor/a.js': script })).toEqual([
		'js/a.js:2 text-domain',
		'js/a.js:3 text-domain',
	]);
});
