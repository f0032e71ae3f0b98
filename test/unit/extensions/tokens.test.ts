import { expect, test } from 'vitest';
import { checkBuild } from '../../../gulp/checks/checks.ts';
import { BUILT_IN } from '../../../gulp/extensions/built-in.ts';
import { buildStyles } from '../../../gulp/pipelines/pipelines.ts';
import { makeProject, MINIMAL_THEME } from '../../support/project.ts';

const THEME_JSON = {
	version: 3,
	settings: {
		color: { palette: [{ slug: 'brandBlue', color: '#00f' }] },
		typography: { fontSizes: [{ slug: '2xl', size: '2rem' }] },
		custom: { lineHeight: { h1: 1.1 } },
	},
};

/** Each finding as `file:line rule hint`. */
async function findings(files) {
	const project = makeProject({ 'theme.json': THEME_JSON, ...files });
	const run = await project.work(async (run) => {
		await buildStyles(run);
		await checkBuild(run, BUILT_IN);
	});
	return run.diagnostics.map(
		({ file, line, rule, hint }) => `${file.slice(project.root.length + 1)}:${line} ${rule} ${hint}`,
	);
}

test('a reference to nothing is one warning at its source, with the nearest name', async () => {
	const found = await findings({
		'assets/css/src/_card.css': `a {
			color: var(--wp--preset--color--brand-blue);
			background: var(--wp--preset--color--brand-bleu);
			line-height: var(--wp--custom--line-height--h1, 1);
			margin-left: var(--wp--preset--spacing--40); width: var(--wp--preset--dimension--25);
			padding: var(--wp--custom--optional, 0) var(--wp--custom--mine);
			--wp--custom--mine: 1px; /* var(--wp--custom--comment) */
		}`,
		'assets/css/src/main.css': '@import "_card.css";',
		'theme.json': { ...THEME_JSON, styles: { typography: { fontSize: 'var:preset|font-size|2xl' } } },
		'templates/index.html': [
			'<!-- wp:group {"textColor":"brandBlue","style":{"typography":{"fontSize":"var:preset|font-size|2xl"}}} -->',
			'<!-- wp:heading {"style":{"typography":{"fontSize":"2em"}},"fontSize":"smal"} /-->',
			'<!-- wp:spacer {"height":"var(\\u002d\\u002dwp\\u002d\\u002dpreset\\u002d\\u002dspacing\\u002d\\u002d45)"} /-->',
			'<!-- wp:acme/card {"fontSize":"anything"} /-->',
		].join('\n'),
	});
	expect(found).toEqual([
		'assets/css/src/_card.css:3 unknown-token Did you mean "--wp--preset--color--brand-blue"?',
		`assets/css/src/_card.css:4 unknown-token WordPress changes the slug's spelling. Write "--wp--custom--line-height--h-1".`,
		'templates/index.html:2 unknown-token Did you mean "small"?',
		expect.stringMatching(/^templates\/index.html:3 unknown-token Did you mean "--wp--preset--spacing--\d0"/),
		`theme.json:28 unknown-token WordPress changes the slug's spelling. Write "var:preset|font-size|2-xl".`,
	]);
});

test('tokens from PHP, a variation, a parent or a filter draw no warning', async () => {
	const uses = { 'a.css': 'a { color: var(--wp--preset--color--sand) }' };
	const supports = (slug) =>
		`<?php add_theme_support( 'editor-color-palette', [ [ 'slug' => ${slug}, 'color' => 'red' ] ] );`;
	expect(await findings({ ...uses, 'functions.php': supports("'ink'") })).toHaveLength(1);
	for (const more of [
		{ 'functions.php': supports("'sand'") },
		{ 'functions.php': supports('$slug') },
		{ 'functions.php': "<?php add_filter( 'wp_theme_json_data_theme', 'more' );" },
		{ 'functions.php': "<?php echo '--wp--preset--color--' . $slug . ': red';" },
		{ 'styles/warm.json': { version: 3, settings: { color: { palette: [{ slug: 'sand', color: 'tan' }] } } } },
		{ 'style.css': MINIMAL_THEME['style.css'].replace('Version', 'Template: parent\nVersion') },
		{ 'config/config.json': { check: { rules: { 'unknown-token': false } } } },
	]) {
		expect(await findings({ ...uses, ...more })).toEqual([]);
	}
});

test('a template part or pattern of the theme that is named and missing is a warning', async () => {
	const found = await findings({
		'theme.json': { version: 3, templateParts: [{ name: 'header' }, { name: 'aside' }] },
		'parts/header.html': '',
		'patterns/hero.php': '<?php\n/**\n * Title: Hero\n * Slug: wp-rig/hero\n */',
		'functions.php': "<?php register_block_pattern( 'wp-rig/coded', array() );",
		'templates/index.html': [
			...['"header"', '"haeder","theme":"wp-rig"', '"x","theme":"other"'].map(
				(slug) => `template-part {"slug":${slug}}`,
			),
			...['wp-rig/hero', 'wp-rig/heros', 'wp-rig/coded', 'core/query'].map((slug) => `pattern {"slug":"${slug}"}`),
		]
			.map((block) => `<!-- wp:${block} /-->`)
			.join('\n'),
	});
	expect(found).toEqual([
		'templates/index.html:2 unknown-part Did you mean "header"?',
		'theme.json:8 unknown-part Add the file, or remove this entry.',
		'templates/index.html:5 unknown-pattern Did you mean "wp-rig/hero"?',
	]);
});
