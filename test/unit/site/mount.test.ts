import { symlinkSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { loadProject } from '../../../gulp/config/project.ts';
import { findParent, mountName, mountsOf } from '../../../gulp/site/mount.ts';
import { runPhp } from '../../../gulp/site/run-php.ts';
import { startSite } from '../../../gulp/site/site.ts';
import { makeProject } from '../../support/project.ts';
import { needs } from '../../support/requires.ts';
import { coreFolder } from '../../support/wordpress.ts';

const header = (fields) => `/*\nTheme Name: Heron\n${fields}\n*/\n`;

test.for([
	['Text Domain: heron', 'heron'],
	['Text Domain: ../../up', 'my-theme'],
	['Text Domain: storefront\nTemplate: storefront', 'storefront-child'],
	['', 'my-theme'],
])('a theme with %j is mounted as %s', async ([fields, name]) => {
	expect(mountName(await loadProject({ root: makeProject({ 'style.css': header(fields) }).root }))).toBe(name);
});

test("a parent is found in the project beside the child's", async () => {
	const kid = makeProject({ 'style.css': header('Template: base'), '../base/theme/style.css': header('') });
	const parent = findParent(await loadProject({ root: kid.root }), kid.root);
	expect(parent).toEqual({ name: 'base', folder: kid.path('../base/theme'), isInstalled: false });
});

const FILL = `<?php
	wp_set_current_user( 1 );
	kses_remove_filters();
	$logo = get_theme_file_uri( 'logo.png' );
	set_theme_mod( 'logo', $logo );
	set_theme_mod( 'nav_menu_locations', array( 'main' => wp_create_nav_menu( 'Mine' ) ) );
	wp_set_sidebars_widgets( array( 'side' => array( 'block-3' ) ) );
	wp_update_custom_css_post( 'a { top: 1px }' );
	$content = '<!-- wp:template-part {"slug":"header","theme":"theme"} /--><p>"theme":"theme"</p>';
	wp_insert_post( array( 'post_type' => 'wp_template', 'post_name' => 'index', 'post_status' => 'publish', 'post_content' => $content, 'tax_input' => array( 'wp_theme' => 'theme' ) ) );
	$styles = array( 'version' => 2, 'isGlobalStylesUserThemeJSON' => true, 'styles' => array( 'css' => "a{background:url($logo)}" ) );
	wp_update_post( array( 'ID' => WP_Theme_JSON_Resolver::get_user_global_styles_post_id(), 'post_content' => wp_slash( json_encode( $styles ) ) ) );
	update_option( 'theme_mods_heron', array( 'logo' => 'of another theme' ) );`;

const READ = `<?php global $wpdb; return array(
	get_stylesheet(), get_template(), get_theme_mod( 'logo' ), wp_get_nav_menu_name( 'main' ), wp_get_sidebars_widgets()['side'], wp_get_custom_css(),
	get_block_template( get_stylesheet() . '//index' )->content, wp_get_global_styles()['css'],
	(int) $wpdb->get_var( "SELECT COUNT(*) FROM $wpdb->options WHERE option_value LIKE '%of another theme%'" ) );`;

test("a site that knew the theme by its folder's name follows it to its slug, and to each later one", async (context) => {
	needs(context, 'php');
	const project = makeProject({
		'config/config.json': { paths: { theme: 'theme' } },
		'theme/style.css': header(''),
		'theme/theme.json': { version: 2 },
		'theme/templates/index.html': '',
		'theme/functions.php': `<?php register_nav_menu( 'main', 'Main' ); add_action( 'widgets_init', fn() => register_sidebar( array( 'id' => 'side' ) ) );`,
	});
	async function start(mounts) {
		const site = await startSite({
			folder: project.path('.themewright/site'),
			env: process.env,
			core: await coreFolder(),
			...mounts,
		});
		onTestFinished(site.stop);
		return site;
	}
	// The first release mounted it like this, and recorded no name. A killed run leaves its link.
	const first = await start({ themes: { theme: project.path('theme') } });
	await runPhp(first, FILL);
	await first.stop();
	symlinkSync(project.path('theme'), project.path('.themewright/site/wordpress/wp-content/themes/theme'), 'junction');

	for (const slug of ['wp-rig', 'heron']) {
		project.write({ 'theme/style.css': header(`Text Domain: ${slug}`) });
		const site = await start(mountsOf(await loadProject({ root: project.root })));
		const logo = `${site.url}/wp-content/themes/${slug}/logo.png`;
		const template = `<!-- wp:template-part {"slug":"header","theme":"${slug}"} /--><p>"theme":"theme"</p>`;
		expect(await runPhp(site, READ)).toEqual([
			slug,
			slug,
			logo,
			'Mine',
			['block-3'],
			'a { top: 1px }',
			template,
			`a{background:url(${logo})}`,
			1,
		]);
		expect(project.exists('.themewright/site/wordpress/wp-content/themes/theme')).toBe(false);
		await site.stop();
	}
});
