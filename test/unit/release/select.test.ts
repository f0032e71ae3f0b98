import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { buildStyles } from '../../../gulp/pipelines/pipelines.ts';
import { prepareRelease } from '../../../gulp/release/release.ts';
import { makeProject, scratchFolder } from '../../support/project.ts';
import { packageTheme } from '../../support/zip.ts';

const filesNamed = (names) => Object.fromEntries(names.map((name) => [name, '']));

/** What ships besides the minimal theme. */
async function shipped(project, args = ['--prod']) {
	const { result, messages } = await project.work((run) => buildStyles(run).then(() => prepareRelease(run)), args);
	const paths = result?.files.map((file) => file.path).filter((file) => !/^(index\.php|style\.css)$/.test(file));
	return { ...result, paths, messages };
}

const NO_RTL = { styles: { rtl: false } };

test('everything ships except the list, and each thing left out has its reason', async () => {
	const ships = [
		'README.md',
		'acf-json/a.json',
		'config/menus.json',
		'fonts/a [1] é.woff2',
		'inc/tests/a.php',
		'plugins/a.zip',
		'theme.json',
		'unforeseen.xyz',
		'vendor/by-hand.php',
		'woocommerce/a.php',
	];
	const stays = [
		'.env',
		'.git/HEAD',
		'a.css.map',
		'debug.log',
		'gulpfile.js',
		'inc/.DS_Store',
		'inc/node_modules/a.js',
		'last.zip',
		'package.json',
		'phpcs.xml.dist',
		'site.pem',
		'tests/a.php',
		'webpack.config.js',
	];
	const project = makeProject({
		...filesNamed([...ships, ...stays]),
		'package.json': {},
		'config/config.local.json': {},
	});
	const { paths, leftOut } = await shipped(project);
	expect(paths).toEqual(ships);
	expect(leftOut).toEqual(
		expect.arrayContaining([
			{ path: '.git/', reason: 'hidden' },
			{ path: 'tests/', reason: 'tests' },
			{ path: 'config/config.local.json', reason: 'build config' },
		]),
	);
	expect((await shipped(project, [])).paths).toContain('a.css.map');
});

test('export.exclude adds to the list, and export.filesToCopy overrides both', async () => {
	const project = makeProject({
		...filesNamed([
			'docs/a.md',
			'docs/keep.md',
			'art/a.psd',
			'a [x].txt',
			'tests/a.json',
			'tests/b.php',
			'inc/.htaccess',
			'.secret.json',
			'node_modules/a/a.js',
			'node_modules/b/b.json',
		]),
		'build.json': {
			export: {
				exclude: ['docs\\', '**/*.psd', 'a [x].txt'],
				filesToCopy: ['./docs/keep.md', '*/*.json', '**/.htaccess', 'node_modules/a'],
			},
		},
	});
	const { paths } = await shipped(project, ['--config', project.path('build.json')]);
	expect(paths).toEqual(['docs/keep.md', 'inc/.htaccess', 'node_modules/a/a.js', 'tests/a.json']);
});

test('a link inside the project is followed, and any other is reported', async () => {
	const outside = path.join(scratchFolder(), 'outside.txt');
	writeFileSync(outside, 'private');
	const project = makeProject(filesNamed(['inc/a.php', '.env']));
	const links = { 'out.txt': outside, inside: 'inc', broken: 'nowhere', 'inc/loop': '..', 'env.txt': '.env' };
	for (const [link, target] of Object.entries(links)) symlinkSync(target, project.path(link));
	const { paths, messages } = await shipped(project);
	expect(paths).toEqual(['inc/a.php', 'inside/a.php']);
	expect(messages).toMatch(/warning +out\.txt .*leads out of the project/);
	for (const link of ['broken', 'inc/loop', 'env.txt']) expect(messages).toContain(link);
});

test('sources ship only under export.sources, and what the site reads among them always does', async () => {
	const files = {
		'assets/css/src/a.css': 'a{background:url(dot.gif)}',
		...filesNamed([
			'assets/css/src/dot.gif',
			'assets/js/src/b/block.json',
			'assets/js/src/b/render.php',
			'assets/js/src/b/edit.js',
		]),
	};
	const project = makeProject({ ...files, 'config/config.json': { dev: NO_RTL } });
	const { paths, leftOut } = await shipped(project);
	expect(paths).toEqual([
		'assets/css/a.min.css',
		'assets/css/dot.gif',
		'assets/js/src/b/block.json',
		'assets/js/src/b/render.php',
	]);
	expect(leftOut).toContainEqual({ path: 'assets/css/src/', reason: 'a source of the build' });
	project.write({ 'config/config.json': { export: { sources: true } } });
	expect((await shipped(project)).paths).toEqual(expect.arrayContaining(Object.keys(files)));
});

test('where the source folder is the theme itself, only its entries and partials stay out', async () => {
	const project = makeProject({
		...filesNamed(['_part.css', 'lib/slider.css', 'page.php', 'font.woff2']),
		'main.css': 'a{color:red}',
		'config/config.json': { dev: NO_RTL, paths: { styles: { src: '.', dest: '.', entries: 'main.css' } } },
	});
	const { paths, files } = await shipped(project);
	expect(paths).toEqual(['font.woff2', 'lib/slider.css', 'main.min.css', 'page.php']);
	expect(files.map((file) => file.path)).toContain('style.css');
});

test.each(['dist', 'release'])('assets built into dist/ ship, and the last release in %s/ does not', async (dist) => {
	const config = { dev: NO_RTL, paths: { dist, styles: { src: 'src/css', dest: 'dist/css' } } };
	const project = makeProject({ 'src/css/a.css': 'a{color:red}', 'config/config.json': config });
	await project.work(packageTheme);
	expect(await shipped(project)).toMatchObject({ paths: ['dist/css/a.min.css'], messages: '' });
	project.write({ 'config/config.json': { ...config, paths: { ...config.paths, dist: 'elsewhere' } } });
	expect((await shipped(project)).paths).toEqual(['dist/css/a.min.css']);
});

test("a paths.dist that would keep the theme's own PHP out is an error", async () => {
	const project = makeProject({ 'inc/a.php': '', 'config/config.json': { paths: { dist: 'inc' } } });
	expect((await shipped(project)).messages).toMatch(/error +inc\/a\.php .*cannot ship/);
});

test('with export.generatePotFile off, a POT from an earlier build stays out', async () => {
	const project = makeProject({
		'languages/wp-rig.pot': 'msgid ""\nmsgstr ""\n"X-Generator: Themewright\\n"\n',
		'languages/own.pot': 'msgid ""\nmsgstr ""\n',
		'config/config.json': { export: { generatePotFile: false } },
	});
	expect((await shipped(project)).paths).toEqual(['languages/own.pot']);
});

const WP_RIG = {
	...filesNamed([
		'gulp/a.js',
		'gulpfile.babel.js',
		'optional/page.php',
		'BrowserSync/a.key',
		'scripts/cli.js',
		'node/a.js',
		'build-css.js',
		'config/themeConfig.js',
		'config/paradigms.json',
		'wp-cli/a.php',
		'vendor/autoload.php',
	]),
	'config/config.default.json': {
		theme: { slug: 'wp-rig', PHPNamespace: 'WP_Rig\\WP_Rig' },
		performance: { cleanup_emojis: true },
		dev: { admin: { password: 'secret' } },
	},
	'config/config.json': { theme: { name: 'Blue Heron', slug: 'blue-heron' } },
};

test("WP Rig's toolchain stays out", async () => {
	const functions = "<?php if ( file_exists( $a = __DIR__ . '/vendor/autoload.php' ) ) require $a;";
	const { paths } = await shipped(makeProject({ ...WP_RIG, 'functions.php': functions }));
	expect(paths).toEqual(['config/paradigms.json', 'functions.php', 'wp-cli/a.php']);
});

test("the config that WP Rig 3 reads on the site ships without the build's keys, and its marked commands do not", async () => {
	const functions = "<?php\n// @wp-cli:start\nrequire 'wp-cli/a.php';\n// @wp-cli:end\nget_config( 'config.json' );";
	const { paths, files } = await shipped(makeProject({ ...WP_RIG, 'functions.php': functions }));
	const text = (name) => readFileSync(files.find((file) => file.path === name).stored, 'utf8');
	expect(paths).toEqual(['config/config.default.json', 'config/config.json', 'config/paradigms.json', 'functions.php']);
	expect(Object.keys(JSON.parse(text('config/config.default.json')))).toEqual(['theme', 'performance']);
	expect(text('functions.php')).toBe("<?php\nget_config( 'config.json' );");
});

test("an extension's own file does not ship, and the theme's script beside it does", async () => {
	const project = makeProject({
		'config/config.json': { extensions: ['./tools/house-rules.mjs'] },
		'tools/house-rules.mjs': "export default { name: 'house-rules' };",
		'tools/widget.js': '',
	});
	const { paths, leftOut } = await shipped(project);
	expect(paths).toEqual(['tools/widget.js']);
	expect(leftOut).toContainEqual({ path: 'tools/house-rules.mjs', reason: 'build config' });
});
