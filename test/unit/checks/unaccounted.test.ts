import { expect, test } from 'vitest';
import { BASE, loading } from '../../fixtures/old-builds.ts';
import { folderOf, release, themeOf } from '../../support/existing.ts';
import { CONFIG } from '../../support/pipelines.ts';

const LEFT_OVER = {
	'functions.php': `<?php
		// get_template_directory() . '/in/a/comment/';
		if ( is_dir( get_template_directory() . '/extras' ) ) load_theme_textdomain( 'old-mill', get_template_directory() . '/lang' );
		get_theme_file_uri( 'assets/css/' . mill_sheet() );
		if ( file_exists( get_theme_file_path( "blocks/$name.php" ) ) ) mill_hot( get_template_directory() . '/dist/hot' );
		$url = get_template_directory_uri() . '/build/skins/' . mill_skin();`,
	'assets/css/src/a.css': 'a { top: 0 }',
	'assets/css/gone.min.css': '.gone{top:0}',
	'assets/css/by-hand.css': '.mine {\n\ttop: 0;\n}\n',
	'assets/css/slick.min.css': '/*! Slick | MIT */.slick{top:0}',
	'assets/js/src/b.ts': 'import type { Size } from "../../../types/size"; export const size: Size = 1;',
	'blocks/.gitkeep': '',
	'types/size.ts': 'export type Size = number;',
	'.dev/skins/editor.scss': '',
	'.dev/skins/night/panel.tsx': '',
	'.dev/skins/_part.scss': '',
	...{ 'tests/a.ts': '', 'playwright.config.ts': '', 'types/global.d.ts': '', 'lib/icons/icons.less': '' },
};

const MESSAGES = [
	'No pipeline reads this file or 1 other in .dev/skins/, so a change there never reaches the site.',
	'No pipeline makes this built file, so the zip has an old one.',
	'The PHP names build/skins/, and nothing in it ships.',
];

test('what is left over is a note, a warning under the config of init, and nothing once the config says what it is', async () => {
	const project = themeOf(LEFT_OVER);
	expect(await release(project)).toMatchObject({ notes: MESSAGES, warnings: [] });
	project.write({ [CONFIG]: { check: { edition: 2 } } });
	const { warnings, found } = await release(project);
	expect(warnings).toEqual(MESSAGES);
	expect(found[1].hint).toMatch(/export\.filesToCopy: "assets\/css\/gone\.min\.css"$/);
	const said = { exclude: ['.dev/skins', 'build/skins'], filesToCopy: ['assets/css/gone.min.css'] };
	project.write({ [CONFIG]: { check: { edition: 2 }, export: said } });
	expect((await release(project)).found).toEqual([]);
});

test('a file that unbuilt-sources names is not reported twice', async () => {
	const files = { 'functions.php': loading('css/a.css'), 'scss/a.scss': '', [CONFIG]: { check: { edition: 2 } } };
	expect((await release(themeOf(files))).found.map(({ rule }) => rule)).toEqual(['unbuilt-sources']);
});

test("the sources of a plugin beside the theme are not the theme's", async () => {
	const block = { name: 'mill/note', editorScript: 'file:./index.js' };
	const project = folderOf({
		'package.json': {},
		'theme/style.css': BASE['style.css'],
		'theme/index.php': '<?php',
		'plugins/core/core.php': '<?php\n// Plugin Name: Core',
		'plugins/core/src/note/block.json': block,
		'plugins/core/src/note/edit.tsx': '',
		'plugins/core/build/note/block.json': block,
	});
	expect((await release(project)).found).toEqual([]);
});
