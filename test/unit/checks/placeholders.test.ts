import { expect, test } from 'vitest';
import { withoutRepeatedNotes } from '../../../gulp/engine/report.ts';
import { checked, cleanTheme, foundIn, withField } from '../../support/checks.ts';

const inChild = (code, theme = {}) =>
	foundIn({
		'config/config.json': { theme: { name: 'Blue Heron', ...theme } },
		'style.css': withField('Template: base'),
		'functions.php': '<?php\nnamespace WP_Rig\\WP_Rig\\Child;\nfunction wp_rig() {}\nwp_rig();\n',
		'part.php': `<?php // blue_heron\n${code}\n`,
	});

test.for([
	'namespace WP_Rig\\WP_Rig; wp_rig()->menu();',
	'use function WP_Rig\\WP_Rig\\menu; menu();',
	'namespace WP_Rig\\WP_Rig; Design::colour();',
	'wp_rig_menu();',
])("a child that has its parent's %s cannot be released", async (code) => {
	expect(await inChild(code)).toEqual(['part.php:2 parent-name']);
});

test.for([
	['namespace WP_Rig\\WP_Rig\\Child; wp_rig(); get_header();'],
	['namespace Base\\Base; base()->menu();'],
	["if ( function_exists( 'wp_rig_menu' ) ) wp_rig_menu();"],
	['blue_heron_plugin_menu();'],
	['namespace WP_Rig\\WP_Rig; wp_rig();', { underscoreCase: 'base' }],
])('a child may have %s', async ([code, theme]) => {
	expect(await inChild(code, theme)).toEqual([]);
});

test('a project whose stored names are renamed is told of rename, once', async () => {
	const notes = async (project) =>
		withoutRepeatedNotes(await checked(project)).flatMap(({ rule, hint }) => (rule === 'stored-name' ? hint : []));
	const project = cleanTheme({ 'a/block.json': { name: 'wp-rig/hours' } });
	expect(await notes(project)).toEqual([expect.stringContaining('"rename"')]);
	expect(await notes(project.write({ 'b/block.json': { name: 'wp-rig/map' } }))).toEqual([]);
	expect(await notes(cleanTheme({ 'a.php': "<?php register_post_type( 'wp_rig_event' );" }))).toHaveLength(1);
	expect(await notes(cleanTheme({ 'a/block.json': { name: 'blue-heron/hours' } }))).toEqual([]);
});
