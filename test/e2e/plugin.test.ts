import path from 'node:path';
import { expect, test } from 'vitest';
import { makeProject, projectAt, scratchFolder } from '../support/project.ts';
import { TEST_CORE } from '../support/wordpress.ts';

const HEADER = `<?php
/**
 * Plugin Name: Tide Table
 * Version: 1.0.0
 * Text Domain: tide-table
 * Domain Path: /languages
 */
`;

const MAIN = `${HEADER}function tide_table_label() {\n\treturn __( 'Low water', 'tide-table' );\n}\n`;

const GERMAN = `msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\\n"
"Language: de_DE\\n"

msgid "Low water"
msgstr "Niedrigwasser"
`;

const RENAMED = {
	theme: { name: 'Heron Core', theme_uri: 'https://heron.example/' },
	placeholders: { name: 'Tide Table', slug: 'tide-table' },
};

const makePlugin = (files = {}) =>
	projectAt(path.join(scratchFolder(), 'tide-table')).write({ 'tide-table.php': MAIN, ...files });

const passed = { code: 0, output: expect.any(String) };
const failed = (text) => ({ code: 1, output: expect.stringContaining(text) });

test('init sets up a plugin whose block is built from src/, and the release has only what is built', async () => {
	const project = makePlugin({
		'tide-table.php': `${MAIN}wp_register_block_types_from_metadata_collection( __DIR__ . '/build', __DIR__ . '/build/blocks-manifest.php' );\n`,
		'package.json': { scripts: { build: 'wp-scripts build --blocks-manifest' } },
		'src/tides/block.json': { apiVersion: 3, name: 'tide-table/tides', editorScript: 'file:./index.js' },
		'src/tides/index.js': "import { registerBlockType } from '@wordpress/blocks';\nregisterBlockType( 'a/b', {} );\n",
		// Neither of these makes it a theme.
		'style.css': '.tides { color: navy; }\n',
		'includes/functions.php': '<?php\n',
	});
	expect((await project.run(['init'])).output).toContain('A plugin, "Tide Table".');
	expect(await project.run(['block', '--name', 'moon'])).toEqual(passed);
	expect(await project.run(['bundle', '--prod', '--strict'])).toEqual(passed);
	const shipped = project.list('dist/tide-table');
	expect(shipped).toEqual(expect.arrayContaining(['build/tides/index.js', 'build/moon/block.json', 'tide-table.php']));
	expect(shipped.filter((file) => file.startsWith('src/'))).toEqual([]);
});

test("a plugin's main file, header and catalogues ship under the new names, and rename writes those", async () => {
	const project = makePlugin({ 'config/config.json': RENAMED, 'languages/de_DE.po': GERMAN });
	expect(await project.run(['bundle', '--strict'])).toEqual(passed);
	expect(project.list('dist/heron-core')).toEqual([
		'heron-core.php',
		'languages/de_DE.po',
		'languages/heron-core-de_DE.l10n.php',
		'languages/heron-core-de_DE.mo',
		'languages/heron-core.pot',
	]);
	const main = project.read('dist/heron-core/heron-core.php');
	expect(main).toContain(' * Plugin Name: Heron Core\n * Plugin URI: https://heron.example/\n');
	expect(main).toContain('function heron_core_label()');
	const template = project.read('dist/heron-core/languages/heron-core.pot');
	expect(template).toContain('#. Plugin Name of the plugin\n#: heron-core.php\nmsgid "Heron Core"');
	expect(template).toContain('msgid "Low water"');

	expect(await project.run(['rename'])).toEqual(passed);
	expect(project.read('heron-core.php')).toBe(main);
	expect(project.exists('tide-table.php')).toBe(false);
});

test.each([
	[HEADER, HEADER.replace('1.0.0', '1.1.0')],
	['<?php // Plugin Name: Tides\n', '<?php // Plugin Name: Tides\n// Version: 1.1.0\n'],
])('bump sets the version in the header and the Stable tag (%#)', async (before, after) => {
	const project = makePlugin({ 'tide-table.php': before, 'readme.txt': '=== Tides ===\nStable tag: 1.0.0\n' });
	expect(await project.run(['bump', '--to', '1.1.0'])).toEqual(passed);
	expect(project.read('tide-table.php')).toBe(after);
	expect(project.read('readme.txt')).toContain('Stable tag: 1.1.0');
});

test("check finds a plugin's own missing files and unfindable translations, and leaves the theme's files alone", async () => {
	const project = makePlugin({
		'languages/de_DE.po': GERMAN,
		'tide-table.php': `${MAIN.replace(/.*Domain Path.*\n/, '')}
require __DIR__ . '/gone.php';
require get_template_directory() . '/of-the-theme.php';
wp_enqueue_style( 'a', plugins_url( 'a.css', __FILE__ ) );
wp_enqueue_script( 'b', plugin_dir_url( __FILE__ ) . 'b.js' );
`,
	});
	const { code, output } = await project.run(['check']);
	expect(code).toBe(1);
	expect(output.match(/\S+(?= is not in the zip)/g).sort()).toEqual(['a.css', 'b.js', 'gone.php']);
	expect(output).toContain('[missing-include]');
	expect(output).toContain('[domain-path]');
});

test('a release without its main file is an error', async () => {
	const project = makePlugin({ 'config/config.json': { export: { exclude: ['*.php'] } }, 'readme.txt': 'Tides\n' });
	expect(await project.run(['bundle'])).toEqual(failed('[plugin-header]'));
});

test.each([
	[['pull'], 'this project is a plugin'],
	[['component', '--name', 'Tides'], 'has no inc/Plugin.php'],
])('%s refuses a plugin that it cannot work on', async (args, reason) => {
	const project = makePlugin();
	expect(await project.run(args)).toEqual(failed(reason));
	expect(project.list()).toEqual(['tide-table.php']);
});

test('a theme that has a file with a Plugin Name stays a theme', async () => {
	const { result } = await makeProject({ 'companion.php': HEADER }).work(({ project }) => project.kind);
	expect(result).toBe('theme');
});

test('verify activates a plugin, and shows an error of its activation at its line', async () => {
	const project = makePlugin({
		'config/config.json': { dev: { wordpress: { core: TEST_CORE } } },
		'tide-table.php': `${HEADER}register_activation_hook( __FILE__, fn() => tide_table_install() );\n`,
	});
	const { code, output } = await project.run(['verify']);
	expect(code).toBe(1);
	expect(output).toMatch(/tide-table\.php:8 .*undefined function tide_table_install/);
}, 180_000);
