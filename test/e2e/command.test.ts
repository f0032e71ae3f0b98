import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { packageManifest } from '../../gulp/disk/installation.ts';
import { execute, makeProject, projectAt, REPOSITORY, scratchFolder } from '../support/project.ts';

const STACK_FRAME = /^\s+at .*:\d+/m;

describe('the command', () => {
	test('--help lists tasks, flags and examples, and --version tells the version', async () => {
		const nowhere = projectAt(scratchFolder());
		expect((await nowhere.run(['--help'])).output).toMatch(/ {2}bundle +Build[^]*--no-cache[^]*Examples:/);
		const { output } = await nowhere.run(['bump', '--help']);
		expect(output).toMatch(
			/^Set the version[^]*--to VERSION +A version[^]*Example:\n {2}themewright bump --to minor\n$/,
		);
		expect(output).not.toContain('--port');
		expect(await nowhere.run(['--version'])).toEqual({ code: 0, output: `${packageManifest().version}\n` });
	});

	test.each([
		[['bundle', '--prdo'], 2, 'Did you mean "--prod"?'],
		[['biuld'], 2, 'Did you mean "build"?'],
		[['build', '--cwd', 'gone'], 2, '--cwd names no folder'],
		[['bundle', '--dry-run'], 2, 'Only init, rename, pull and deploy have --dry-run'],
		[['init'], 2, 'A new theme needs a name'],
		[['init', '--name', '青空'], 2, 'slug'],
		[['build'], 1, 'No theme found'],
	])('%j in an empty folder exits with %i and writes nothing', async (args, code, message) => {
		const folder = projectAt(scratchFolder());
		const result = await folder.run(args);
		expect(result).toEqual({ code, output: expect.stringContaining(message) });
		expect(result.output).not.toMatch(STACK_FRAME);
		expect([folder.list(), folder.exists('.themewright')]).toEqual([[], false]);
	});

	test('a run reports each pipeline with its sizes, each file under --verbose, what came from the cache, and the zip', async () => {
		const project = makeProject({ 'assets/css/src/a.css': 'a{top:0}' });
		expect((await project.run(['bundle', '--prod'])).output).toMatch(
			/styles +2 files in assets\/css\/ +\d+ B +\d+ B gzip\n[^]*dist\/wp-rig\.zip/,
		);
		expect((await project.run(['build', '--prod', '--verbose'])).output).toMatch(
			/a\.min\.css .* gzip {2}cached\n[^]*3 outputs: 0 built, 3 from the cache/,
		);
	});

	test('a file that is compressed already is reported with no gzip size', async () => {
		const project = makeProject({ 'assets/static/a.woff2': 'wOF2', 'assets/static/b.txt': 'Text' });
		expect((await project.run(['copy', '--verbose'])).output).toMatch(/a\.woff2 +4 B\n.*b\.txt +4 B +24 B gzip\n/);
	});

	test("a path that spells out the development folder is one warning, at the source's line", async () => {
		const php = "<?php\n// @dev-only:start\ndebug();\n// @dev-only:end\necho '/themes/my-dev-folder/a.png';";
		const { output } = await makeProject({ 'a.php': php }, 'my-dev-folder').run(['check']);
		expect(output.match(/^warning +a\.php:\d+/gm)).toEqual(['warning  a.php:5']);
	});

	test('a name that cannot be released is refused at its place in the config, before anything is built', async () => {
		const project = makeProject({ 'config/config.json': { theme: { slug: '7seas' } }, 'assets/css/src/a.css': '' });
		const before = project.list();
		expect((await project.run(['bundle'])).output).toMatch(
			/error {2}config\/config\.json:3:3 [^]*theme\.underscoreCase/,
		);
		expect(project.list()).toEqual(before);
	});

	test('a warning fails under --strict, from the cache too, and is an annotation on GitHub', async () => {
		const project = makeProject({ 'assets/css/src/a.css': 'a{background:url(gone.png)}' });
		expect((await project.run(['build'])).code).toBe(0);
		const { code, output } = await project.run(['build', '--strict'], { GITHUB_ACTIONS: 'true' });
		expect(code).toBe(1);
		expect(output).toContain('::warning file=assets/css/src/a.css,line=1,col=18::Cannot find');
	});
});

describe('init', () => {
	test('it fills an empty folder, and never overwrites', async () => {
		const parent = projectAt(scratchFolder()).write({ 'new one/.gitignore': 'mine\n' });
		const { code, output } = await parent.run(['init', 'new one', '--name', "Baker's Dozen", '--author', 'A & B']);
		expect(code, output).toBe(0);
		expect(output).toMatch(/Left as they were:\n {2}\.gitignore[^]*cd "new one"\n {2}npm install/);
		const project = projectAt(parent.path('new one'));
		expect(project.read('.gitignore')).toBe('mine\n');
		expect(project.list().filter((file) => !file.startsWith('theme/'))).toEqual([
			'.browserslistrc',
			'.editorconfig',
			'.gitattributes',
			'.github/workflows/bundle.yml',
			'.gitignore',
			'.gulp.json',
			'.stylelintrc.json',
			'.vscode/settings.json',
			'config/config.json',
			'eslint.config.mjs',
			'gulpfile.mjs',
			'package.json',
			'phpcs.xml.dist',
		]);
		expect(JSON.parse(project.read('config/config.json')).theme).toEqual({
			name: "Baker's Dozen",
			slug: 'bakers-dozen',
			author: 'A & B',
		});
		const manifest = JSON.parse(project.read('package.json'));
		expect(manifest.allowScripts).toEqual(packageManifest().allowScripts);
		expect(path.resolve(project.root, manifest.devDependencies.themewright.replace('file:', ''))).toBe(REPOSITORY);

		project.write({ 'theme/index.php': '<?php // Mine.' });
		expect((await project.run(['init', '--name', 'Other'])).output).not.toContain('Wrote');
		expect(project.read('theme/index.php')).toBe('<?php // Mine.');
	});
});

describe("the clone's gulpfile.ts", () => {
	const gulp = (...args) => execute(process.execPath, ['node_modules/gulp/bin/gulp.js', ...args], { cwd: REPOSITORY });

	test('--tasks shows a description for every task of the contract', async () => {
		const described = [...(await gulp('--tasks', '--depth', '1')).output.matchAll(/─ (\w+) +[A-Z].*\.$/gm)].map(
			([, name]) => name,
		);
		expect(described.sort().join(' ')).toBe(
			'block blocks build bump bundle cert check clean compare component copy default deploy dev images lint plugin pot pull rename restore scripts snapshot styles translations verify watch wp',
		);
	});

	test('a flag before the task does not start the default task', async () => {
		expect(await gulp('--prod', 'bundle')).toEqual({
			code: 1,
			output: expect.stringContaining('Put it before the flags'),
		});
	});

	/** A theme with a gulpfile.ts that is loaded as the clone's is. */
	function withGulpfile(files) {
		const project = makeProject({ 'package.json': { type: 'module' }, ...files });
		fs.symlinkSync(path.join(REPOSITORY, 'node_modules'), project.path('node_modules'), 'junction');
		const loader = path.join(REPOSITORY, 'scripts/load-typescript.cjs');
		const args = ['node_modules/gulp/bin/gulp.js', '--require', loader];
		return { ...project, gulp: (task) => execute(process.execPath, [...args, task], { cwd: project.root }) };
	}

	test('an edit to any file that it imports counts at once, and a mistake in one is shown with its place', async () => {
		const project = withGulpfile({
			'gulpfile.ts': "import { word } from './word'; export async function say() { console.log(`<${word}>`); }",
			'word.ts': "export const word: string = 'one';",
		});
		expect((await project.gulp('say')).output).toContain('<one>');
		project.write({ 'word.ts': "export const word: string = 'two';" });
		expect((await project.gulp('say')).output).toContain('<two>');
		project.write({ 'word.ts': '\nexport const word = ;' });
		expect(await project.gulp('say')).toEqual({ code: 1, output: expect.stringContaining('word.ts:2:') });
	});

	test('it can import a plugin that is an ES module, and one that is not', async () => {
		const project = withGulpfile({
			'gulpfile.ts': `import gulp from 'gulp'; import rename from 'gulp-rename'; import zip from 'gulp-zip';
				export const pack = () => gulp.src('*.css').pipe(zip('a.zip')).pipe(rename('b.zip')).pipe(gulp.dest('.'));`,
		});
		expect(await project.gulp('pack')).toMatchObject({ code: 0 });
		expect(project.exists('b.zip')).toBe(true);
	});

	test('a task that loads its code on demand runs', async () => {
		const project = withGulpfile({
			'gulpfile.ts': `export * from ${JSON.stringify(path.join(REPOSITORY, 'gulpfile.ts'))};`,
		});
		const { code, output } = await project.gulp('pull');
		expect(output).toMatch(/^error .*site/m);
		expect(output).not.toMatch(STACK_FRAME);
		expect(code).toBe(1);
	});
});

describe('under Gulp', () => {
	const gulpfile = `export * from ${JSON.stringify(new URL('../../lib/gulpfile.js', import.meta.url))};`;
	const gulp = (project, ...args) =>
		execute(process.execPath, [path.join(REPOSITORY, 'node_modules/gulp/bin/gulp.js'), ...args], {
			cwd: project.root,
			env: { NODE_PATH: path.join(REPOSITORY, 'node_modules') },
		});

	test('a task can be called with a callback, or for its promise', async () => {
		const project = makeProject({
			'gulpfile.mjs': `import { build, styles } from ${JSON.stringify(new URL('../../lib/index.js', import.meta.url))};
				export const mine = (done) => void build((error) => styles().then(() => done(error)));`,
		});
		expect(await gulp(project, 'mine')).toEqual({ code: 0, output: expect.stringContaining("Finished 'mine'") });
		project.write({ 'a.php': "<?php __( 'Tide', 'wp-rig'" });
		expect(await gulp(project, 'mine')).toEqual({ code: 1, output: expect.stringContaining("'mine' errored") });
	});

	test.each(['setTimeout(() => { throw new Error("Aground") })', 'Promise.reject(new Error("Aground"))'])(
		'the task fails where a PostCSS plugin does %s',
		async (code) => {
			const project = makeProject({
				'gulpfile.mjs': gulpfile,
				'config/config.json': { dev: { styles: { plugins: { './stray.cjs': true } } } },
				'stray.cjs': `module.exports = { postcssPlugin: 'stray', Once: () => new Promise(() => { ${code} }) };`,
				'assets/css/src/a.css': 'a{top:0}',
			});
			const output = expect.stringMatching(/^error {2}stray\.cjs:1 .*Aground/m);
			expect(await gulp(project, 'build')).toEqual({ code: 1, output });
		},
	);

	test('every error of a run is shown with its place and no stack trace, and the earlier work stays whole', async () => {
		const project = makeProject({
			'gulpfile.mjs': gulpfile,
			'assets/css/src/a.css': 'a{top:0}',
			'assets/js/src/a.js': 'go();',
		});
		expect((await gulp(project, 'bundle', '--prod')).code).toBe(0);
		const built = project.list().filter((file) => /\.min\.|^dist|\.pot$/.test(file));
		const before = built.map(project.bytes);

		project.write({
			'assets/css/src/a.css': '\na{',
			'assets/js/src/a.js': '\n\ngo(;',
			'assets/images/src/a.png': 'no picture',
		});
		for (const extra of [[], ['--continue']]) {
			const { code, output } = await gulp(project, 'bundle', '--prod', ...extra);
			expect(code).toBe(1);
			for (const place of ['css/src/a.css:2:1', 'js/src/a.js:3:4', 'images/src/a.png'])
				expect(output).toContain(`error  assets/${place}`);
			// Under --continue, Gulp prints a trace of its own for a group of failed tasks.
			if (extra.length === 0) expect(output).not.toMatch(STACK_FRAME);
			expect(built.map(project.bytes)).toEqual(before);
		}
	});
});

test('the released entries keep exactly their exports, since one more would replace a task of the same name', async () => {
	const namesIn = async (name) => Object.keys(await import(path.join(REPOSITORY, `lib/${name}.js`))).sort();
	const tasks =
		`block blocks build bump bundle cert check clean component copy defaultTask dev images lint pot pull scripts
		styles translations verify watch`.split(/\s+/);
	const ofWpRig = 'buildDev bundleTheme cleanCSS cleanJS editorStyles firstRun generateCert translate'.split(' ');
	expect(await namesIn('index')).toEqual(tasks);
	expect(await namesIn('wp-rig')).toEqual([...tasks, ...ofWpRig].sort());
	expect(await namesIn('gulpfile')).toEqual(expect.arrayContaining(tasks));
});

test('tasks that follow each other each see what the one before has done', async () => {
	const project = makeProject();
	expect((await project.run(['check', 'bump', 'bundle', '--to', 'major'])).code).toBe(0);
	expect(project.read('dist/wp-rig/style.css')).toContain('Version: 2.0.0');
});
