import { checkRelease } from '../../gulp/checks/checks.ts';
import { relativePath } from '../../gulp/disk/paths.ts';
import { BUILT_IN } from '../../gulp/extensions/built-in.ts';
import { prepareRelease } from '../../gulp/release/release.ts';
import { makeProject } from './project.ts';

export const HEADER = `/*
Theme Name: WP Rig
Author: The WP Rig Contributors
Description: A theme for tests.
Version: 1.0.0
Tested up to: 6.5
Requires PHP: 7.4
License: GPL-2.0-or-later
License URI: https://www.gnu.org/licenses/gpl-2.0.html
Text Domain: wp-rig
*/
`;

export const withField = (line) => HEADER.replace('*/', `${line}\n*/`);

export async function picture(width, height, format = 'png') {
	const { default: sharp } = await import('sharp');
	const image = sharp({ create: { width, height, channels: 3, background: 'white' } });
	return image.withMetadata().toFormat(format).toBuffer();
}

export const SUPPORTS = `<?php add_theme_support( 'title-tag' ); add_theme_support( 'automatic-feed-links' );\n`;

const CLEAN_THEME = {
	'config/config.json': { theme: { name: 'Blue Heron' } },
	'style.css': HEADER,
	'readme.txt': '=== WP Rig ===\n',
	'screenshot.png': await picture(400, 300),
	'functions.php': SUPPORTS,
	'index.php': `<!doctype html><html <?php language_attributes(); ?>><meta charset="utf-8"><?php wp_head(); ?>
<body <?php body_class(); ?>><?php wp_body_open(); ?><div <?php post_class(); ?>><?php wp_link_pages(); wp_footer();\n`,
};

/** A classic theme that passes every check and is released as Blue Heron, with files added, or removed by `null`. */
export function cleanTheme(files = {}) {
	const entries = Object.entries({ ...CLEAN_THEME, ...files });
	const project = makeProject(Object.fromEntries(entries.filter(([, contents]) => contents !== null)), 'my-dev-folder');
	for (const [file, contents] of entries) if (contents === null && project.exists(file)) project.remove(file);
	return project;
}

/** Checks a project, after some other work if given. `found` has a line such as `inc/a.php:3 escaping` a finding. */
export async function checked(project, before = async () => {}, env = {}) {
	let earlier = 0;
	const run = await project.work(
		async (run) => {
			await before(run);
			const release = await prepareRelease(run);
			earlier = run.diagnostics.length;
			await checkRelease(run, release, BUILT_IN);
		},
		[],
		env,
	);
	const found = run.diagnostics.slice(earlier).map(({ file, line, rule, message }) => {
		const place = [file && relativePath(project.root, file), line].filter(Boolean).join(':');
		return `${place} ${rule ?? message}`;
	});
	return { ...run, found: found.sort() };
}

export const foundIn = async (files) => (await checked(cleanTheme(files))).found;
