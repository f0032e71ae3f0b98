import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { applySetup, planSetup } from '../../../gulp/commands/init/init.ts';
import { parseFlags } from '../../../gulp/config/flags.ts';
import { runPhp } from '../../../gulp/site/run-php.ts';
import { startSite } from '../../../gulp/site/site.ts';
import { perform } from '../../../gulp/tasks/graph.ts';
import { block, bundle, component, rename } from '../../../gulpfile.ts';
import { makeProject, projectAt, scratchFolder } from '../../support/project.ts';
import { needs } from '../../support/requires.ts';
import { coreFolder, TEST_CORE } from '../../support/wordpress.ts';
import { snapshot } from '../../support/zip.ts';

const run = (project, task, ...args) => project.work((one) => perform(one, task), [task.displayName, ...args]);

async function init(...args) {
	const root = path.join(scratchFolder(), 'new');
	applySetup(await planSetup(root, await parseFlags(['init', ...args], {}), async (given) => given));
	return projectAt(root);
}

async function release(project) {
	const { messages } = await run(project, bundle, '--prod');
	expect(messages).not.toMatch(/^error/m);
	return Object.fromEntries(Object.entries(snapshot(project, 'dist')).filter(([file]) => file.includes('/')));
}

const withPlaceholders = (project) =>
	Object.entries(snapshot(project)).flatMap(([file, text]) =>
		!file.startsWith('dist/') && /wp[-_ ]?rig/i.test(file + text) ? file : [],
	);

test.for([
	['classic', ['--name', 'Bäckerei Müller']],
	['block', ['--name', "Ann's Café & Bar", '--starter', 'block']],
	['child', ['--name', "L'Été", '--author', 'O\'Neil "Q"', '--child', 'twentytwentyfive']],
])(
	'the %s starter has the same release after rename, and init --rename writes the same sources',
	async ([, args]) => {
		const project = await init(...args);
		const fresh = snapshot(await init(...args, '--rename'));
		const before = await release(project);
		const { messages, summary } = await run(project, rename, '--prod');
		expect([messages, summary.at(-1)]).toEqual(['', 'The release is the same as before, byte for byte.']);
		expect(await release(project)).toEqual(before);
		expect(withPlaceholders(project)).toEqual([]);
		expect(snapshot(project)).toMatchObject(fresh);
	},
	240_000,
);

test('scaffolds write the real names in a project that has them', async () => {
	const project = await init('--name', 'Blue Heron', '--rename');
	await run(project, block, '--name', 'hours');
	await run(project, component, '--name', 'Shop');
	expect(project.read('theme/assets/blocks/src/hours/block.json')).toContain('"blue-heron/hours"');
	expect(project.read('theme/inc/Shop/Component.php')).toContain('namespace Blue_Heron\\Blue_Heron\\Shop;');
	expect(withPlaceholders(project)).toEqual([]);
	await expect(planSetup(project.root, await parseFlags(['init', '--rename'], {}), null)).rejects.toThrow(
		/a theme here/,
	);
});

const CONFIG = { theme: { name: "Ann's Café" }, check: { profile: 'client' }, dev: { wordpress: { core: TEST_CORE } } };

const small = (files = {}, config = {}) =>
	makeProject({
		'config/config.json': { ...CONFIG, ...config },
		'functions.php': "<?php\nrequire __DIR__ . '/wp-rig/wp-rig.php';\n",
		'wp-rig/wp-rig.php': "<?php\nfunction wp_rig_name() { return __( 'WP Rig rocks', 'wp-rig' ); }\n",
		...files,
	});

test('Sass, TypeScript, catalogues, paths and settings are renamed once, and the old files are kept', async () => {
	const project = small(
		{
			'assets/css/src/wp-rig-main.scss':
				"@use 'wp-rig-gaps' as *;\n// WP Rig\n.wp-rig-a { top: $wp-rig-gap; content: 'WP Rig'; }\n",
			'assets/css/src/_wp-rig-gaps.scss': '$wp-rig-gap: 1px;\n',
			'assets/js/src/main.ts': "const name: string = 'WP Rig';\n(window as any).wpRigName = name;\n",
			'languages/wp-rig-de_DE.po':
				'msgid ""\nmsgstr "Language: de_DE\\n"\n\nmsgid ""\n"WP "\n"Rig rocks"\nmsgstr "WP Rig rockt"\n',
			'wp-rig-notes.txt': 'Private.',
			'.eslintrc.json': '{ "allowedTextDomain": "wp-rig" }',
			'gulpfile.mjs': "export * from 'themewright/wp-rig';\n",
			'tests/a.php': '<?php\n// @dev-only:start\nwp_rig_name();\n// @dev-only:end\n',
		},
		{ export: { exclude: ['wp-rig-notes.txt'] } },
	);
	const untouched = snapshot(project);
	const { summary } = await run(project, rename, '--dry-run');
	expect(summary).toContain('  move  wp-rig/wp-rig.php -> anns-cafe/anns-cafe.php');
	expect(snapshot(project)).toEqual(untouched);

	const before = await release(project);
	const renamed = await run(project, rename, '--prod');
	expect(renamed.messages).toBe('');
	expect(withPlaceholders(project)).toEqual(['gulpfile.mjs']);
	expect(project.exists('wp-rig')).toBe(false);
	expect(project.read('assets/js/src/main.ts')).toContain("'Ann\\'s Café'");
	expect(project.read('languages/anns-cafe-de_DE.po')).toContain('msgid "Ann\'s Café rocks"');
	expect(project.read('tests/a.php')).toContain('@dev-only:start\nanns_cafe_name();');
	// Sass declares the encoding once it sees an "é", and a script's version is a hash of its text.
	const withoutDerived = (files) => JSON.stringify(files).replace(/@charset \\"UTF-8\\";|'[\da-f]{20}'/g, '');
	expect(withoutDerived(await release(project))).toBe(withoutDerived(before));
	expect(renamed.summary[1]).toMatch(/other bytes: .*main\.min\.css, assets\/js\/main\.min\.asset\.php\.$/);
	const kept = /\.themewright\/replaced\/[^/]+/.exec(renamed.summary[0])[0];
	expect(snapshot(project, kept)['wp-rig/wp-rig.php']).toBe(untouched['wp-rig/wp-rig.php']);

	const after = snapshot(project);
	expect((await run(project, rename, '--prod')).summary.join()).toMatch(/^Nothing to rename/);
	expect(snapshot(project)).toEqual(after);
});

test.for([
	['a name that is taken', { 'tests/wp-rig.txt': 'a', 'tests/anns-cafe.txt': 'b' }, {}, /that name is taken/],
	['a name that cannot be escaped', { 'tests/a.yml': 'name: WP Rig' }, {}, /a\.yml:1:7 .*cannot become/],
	['a name that holds a placeholder', {}, { theme: { name: "Ann's WP Rig", slug: 'ann' } }, /once more/],
	['an error of the release', { 'a.php': "<?php register_post_type( 'wp_rig_long_events' );" }, {}, /may have 20/],
	[
		'a build that fails with the new names',
		{
			'node_modules/gaps/_index.scss': '$wp-rig-gap: 1px;',
			'assets/css/src/a.scss': "@use '../../../node_modules/gaps';\na { top: gaps.$wp-rig-gap; }",
		},
		{},
		/Undefined variable/,
	],
])('%s leaves every file as it was', async ([, files, config, message]) => {
	const project = small(files, config);
	await run(project, bundle);
	const before = snapshot(project);
	expect((await run(project, rename)).messages).toMatch(message);
	expect(snapshot(project)).toEqual(before);
	expect(project.exists('anns-cafe')).toBe(false);
});

test('a link that would break is refused', async () => {
	const project = small();
	symlinkSync('wp-rig/wp-rig.php', project.path('other.php'));
	expect((await run(project, rename, '--dry-run')).messages).toMatch(/other\.php .*This link/);
});

const page = (
	slug,
	prefix,
	folder,
) => `<!-- wp:${slug}/hours {"content":"wp-rig/hours","className":"${slug}-wide big","type":"${prefix}_event"} -->
<div class="wp-block-${slug}-hours ${slug}-wide big" title="wp-rig-wide" style="top:var(--${slug}-gap)">WP Rig, wp-rig/hours and wp_rig_event</div>
<!-- /wp:${slug}/hours --><!-- wp:pattern {"slug":"${slug}/hello"} /--><!-- wp:wp-rig/of-plugin /-->
<code>&lt;!-- wp:wp-rig/hours /--&gt;</code> [${prefix}_map] [wp-rig-aside] <a href="https://example.org/wp-rig-wide">é</a>
<img src="/wp-content/themes/${folder}/${slug}-logo.png">`;

const FILL = `<?php
	kses_remove_filters();
	$insert = fn( $type, $name, $content ) => wp_insert_post( wp_slash( array( 'post_type' => $type, 'post_name' => $name, 'post_title' => 'wp-rig', 'post_content' => $content, 'post_status' => 'publish' ) ) );
	$id = $insert( 'wp_rig_event', 'wp-rig-wide', $input );
	wp_set_object_terms( $id, 'wp-rig', 'wp_rig_kind' );
	update_post_meta( $id, '_wp_rig_price', 'wp-rig' );
	wp_set_object_terms( $insert( 'wp_template', 'single-wp_rig_event', $input ), 'wp-rig', 'wp_theme' );
	update_option( 'wp_rig_options', (object) array( 'wp_rig_types' => array( 'wp_rig_event', 1.5, null ), 'motto' => 'Ünser wp_rig_event', 'word' => 'wp-rig-aside' ) );
	update_option( 'wp_rig_of_plugin', 'stays' );
	update_option( 'blogname', 'wp-rig-wide' );
	update_option( 'widget_block', array( 2 => array( 'content' => $input ) ) );
	set_theme_mod( 'wp_rig_colour', 'red' );
	wp_update_custom_css_post( '.wp-rig-wide::after { content: ".wp-rig-wide" }' );`;

const READ = `<?php
	$post = get_posts( array( 'post_type' => 'anns_cafe_event' ) )[0];
	return array(
		'post'     => array( $post->post_name, $post->post_title, $post->_anns_cafe_price, get_the_terms( $post, 'anns_cafe_kind' )[0]->name ),
		'contents' => array( $post->post_content, get_block_template( 'anns-cafe//single-anns_cafe_event' )->content, get_option( 'widget_block' )[2]['content'] ),
		'options'  => array( get_option( 'anns_cafe_options' ), get_option( 'wp_rig_of_plugin' ), get_option( 'blogname' ), get_theme_mod( 'anns_cafe_colour' ) ),
		'css'      => wp_get_custom_css(),
	);`;

test("the embedded site's data follows, and what an author typed stays", async (context) => {
	needs(context, 'php');
	const project = small(
		{
			'functions.php': `<?php // wp-rig/hours wp-rig/hello wp-rig-wide wp_rig_map
				add_action( 'init', function () { register_post_type( 'wp_rig_event' ); register_taxonomy( 'wp_rig_kind', 'wp_rig_event' ); } );`,
			'../mine/mine.php': '<?php\n// Plugin Name: Mine\n// wp-rig/of-plugin wp_rig_of_plugin\n',
		},
		{ dev: { wordpress: { core: TEST_CORE, plugins: ['../mine'] } } },
	);
	const options = { folder: project.path('.themewright/site'), env: process.env, core: await coreFolder() };
	const start = (name) => startSite({ ...options, themes: { [name]: project.root }, formerName: 'my-theme' });
	let site = await start('wp-rig');
	onTestFinished(() => site.stop());
	await runPhp(site, FILL, { input: page('wp-rig', 'wp_rig', 'wp-rig') });
	expect((await run(project, rename)).messages).toMatch(/Stop dev/);
	expect((await run(project, rename, '--dry-run')).summary).toContain('  site  wp_rig_event -> anns_cafe_event');
	await site.stop();

	const { messages, summary } = await run(project, rename);
	expect(messages).toBe('');
	expect(project.list(`${/\.themewright\/replaced\/[^/]+/.exec(summary[0])[0]}/site-database`)).not.toEqual([]);
	site = await start('anns-cafe');
	const moved = page('anns-cafe', 'anns_cafe', 'anns-cafe');
	const found = await runPhp(site, READ);
	expect(found).toMatchObject({
		post: ['wp-rig-wide', 'wp-rig', 'wp-rig', 'wp-rig'],
		contents: [moved, expect.stringContaining('wp:anns-cafe/hours'), moved],
		options: [
			{ anns_cafe_types: ['anns_cafe_event', 1.5, null], motto: 'Ünser wp_rig_event', word: 'wp-rig-aside' },
			'stays',
			'wp-rig-wide',
			'red',
		],
		css: '.anns-cafe-wide::after { content: ".wp-rig-wide" }',
	});
}, 180_000);
