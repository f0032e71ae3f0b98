// Installs the package as users do. npm fetches from its registry whatever its cache lacks.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { gulpfileText } from '../../gulp/commands/init/project-files.ts';
import { devConfig, eventually, startTask } from '../support/dev.ts';
import { execute, MINIMAL_THEME, projectAt, REPOSITORY, scratchFolder } from '../support/project.ts';
import { makeRecipes } from '../support/recipes.ts';
import { has, needs, onPath } from '../support/requires.ts';
import { startWordPress } from '../support/wordpress.ts';
import { readZip } from '../support/zip.ts';

const NPM = process.env.npm_execpath ?? fs.realpathSync(onPath('npm'));

async function succeed(cwd, program, ...args) {
	const env = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false' };
	const { code, output } = await execute(program, args, { cwd, env });
	expect(code, output).toBe(0);
	return output;
}
const npm = (cwd, ...args) => succeed(cwd, process.execPath, NPM, ...args);
const gulp = (project, ...args) => npm(project.root, 'exec', '--no', '--', 'gulp', ...args);

async function commitAll(folder) {
	const settings = ['user.name=Test', 'user.email=test@example.test', 'commit.gpgsign=false'].flatMap((setting) => [
		'-c',
		setting,
	]);
	for (const args of [['init'], ['add', '--all'], ['commit', '--message', 'All']])
		await succeed(folder, 'git', ...settings, ...args);
}

let site, checkout, tarball, zipFromTarball;

beforeAll(async () => {
	checkout = path.join(scratchFolder(), 'themewright');
	const isLocal = (file) => /^(node_modules|lib|dist|\.git|\.themewright)$/.test(path.relative(REPOSITORY, file));
	fs.cpSync(REPOSITORY, checkout, { recursive: true, filter: (file) => !isLocal(file) });
	if (has('git')) await commitAll(checkout);
	fs.symlinkSync(path.join(REPOSITORY, 'node_modules'), path.join(checkout, 'node_modules'), 'junction');
	projectAt(checkout).write({ 'theme/assets/css/stale.min.css': '', 'config/config.local.json': '{}' });
	await npm(checkout, 'pack');
	tarball = path.join(
		checkout,
		fs.readdirSync(checkout).find((name) => name.endsWith('.tgz')),
	);
	site = await startWordPress();
});
afterAll(() => site?.stop());

/** Installs the package in one folder, and from there starts a project in another, installs that and bundles it. */
async function startProject(spec, { keepInstall = false } = {}) {
	const first = projectAt(scratchFolder()).write({ 'package.json': {} });
	await npm(first.root, 'install', spec);
	const project = projectAt(path.join(scratchFolder(), 'blue heron'));
	await npm(first.root, 'exec', '--no', '--', 'themewright', 'init', project.root, '--name', 'Blue Heron');
	// npm takes minutes to compile a git dependency. Given the first install, it checks that this is the one asked for.
	for (const name of keepInstall ? ['node_modules', 'package-lock.json'] : [])
		fs.renameSync(first.path(name), project.path(name));
	await npm(project.root, 'install');
	const said = await gulp(project, 'bundle', '--prod', '--strict');
	expect(said.trimEnd().split('\n').length, said).toBeLessThanOrEqual(16);
	expect(await site.installTheme(project.path('dist/blue-heron.zip'))).toBe('blue-heron');
	expect(await (await site.fetch('/?p=1')).text()).toMatch(
		/themes\/blue-heron\/assets\/css\/global\.min\.css[^]*Hello world!/,
	);
	expect(site.debugLog()).toBe('');
	return project;
}

describe('from the tarball', () => {
	const [GULP, THEMEWRIGHT] = ['gulp/bin/gulp.js', 'themewright/lib/cli.js'];
	let project, recipes, zipOfRecipes;
	const installed = (file) => project.path(`node_modules/${file}`);

	/** Bundles the recipes from nothing, and returns the zip. */
	async function bundleRecipes(program) {
		if (recipes.exists('dist')) await succeed(recipes.root, process.execPath, installed(THEMEWRIGHT), 'clean');
		expect(recipes.exists('theme/assets/images/sprite.svg')).toBe(false);
		await succeed(recipes.root, process.execPath, installed(program), 'bundle', '--prod');
		return recipes.bytes('dist/blue-heron.zip');
	}

	beforeAll(async () => {
		project = await startProject(tarball);
		// Inside the project, it finds Themewright and Gulp there, and npm leaves its own packages alone.
		const pages = ['docs', 'docs/reference'].map((docs) =>
			project.read(`node_modules/themewright/${docs}/extending.md`),
		);
		recipes = makeRecipes(project.path('recipes'), pages.join(''));
		zipFromTarball = project.bytes('dist/blue-heron.zip');
	});

	test('the gulpfile is one line, $schema resolves, and the package holds nothing that was built or local', () => {
		expect(project.read('gulpfile.mjs')).toBe("export * from 'themewright/tasks';\n");
		expect(project.exists(`config/${JSON.parse(project.read('config/config.json')).$schema}`)).toBe(true);
		expect(
			project.list('node_modules/themewright').filter((file) => /\.min\.|^test\/|config\.(local\.)?json$/.test(file)),
		).toEqual([]);
	});

	test('the project holds the tarball, so npm ci works in a checkout elsewhere', { tags: 'slow' }, async () => {
		const elsewhere = projectAt(path.join(scratchFolder(), 'deeper/checkout'));
		fs.cpSync(project.root, elsewhere.root, { recursive: true, filter: (file) => !file.endsWith('node_modules') });
		expect(elsewhere.bytes(path.basename(tarball)).equals(fs.readFileSync(tarball))).toBe(true);
		expect(elsewhere.read('package-lock.json')).not.toMatch(/"file:(\.\.|\/)/);
		await npm(elsewhere.root, 'ci', '--ignore-scripts');
		expect(await gulp(elsewhere, '--tasks-simple')).toMatch(/^bundle$/m);
	});

	test('single tasks compose with those of the user, and the types hold', async () => {
		project.write({
			'own.mjs': `import gulp from 'gulp';
				import { styles } from 'themewright';
				import { loadProject } from 'themewright/api';
				export { cleanCSS } from 'themewright/wp-rig';
				export const mine = gulp.series(styles, async () => console.log((await loadProject({ root: '.' })).config.theme.name));`,
			'own.mts': `import { bundle, styles } from 'themewright';
				import { defineExtension, extensionTask, release, type Project, type UserConfig } from 'themewright/api';
				export { verify } from 'themewright/tasks';
				export const upload = extensionTask('upload'), zipOf = async (): Promise<string | undefined> => (await release()).zip;
				export default defineExtension({
					name: 'own',
					checks: { empty: { run: ({ files, report }) => files.map((file) => file.bytes().length || report({ message: file.text() })) } },
					// @ts-expect-error
					tasks: { upload: { flags: { channel: 'text' }, run: async ({ release }) => (await release()).slug } },
				});
				export const words: (string | undefined)[] = [bundle.description, styles.description];
				export const dist = (project: Project): string => project.paths.dist;
				// @ts-expect-error
				export const wrong: UserConfig = { export: { compress: 'no' } };`,
		});
		expect(await gulp(project, 'mine', '--gulpfile', 'own.mjs')).toMatch(/Finished 'styles'[^]*Blue Heron/);
		const typescript = path.join(REPOSITORY, 'node_modules/typescript/bin/tsc');
		await succeed(
			project.root,
			process.execPath,
			typescript,
			'--noEmit',
			'--strict',
			'--module',
			'nodenext',
			'own.mts',
		);
		for (const file of ['own.mjs', 'own.mts']) project.remove(file);
	});

	test("a WP Rig theme's gulpfile, with both entries, loses no task of either", async () => {
		const tasksOf = async (text) => {
			project.write({ 'own.mjs': text });
			return (await gulp(project, '--tasks-simple', '--gulpfile', 'own.mjs')).trim().split(/\s+/);
		};
		const ours = await tasksOf(gulpfileText());
		const wpRig = await tasksOf("export * from 'themewright/wp-rig';");
		const both = await tasksOf(gulpfileText(true));
		project.remove('own.mjs');
		expect(both).toEqual(expect.arrayContaining(['bundle', 'bundleTheme']));
		expect(new Set(both)).toEqual(new Set([...ours, ...wpRig]));
	});

	test('Sass, which is not installed, is asked for with its install command', async () => {
		project.write({ 'theme/assets/css/src/main.scss': 'a { top: 0 }' });
		const { code, output } = await execute(process.execPath, ['node_modules/themewright/lib/cli.js', 'styles'], {
			cwd: project.root,
		});
		project.remove('theme/assets/css/src/main.scss');
		expect([code, output]).toEqual([1, expect.stringMatching(/main\.scss[^]*npm install --save-dev sass-embedded@1/)]);
	});

	test('--verify gets past Gulp 4, which has a flag of that name', async () => {
		expect(await gulp(project, 'bundle', '--prod', '--strict', '--verify', '--no-browser')).toMatch(
			/\d+ pages visited/,
		);
	});

	test("the manual's recipes give what it says under Gulp 4", async () => {
		expect(await gulp(project, '--version')).toContain('Local version: 4');
		zipOfRecipes = await bundleRecipes(GULP);
		const shipped = (file) => recipes.read(`dist/blue-heron/${file}`);
		const sheet = (name) => shipped(`assets/css/${name}.min.css`).trim();

		expect(shipped('assets/images/sprite.svg')).toMatch(/<symbol id="box".*<rect.*<symbol id="dot".*<circle/);
		expect(sheet('main')).toMatch(/^\/\*! Blue Heron, 2026 \*\/\s*a\{margin-left:1px\}$/);
		expect(sheet('main-rtl')).toMatch(/^\/\*! Blue Heron, 2026 \*\/\s*a\{margin-right:1px\}$/);
		expect(recipes.read('theme/assets/css/main.min.css')).toContain('@YEAR@');
		expect([sheet('shop'), sheet('shop-rtl')]).toEqual(['.cart{padding-left:6px}', '.cart{padding-right:6px}']);
		expect(sheet('cards')).toBe('.a{top:2px}.b{top:3px}');
		expect(sheet('utilities')).toContain('.underline{');
		expect([shipped('assets/data/tides.json'), shipped('assets/data/notes.txt')]).toEqual([
			'{"low":[1,2]}',
			'Not JSON\n',
		]);
		for (const file of ['js/theme.js', 'js/theme.min.js'])
			expect(runInNewContext(`${shipped(file)}\nthis.tides.join()`)).toBe('low,high');
		expect(shipped('js/theme.js').length).toBeGreaterThan(shipped('js/theme.min.js').length);
		expect(recipes.list('dist/blue-heron').filter((file) => /(src|icons|less|sass|static)\//.test(file))).toEqual([]);
	});

	test('the command gives the same zip of the recipes', async () => {
		expect((await bundleRecipes(THEMEWRIGHT)).equals(zipOfRecipes)).toBe(true);
	});

	/** Starts the recipe's task, and changes the file that only that task reads. */
	async function followsTokens(brand) {
		const start = await startTask(recipes.write(devConfig({ live: false })), 'start', { program: installed(GULP) });
		onTestFinished(() => start.stop());
		await start.change({ 'tokens.json': { brand } }, /_tokens\.css: built.*\n/);
		await eventually(() => expect(recipes.read('theme/assets/css/main.min.css')).toContain(`--brand: ${brand}`));
	}

	test("a task of the user's runs beside dev under Gulp 4", () => followsTokens('navy'));

	test("the manual's extension, as a package, adds a check, a step that dev runs again, and a task that gets the zip", async () => {
		const page = project.read('node_modules/themewright/docs/extensions.md');
		const [code, gulpfile] = [...page.matchAll(/^```js\n([^]*?)^```$/gm)].map(([, block]) => block);
		const manifest = { name: 'house-rules', version: '1.0.0', exports: './index.mjs' };
		const own = projectAt(scratchFolder()).write({ 'package.json': manifest, 'index.mjs': code });
		await npm(own.root, 'pack');
		await npm(project.root, 'install', '--save-dev', own.path('house-rules-1.0.0.tgz'));
		const extended = projectAt(project.path('extended')).write({
			'theme/style.css': MINIMAL_THEME['style.css'],
			'theme/index.php': '<?php\n// @dev-only:start\ndebug();\n// @dev-only:end\necho "DRAFT";\n',
			'theme/assets/css/src/main.css': '@import "_tokens.css";\n',
			'tokens.json': { brand: 'teal' },
			'gulpfile.mjs': gulpfile,
			'config/config.json': { extensions: ['house-rules'], check: { profile: 'client' } },
			...devConfig({ live: false }),
		});

		for (const program of [GULP, THEMEWRIGHT]) {
			const channel = path.basename(program, '.js');
			const args = ['upload', '--prod', '--channel', channel];
			const output = await succeed(extended.root, process.execPath, installed(program), ...args);
			expect(output).toMatch(/warning {2}theme\/index\.php:5:7 {2}A draft ships\. {2}\[no-draft\]/);
			const { text } = await readZip(extended.path(`uploads/${channel}/wp-rig-1.0.0.zip`));
			expect(text('assets/css/main.min.css')).toContain('--brand:teal');
		}

		const dev = await startTask(extended, 'dev', { program: installed(GULP) });
		onTestFinished(() => dev.stop());
		await dev.change({ 'tokens.json': { brand: 'navy' } }, /tokens\.json: built .*main\.min\.css/);
		expect(extended.read('theme/assets/css/main.min.css')).toContain('--brand: navy');
	});

	test('Gulp 5 gives the same zip, and has the default task', async () => {
		await npm(project.root, 'install', '--save-dev', 'gulp@5');
		await gulp(project, 'clean');
		await gulp(project, 'bundle', '--prod');
		expect(await gulp(project, '--version')).toContain('Local version: 5');
		expect(await gulp(project, '--tasks-simple')).toMatch(/^default$/m);
		expect(project.bytes('dist/blue-heron.zip').equals(zipFromTarball)).toBe(true);
	});

	test('Gulp 5 gives the same zip of the recipes', async () => {
		recipes.write({ 'theme/assets/css/src/_tokens.css': '' });
		expect((await bundleRecipes(GULP)).equals(zipOfRecipes)).toBe(true);
	});

	test("a task of the user's runs beside dev under Gulp 5", () => followsTokens('plum'));
});

test(
	'from a git URL, the project depends on that URL and gives the same zip',
	{ tags: 'slow', timeout: 600_000 },
	async (context) => {
		needs(context, 'git');
		const url = `git+${pathToFileURL(checkout)}`;
		const project = await startProject(url, { keepInstall: true });
		expect(JSON.parse(project.read('package.json')).devDependencies.themewright).toContain(url);
		expect(project.bytes('dist/blue-heron.zip').equals(zipFromTarball)).toBe(true);
	},
);
