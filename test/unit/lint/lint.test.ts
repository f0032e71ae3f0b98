import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { packageRoots } from '../../../gulp/config/user-code.ts';
import { relativePath } from '../../../gulp/disk/paths.ts';
import { LINT_CONFIGS } from '../../../gulp/lint/default-configs.ts';
import { lintFiles, lintTheme } from '../../../gulp/lint/lint.ts';
import { buildStyles } from '../../../gulp/pipelines/pipelines.ts';
import { makeProject } from '../../support/project.ts';
import { onPath, requires } from '../../support/requires.ts';

vi.mock('../../../gulp/config/user-code.ts', { spy: true });

const NO_PHPCS = { PATH: '' };
const NAMED_COLOR = 'a {\n\tcolor: red;\n}\n';
const UNDEFINED_CALL = 'missing();\n';

const listed = (project, diagnostics) =>
	diagnostics
		.filter(({ file }) => file)
		.map(({ file, line, rule }) => `${relativePath(project.root, file)}:${line} ${rule}`)
		.sort();

async function lint(project, args = [], env = NO_PHPCS) {
	const run = await project.work(lintTheme, args, env);
	return { ...run, found: listed(project, run.diagnostics) };
}

test("CSS, SCSS, JavaScript and TypeScript are held to WordPress's rules, in sources only", async () => {
	const { found, summary } = await lint(
		makeProject({
			'assets/css/src/_a.css': NAMED_COLOR,
			'assets/css/src/b.scss': '// A note.\n$a: 1px;\n\n@mixin b {\n\tcolor: red;\n}\n',
			'assets/css/src/vendor/c.css': NAMED_COLOR,
			'assets/css/d.css': NAMED_COLOR,
			'assets/js/src/a.js': UNDEFINED_CALL,
			'assets/js/src/b.ts': 'const unused: number = 1;\n',
			'assets/js/src/c.jsx': "import { __ } from '@wordpress/i18n';\n\njQuery( <b>{ __( 'A', 'wp-rig' ) }</b> );\n",
			'assets/js/src/d.min.js': UNDEFINED_CALL,
			'assets/js/src/e.es6': UNDEFINED_CALL,
		}),
	);
	expect(found).toEqual([
		'assets/css/src/_a.css:2 color-named',
		'assets/css/src/b.scss:5 color-named',
		'assets/js/src/a.js:1 no-undef',
		'assets/js/src/b.ts:1 @typescript-eslint/no-unused-vars',
		'assets/js/src/e.es6:1 no-undef',
	]);
	expect(summary).toEqual(['Linted 2 files with stylelint, 4 files with ESLint.']);
});

test('a built file is not linted where it lies among its sources', async () => {
	const styles = { src: 'css', dest: 'css', suffix: '-built' };
	const project = makeProject({ 'config/config.json': { paths: { styles } }, 'css/a.css': NAMED_COLOR });
	await project.work(buildStyles);
	expect(project.exists('css/a-built.css')).toBe(true);
	expect((await lint(project)).found).toEqual(['css/a.css:2 color-named']);
});

test.each([
	['eslint.config.mjs', "export default [ { rules: { 'no-alert': 'warn' } } ];"],
	['.eslintrc.json', { root: true, rules: { 'no-alert': 'warn' } }],
])("the project's own configs and ignore files replace the defaults: %s", async (name, config) => {
	const { found, diagnostics } = await lint(
		makeProject({
			[name]: config,
			'package.json': { stylelint: { rules: { 'declaration-no-important': true } } },
			'.stylelintignore': 'assets/css/src/old.css\n',
			'assets/css/src/a.css': 'a { color: red !important }',
			'assets/css/src/old.css': 'a { color: red !important }',
			'assets/js/src/a.js': 'alert(missing)',
		}),
	);
	expect(found).toEqual(['assets/css/src/a.css:1 declaration-no-important', 'assets/js/src/a.js:1 no-alert']);
	expect(diagnostics.find(({ rule }) => rule === 'no-alert').severity).toBe('warning');
});

test("a broken config is an error in the linter's words, and the other linter still runs", async () => {
	const files = {
		'eslint.config.mjs': "throw new Error( 'Oops' );",
		'assets/js/src/a.js': '',
		'assets/css/src/a.css': NAMED_COLOR,
	};
	const { messages, found } = await lint(makeProject(files));
	expect(messages).toContain('error  ESLint could not run: Oops\n');
	expect(found).toEqual(['assets/css/src/a.css:2 color-named']);
});

test('a package that a config needs is reported with its command, and no file counts as linted', async () => {
	const files = { '.stylelintrc.json': { extends: '@acme/rules/scss' }, 'assets/css/src/a.css': NAMED_COLOR };
	const { messages, summary } = await lint(makeProject(files));
	expect(messages).toContain('Run: npm install --save-dev @acme/rules');
	expect(summary).toEqual(['Nothing was linted.']);
});

test('--fix fixes what it can, reports the rest, and leaves a file that is not UTF-8 as it is', async () => {
	const latin = Buffer.from('/* Caf\xe9 */\na {\n\tmargin: 0px;\n}\n', 'latin1');
	const project = makeProject({
		'assets/css/src/a.css': '\uFEFFa {\n\tmargin: 0px;\n\tcolor: red;\n}\n',
		'assets/css/src/latin.css': latin,
		'assets/js/src/a.js': 'let a = "é"\nwindow.b(a)\n',
	});
	const { found, messages } = await lint(project, ['--fix']);
	expect(project.read('assets/css/src/a.css')).toBe('\uFEFFa {\n\tmargin: 0;\n\tcolor: red;\n}\n');
	expect(project.read('assets/js/src/a.js')).toMatch(/^const a = 'é';\nwindow\.b\( a \);\n$/);
	expect(project.bytes('assets/css/src/latin.css')).toEqual(latin);
	expect(found).toContain('assets/css/src/a.css:3 color-named');
	expect(messages).toContain('saved as WINDOWS-1252, so it was not fixed');
});

test.each([
	['no config', {}],
	["init's configs", LINT_CONFIGS],
])('with %s, missing linters are reported with their command, and passed over after a save', async (_, configs) => {
	const project = makeProject({
		...configs,
		'assets/css/src/a.css': NAMED_COLOR,
		'assets/js/src/a.js': UNDEFINED_CALL,
	});
	await packageRoots.withImplementation(
		() => [project.root],
		async () => {
			const { messages, project: loaded } = await lint(project);
			expect(messages).toMatch(
				/error {2}Styles were not linted.*\n.*npm install --save-dev stylelint @wordpress\/stylelint-config/,
			);
			expect(messages).toMatch(
				/error {2}Scripts were not linted.*\n.*npm install --save-dev eslint @wordpress\/eslint-plugin/,
			);
			expect(messages).toMatch(/note +PHP was not linted.*\n.*composer require --dev/);
			expect(await lintFiles(loaded, project.list().map(project.path))).toEqual([]);
		},
	);
});

test('after a save, only the given sources are linted, and none is fixed', async () => {
	const files = {
		'assets/css/src/a.css': 'a {\n\ttop: 0px;\n}\n',
		'assets/css/src/b.css': NAMED_COLOR,
		'assets/css/a.css': NAMED_COLOR,
	};
	const project = makeProject(files);
	const saved = ['assets/css/src/a.css', 'assets/css/src/deleted.css', 'assets/css/a.css'].map(project.path);
	const { result } = await project.work((run) => lintFiles(run.project, saved), ['--fix']);
	expect(listed(project, result)).toEqual(['assets/css/src/a.css:2 length-zero-no-unit']);
});

describe('PHPCS', () => {
	requires('phpcs');
	const ruleset = (rule, name = 'Mine') =>
		`<?xml version="1.0"?><ruleset name="${name}"><rule ref="${rule}"/></ruleset>`;
	const SNIFF = 'Generic.PHP.LowerCaseConstant';
	const UPPER = '<?php\n$a = TRUE;\n';

	test("checks and fixes the theme's own PHP by the project's ruleset", async () => {
		const files = {
			'phpcs.xml.dist': ruleset(SNIFF),
			'inc/a [1].php': UPPER,
			'vendor/a.php': UPPER,
			'dist/a/a.php': UPPER,
			'a.asset.php': UPPER,
		};
		const project = makeProject(files);
		expect((await lint(project, [], {})).found).toEqual([`inc/a [1].php:2 ${SNIFF}.Found`]);
		expect((await lint(project, ['--fix'], {})).diagnostics).toEqual([]);
		expect(['inc/a [1].php', 'vendor/a.php'].map(project.read)).toEqual([UPPER.toLowerCase(), UPPER]);
	});

	test('is taken from vendor/bin first, and uses the WordPress standard where the project has no ruleset', async () => {
		const project = makeProject({ 'a.php': UPPER, 'vendor/wpcs/WordPress/ruleset.xml': ruleset(SNIFF, 'WordPress') });
		const [program, standards] = [onPath('phpcs'), project.path('vendor/wpcs')];
		project.write({
			'vendor/wpcs/WordPress/Sniffs/Files/FileNameSniff.php': `<?php namespace WordPress\\Sniffs\\Files;
				class FileNameSniff implements \\PHP_CodeSniffer\\Sniffs\\Sniff {
					function register() { return [ T_OPEN_TAG ]; }
					function process( $file, $at ) { $file->addError( 'Name it class-a.php.', $at, 'Invalid' ); }
				}`,
			'vendor/bin/phpcs': `#!/bin/sh\nexec '${program}' --runtime-set installed_paths '${standards}' "$@"\n`,
		});
		fs.chmodSync(path.join(project.root, 'vendor/bin/phpcs'), 0o755);
		expect((await lint(project, [], {})).found).toEqual([`a.php:2 ${SNIFF}.Found`]);
	});

	test('says why it could not run with a ruleset', async () => {
		const { messages } = await lint(makeProject({ 'phpcs.xml': ruleset('Nowhere') }), [], {});
		expect(messages).toMatch(/^error {2}phpcs\.xml {2}PHPCS could not run: .*"Nowhere" does not exist/);
	});

	test("says how to install the standard that a new project's ruleset names", async () => {
		const program = `#!/bin/sh\nexec '${onPath('phpcs')}' --runtime-set installed_paths . "$@"\n`;
		const project = makeProject({ 'phpcs.xml.dist': ruleset('WordPress'), 'vendor/bin/phpcs': program });
		fs.chmodSync(project.path('vendor/bin/phpcs'), 0o755);
		expect((await lint(project, [], {})).messages).toMatch(/^note .*standard is not installed[^]*composer require/);
	});

	test('is switched off by dev.debug.phpcs', async () => {
		const files = {
			'phpcs.xml': ruleset(SNIFF),
			'a.php': UPPER,
			'config/config.json': { dev: { debug: { phpcs: false } } },
		};
		expect((await lint(makeProject(files), [], {})).diagnostics).toEqual([]);
	});
});
