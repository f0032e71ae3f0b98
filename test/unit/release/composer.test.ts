import { describe, expect, test } from 'vitest';
import { execute, makeProject, MINIMAL_THEME, projectAt, scratchFolder } from '../../support/project.ts';
import { requires } from '../../support/requires.ts';
import { packageTheme, readZip } from '../../support/zip.ts';

const THEME = {
	'config/config.json': { theme: { name: 'Blue Heron' } },
	'functions.php': "<?php require __DIR__ . '/vendor/autoload.php';",
};

const library = (name, namespace, require = {}) => ({
	[`../packages/${name}/composer.json`]: {
		name: `acme/${name}`,
		version: '1.0.0',
		require,
		autoload: { 'psr-4': { [`${namespace}\\`]: 'src' }, files: ['start.php'] },
	},
	[`../packages/${name}/start.php`]: '<?php',
	[`../packages/${name}/src/Tool.php`]: `<?php namespace ${namespace}; class Tool { const WORD = 'wp-rig'; }`,
});

/** A theme whose vendor/ the machine's Composer has filled, from folders beside it. */
async function installed(manifest, { flags = [], symlink = false } = {}) {
	const project = makeProject({
		...THEME,
		...library('wp-rig-dates', 'Bdates'),
		...library('unit', 'Unit', { 'acme/mocks': '*' }),
		...library('mocks', 'Mocks'),
		...library('parts', 'WP_Rig\\Parts'),
		'inc/Menu.php': '<?php namespace WP_Rig\\WP_Rig; class Menu {}',
		'inc/wp-rig-tags.php': '<?php function wp_rig_tag() {}',
		'lib/class-wp-rig-walker.php': '<?php class WP_Rig_Walker {}',
		'tests/start.php': '<?php',
		'composer.json': {
			repositories: [{ 'packagist.org': false }, { type: 'path', url: '../packages/*', options: { symlink } }],
			'require-dev': { 'acme/unit': '*' },
			autoload: { 'psr-4': { 'WP_Rig\\WP_Rig\\': 'inc/' }, classmap: ['lib'], files: ['inc/wp-rig-tags.php'] },
			'autoload-dev': { files: ['tests/start.php'] },
			...manifest,
		},
	});
	const env = { COMPOSER_HOME: project.path('../home'), COMPOSER_DISABLE_NETWORK: '1', COMPOSER_ALLOW_SUPERUSER: '1' };
	const { code, output } = await execute('composer', ['install', '--no-interaction', ...flags], {
		cwd: project.root,
		env,
	});
	expect(code, output).toBe(0);
	return project;
}

const bundle = (project) => project.work(packageTheme, ['--prod']);

describe('with Composer on the machine', () => {
	requires('php', 'composer');

	test.each([[[]], [['--classmap-authoritative']]])(
		'run-time packages and renamed classes load, and no development package ships (%j)',
		async (flags) => {
			const project = await installed({ require: { 'acme/wp-rig-dates': '*' } }, { flags });
			expect((await bundle(project)).messages).toBe('');
			const probe = `require 'functions.php'; new Blue_Heron\\Blue_Heron\\Menu; new Blue_Heron_Walker; blue_heron_tag();
			echo Bdates\\Tool::WORD, (int) class_exists( 'Unit\\Tool' ), (int) Composer\\InstalledVersions::isInstalled( 'acme/mocks' );`;
			expect(await execute('php', ['-r', probe], { cwd: project.path('dist/blue-heron') })).toEqual({
				code: 0,
				output: 'wp-rig00',
			});
			const { paths, text } = await readZip(project.path('dist/blue-heron.zip'));
			expect(paths.filter((file) => /acme\/(unit|mocks)|Mocks|WP_Rig/.test(file + text(file)))).toEqual([]);
		},
	);

	test('a vendor/ that holds only tools, and that nothing loads, stays out whole', async () => {
		const project = (await installed({})).write({ 'functions.php': '<?php // Not vendor/autoload.php' });
		await bundle(project);
		const { leftOut, files } = JSON.parse(project.read('dist/blue-heron.manifest.json'));
		expect([...leftOut, ...files].map(({ path }) => path).filter((path) => path.startsWith('vendor'))).toEqual([
			'vendor/',
		]);
	});

	test.each([
		['is linked from outside', 'acme/wp-rig-dates', { symlink: true }, 'COMPOSER_MIRROR_PATH_REPOS'],
		["shares the theme's namespace", 'acme/parts', {}, 'namespace of its own'],
	])('a package that %s fails the bundle', async (_, name, options, hint) => {
		const project = await installed({ require: { [name]: '*' } }, options);
		expect((await bundle(project)).messages).toContain(hint);
		expect(project.exists('dist')).toBe(false);
	});
});

test.each([
	['vendor/ is missing', {}],
	[
		'a required package is missing',
		{
			'composer.json': { require: { 'a/b': '*' } },
			'vendor/autoload.php': '',
			'vendor/composer/installed.json': { packages: [] },
		},
	],
	[
		'nothing lists the development packages',
		{ 'composer.json': { 'require-dev': { 'a/b': '*' } }, 'vendor/autoload.php': '' },
	],
])('the bundle fails and says what to run when %s', async (_, files) => {
	const project = makeProject({ ...THEME, ...files });
	expect((await bundle(project)).messages).toMatch(/error[^]*composer install --no-dev/);
	expect(project.exists('dist')).toBe(false);
});

test.each([
	['composer.json', 'Move it and composer.lock into theme/'],
	['theme/composer.json', 'Run "composer install --no-dev" in the theme'],
	['package.json', 'The theme has no composer.json'],
])('with %s, the hint for a missing autoloader says what will work', async (manifest, hint) => {
	const project = projectAt(scratchFolder()).write({
		[manifest]: {},
		'config/config.json': THEME['config/config.json'],
	});
	projectAt(project.path('theme')).write({ ...MINIMAL_THEME, 'functions.php': THEME['functions.php'] });
	expect((await project.work(packageTheme)).messages).toContain(hint);
});
