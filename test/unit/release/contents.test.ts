import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sign } from '../../../gulp/engine/signature.ts';
import { prepareRelease } from '../../../gulp/release/release.ts';
import { makeProject } from '../../support/project.ts';

async function release(files, config = { theme: { name: 'Blue Heron' } }, folder?) {
	const { result, messages } = await makeProject({ 'config/config.json': config, ...files }, folder).work(
		prepareRelease,
	);
	const file = (path) => result.files.find((shipped) => shipped.path === path);
	const bytes = (path) => readFileSync(file(path).stored);
	return { ...result, messages, file, bytes, text: (path) => bytes(path).toString() };
}

test('a file and the references to it change together, and its bytes stay', async () => {
	const image = Buffer.from('wp-rig');
	const data = Buffer.from('\0\x01wp-rig');
	const { text, bytes } = await release({
		'images/wp-rig-hero.jpg': image,
		'wp-rig/a.model': data,
		'index.php': '<img src="images/wp-rig-hero.jpg">',
	});
	expect(text('index.php')).toBe('<img src="images/blue-heron-hero.jpg">');
	expect([bytes('images/blue-heron-hero.jpg'), bytes('blue-heron/a.model')]).toEqual([image, data]);
});

test('two files that would get one name are an error that names both', async () => {
	const { messages } = await release({ 'wp-rig.png': 'a', 'blue-heron.png': 'b' });
	expect(messages).toMatch(
		/error +wp-rig\.png.*blue-heron\.png would both ship|error +blue-heron\.png.*wp-rig\.png would both ship/,
	);
});

test('the header and the readme take the configured values', async () => {
	const theme = { name: "Baker's $& Dozen", slug: 'bakers', version: '2.1', author_uri: 'https://a.test/wp-rig' };
	const { text, name, textDomain } = await release(
		{
			'style.css':
				'/*\r\n * Theme Name: Old\r\n * Version: 1.0\r\n * Template: wp-rig\r\n * Text Domain: wp-rig */\r\n/*\r\nAuthor URI: lib\r\n*/',
			'readme.txt': '=== Old ===\nStable tag: 1.0\n\n== Changelog ==\nVersion: 1.0\n',
		},
		{ theme },
	);
	expect(text('style.css')).toBe(
		"/*\r\n * Theme Name: Baker's $& Dozen\r\n * Author URI: https://a.test/wp-rig\r\n * Version: 2.1\r\n * Template: wp-rig\r\n * Text Domain: bakers */\r\n/*\r\nAuthor URI: lib\r\n*/",
	);
	expect(text('readme.txt')).toBe("=== Baker's $& Dozen ===\nStable tag: 2.1\n\n== Changelog ==\nVersion: 1.0\n");
	expect([name, textDomain]).toEqual([theme.name, 'bakers']);
});

test.each([
	[
		'an unrenamed WP Rig theme',
		'wp-rig',
		'Theme Name: WP Rig\nText Domain: wp-rig',
		"namespace WP_Rig\\WP_Rig; wpRig( 'The WP Rig Contributors' );",
	],
	['an unrenamed _themename theme', '_themename', 'Theme Name: _themename\nText Domain: _themename', '_themename_a();'],
	['a theme whose own slug is no identifier', '7seas', 'Theme Name: Seven\nText Domain: 7seas', "__( 'A', '7seas' );"],
	['a theme with no text domain', 'my-theme', 'Theme Name: Plain', ''],
])('%s ships unchanged with no config', async (_, slug, header, code) => {
	const shipped = await release({ 'style.css': `/*\n${header}\n*/`, 'index.php': `<?php ${code}` }, {});
	expect([shipped.slug, shipped.messages]).toEqual([slug, '']);
	expect(['style.css', 'index.php'].map(shipped.text)).toEqual([`/*\n${header}\n*/`, `<?php ${code}`]);
});

test('a text domain that is no placeholder stays, since the code still uses it', async () => {
	const { slug, textDomain, text } = await release({ 'style.css': '/*\nTheme Name: Own\nText Domain: own\n*/' });
	expect([slug, textDomain, text('style.css')]).toEqual([
		'blue-heron',
		'own',
		'/*\nTheme Name: Blue Heron\nText Domain: own\n*/',
	]);
});

test('PHP with a byte-order mark or in UTF-16 ships as the clean file would', async () => {
	const code = "<?php echo 'é WP Rig';\r\n";
	const wide = Buffer.from(`\ufeff${code}`, 'utf16le');
	const { text, bytes } = await release({
		'a.php': `\ufeff${code}`,
		'b.php': wide,
		'c.php': Buffer.from(wide).swap16(),
		'd.txt': wide,
		'e.php': '\ufeff<?php',
	});
	expect(['a.php', 'b.php', 'c.php'].map(text)).toEqual(Array(3).fill("<?php echo 'é Blue Heron';\r\n"));
	expect(bytes('d.txt').toString('utf16le')).toBe("\ufeff<?php echo 'é Blue Heron';\r\n");
	expect(text('e.php')).toBe('<?php');
});

test('a file in Windows-1252 keeps its other bytes, and a note names the encoding', async () => {
	const files = { 'a.php': Buffer.from("<?php '\xe9 \x80\x81 WP Rig';\r\n", 'latin1') };
	const { bytes, messages } = await release(files, { theme: { name: '青', slug: 'ao' } });
	expect(bytes('a.php')).toEqual(
		Buffer.concat([Buffer.from("<?php '\xe9 \x80\x81 ", 'latin1'), Buffer.from("青';\r\n")]),
	);
	expect(messages).toMatch(/note +a\.php.*Windows-1252/);
});

test('built files ship without their signature', async () => {
	const signed = sign('a.css', 'a{}\n');
	const { text } = await release({ 'a.css': signed, 'crlf/a.css': signed.replaceAll('\n', '\r\n') });
	expect([text('a.css'), text('crlf/a.css')]).toEqual(['a{}\n', 'a{}\r\n']);
});

test('dev-only blocks are cut, and the cuts are noted', async () => {
	const { text, file } = await release(
		{
			'a.php':
				"<?php\n\t// @dev-only:start\n\tdebug();\n\t// @dev-only:end\n'// @dev-only:start';\n'/themes/my-dev-folder/a.png';",
			'b.php': '<p><?php // @dev-only:start ?>debug<?php // @dev-only:end ?></p>',
		},
		undefined,
		'my-dev-folder',
	);
	expect(text('a.php')).toBe("<?php\n'// @dev-only:start';\n'/themes/my-dev-folder/a.png';");
	expect(text('b.php')).toBe('<p><?php  ?></p>');
	expect(file('a.php').cuts).toEqual([[2, 3]]);
});

test.each(['start', 'end'])('a lone @dev-only:%s is an error with its line', async (edge) => {
	expect((await release({ 'a.php': `<?php\n// @dev-only:${edge}\n` })).messages).toMatch(
		/error +a\.php:2:1 .*has no @dev-only/,
	);
});
