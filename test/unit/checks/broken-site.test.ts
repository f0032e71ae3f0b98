import { expect, test, vi } from 'vitest';
import { loadCommonJs } from '../../../gulp/disk/packages.ts';
import { showDiagnostics } from '../../../gulp/disk/show-diagnostics.ts';
import { buildPot } from '../../../gulp/i18n/pot.ts';
import { buildScripts, buildStyles } from '../../../gulp/pipelines/pipelines.ts';
import { checked, cleanTheme, foundIn, SUPPORTS, withField } from '../../support/checks.ts';
import { makeStarter } from '../../support/project.ts';

test('a missing file is an error where every request needs it, and otherwise a warning', async () => {
	const files = {
		'functions.php': `${SUPPORTS}define( 'D', dirname( __FILE__ ) ); define( 'U', get_template_directory_uri() ); require D . '/inc/a.php';`,
		'inc/a.php': `<?php
			require D . '/inc/Extras.php';
			if ( is_admin() ) { require D . '/inc/admin.php'; }
			wp_enqueue_style( 'a', U . '/dist/main.css' );
			$suffix = SCRIPT_DEBUG ? '' : '.min'; wp_enqueue_script( 'a', U . '/nav' . $suffix . '.js' );
			get_template_part( 'inc/Extras', $type );
			get_template_part( 'inc/extras', 'none' ); get_template_part( 'inc/card', $type );`,
		'inc/extras.php': '<?php',
		'inc/card-post.php': '<?php',
		'nav.min.js': '',
	};
	expect(await foundIn(files)).toEqual([
		'inc/a.php:2 missing-include',
		...[3, 4, 5, 6].map((line) => `inc/a.php:${line} missing-file`),
	]);
});

test('a renamed sheet, script or template part of the starter is missed', async () => {
	const project = makeStarter();
	const part = project.list().find((file) => file.endsWith('/branding.php'));
	for (const file of ['theme/assets/css/src/global.css', 'theme/assets/js/src/navigation.js', part]) {
		project.write({
			[file.replace(/branding|global|navigation/, (name) => (name === 'branding' ? 'Branding' : 'other'))]:
				project.read(file),
		});
		project.remove(file);
	}
	const { diagnostics } = await checked(project, (run) => Promise.all([buildStyles(run), buildScripts(run)]));
	const missed = diagnostics
		.filter(({ rule }) => rule === 'missing-file')
		.map(({ message }) => /([\w.]+) is not/.exec(message)[1]);
	expect(missed).toEqual(expect.arrayContaining(['branding.php', 'global.min.css', 'navigation.min.js']));
});

test('syntax that is newer than Requires PHP is named, unless a test of the version comes first', async () => {
	const { diagnostics } = await checked(
		cleanTheme({
			'functions.php': `${SUPPORTS}if ( version_compare( PHP_VERSION, '7.4', '<' ) ) { return; }
				require 'a.php'; if ( PHP_VERSION_ID >= 80100 ) { require 'b.php'; }`,
			'a.php': '<?php enum A {} echo match ( $a?->b ) { 1 => fn ( ?int $a ): int => ( new B() )->c() };',
			'b.php': '<?php enum B {} class C { const int D = 1; private ?int $e; }',
		}),
	);
	expect(diagnostics.map(({ message }) => message.split(',')[0])).toEqual([
		'enum needs PHP 8.1',
		'match needs PHP 8.0',
		'?-> needs PHP 8.0',
		'A typed constant needs PHP 8.3',
	]);
});

test('names that the rename merges or a dev-only block takes away are errors, and stray white space is a warning', async () => {
	const files = {
		'functions.php': `${SUPPORTS}require 'a.php'; require 'b.php';
			// @dev-only:start
			function wp_rig_log() {} class Probe {}
			// @dev-only:end`,
		'a.php': "<?php function wp_rig_x() {} if ( ! function_exists( 'y' ) ) { function y() {} }\n?>\n",
		'b.php': "<?php function blue_heron_x() {} if ( ! function_exists( 'y' ) ) { function y() {} }\n?>\n\n",
		'c.php': '<?php wp_rig_log();\nnew Probe(); ?>\n\n',
		'd.php': "<?php add_action( 'init', 'wp_rig_log' );",
		'e.php': "<?php if ( function_exists( 'wp_rig_log' ) ) { wp_rig_log(); }",
	};
	expect(await foundIn(files)).toEqual([
		'b.php:1 duplicate-name',
		'b.php:3 stray-output',
		'c.php:1 dev-only',
		'c.php:2 dev-only',
		'd.php:1 dev-only',
	]);
});

test('leaving out functions.php is an error', async () => {
	const found = await foundIn({ 'config/config.json': { export: { exclude: ['functions.php'] } } });
	expect(found).toContain('functions.php missing-include');
});

test('a script that WordPress lacks, or did at the oldest version allowed, is a warning', async () => {
	const project = cleanTheme({
		'style.css': withField('Requires at least: 6.0'),
		'assets/js/src/a.js': "import '@wordpress/i18n';\nimport '@wordpress/i18m';\nimport '@wordpress/commands';\n",
		'a.php': "<?php wp_enqueue_script( 'a', $a, [ 'wp-util', 'jquery',\n'react-jsx-runtime' ] );",
	});
	const { found } = await checked(project, buildScripts);
	expect(found).toEqual(
		['a.php:2', 'assets/js/src/a.js:2', 'assets/js/src/a.js:3'].map((place) => `${place} script-handle`),
	);
});

test('valid PHP that the parser rejects is a note with no PHP at hand, and all rules share one parse', async () => {
	const project = cleanTheme({
		'a.php': "<?php class A { public (A&B)|null $p; }\n// translators: A note.\n__( 'One %s', 'wp-rig' );",
		'b.php': "<?php if ( $a instanceof ($c) ) { ?>it's __( <?php _x( 'Two', 'c', 'wp-rig' ); }",
	});
	const parse = vi.spyOn(loadCommonJs('php-parser').Engine.prototype, 'parseCode');
	const { diagnostics } = await checked(project, buildPot, { PATH: '' });
	const texts = parse.mock.calls.map(([code]) => code);
	parse.mockRestore();
	// Once for the POT, and once for the checks.
	expect(texts.filter((text) => text === project.read('index.php'))).toHaveLength(2);
	expect(new Set(diagnostics.map(({ severity, message }) => `${severity} ${/unchecked/.test(message)}`))).toEqual(
		new Set(['note true']),
	);
	expect(project.read('languages/wp-rig.pot')).toMatch(
		/A note\.\n#: a\.php:3\n[^]*"One %s"[^]*msgctxt "c"\nmsgid "Two"/,
	);
});

test("Twig's strings reach the POT and the checks under the new domain, and its markup counts", async () => {
	const project = cleanTheme({
		'index.php': '<?php',
		'a.twig': `<!doctype html><html {{ site.language_attributes }}><meta charset="x">{{ fn('wp_head') }} it's __('No', 'wp-rig')
			<body class="{{ body_class }} {{ post.class }}">{% do action('wp_body_open') %}{{ post.pagination }}{# wp_footer #}
			{# translators: %s: A name. #}
			{{ __( 'It\\'s ' ~ "$5 }} %s", 'wp-rig' )|format( {a: {b: _x('Inner', 'verb', domain='wp-rig')}} ) }}
			{% set a = function('_n', 'One', 'Many', items|slice(0, 2)|length, 'wp-rig') %}
			{% verbatim %}{{ __('No', 'wp-rig') }}{% endverbatim %}{# {{ __('No', 'wp-rig') }} #}{{ __("No #{a}", 'wp-rig') }}
			{{ __('No', 'other') }}`,
	});
	const { found } = await checked(project, buildPot);
	expect(found).toEqual(['a.twig:7 text-domain', 'index.php required-markup']);
	const pot = project.read('languages/wp-rig.pot');
	expect(pot).toMatch(
		/A name\.\n#: a\.twig:4\n[^]*msgid "It's \$5 }} %s"[^]*"verb"\nmsgid "Inner"[^]*twig:5\nmsgid "One"\nmsgid_plural "Many"/,
	);
	expect(pot).not.toContain('msgid "No');
});

test("the client profile drops the directory's rules, but for those that are switched on", async () => {
	const files = {
		'config/config.json': { check: { profile: 'client', rules: { escaping: true } } },
		'readme.txt': null,
		'a.php': "<?php register_post_type( 'a' ); echo home_url(); __( 'a' );",
	};
	expect(await foundIn(files)).toEqual(['a.php:1 escaping', 'a.php:1 text-domain']);
});

test('the repeats of a rule follow its first warning, a line each', () => {
	const print = vi.spyOn(console, 'error').mockImplementation(() => {});
	const warning = (file, rule, message) => ({ severity: 'warning', file: `/p/${file}`, rule, message, hint: 'Do so.' });
	showDiagnostics(
		[warning('a', 'x', 'One.'), warning('b', 'y', 'Two.'), warning('c', 'x', 'One.'), warning('d', 'x', 'More.')],
		'/p',
		{ NO_COLOR: '1' },
	);
	const printed = print.mock.calls.join('');
	print.mockRestore();
	expect(printed).toBe(
		'\nwarning  a  One.  [x]\nhint   Do so.\nalso   c\nalso   d  More.\nwarning  b  Two.  [y]\nhint   Do so.',
	);
});
