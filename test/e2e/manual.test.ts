// Follows the tutorial and the recipes as they are written. package.test.ts packs and installs for real.
import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { isObject } from '../../gulp/disk/json.ts';
import { devConfig, startTask } from '../support/dev.ts';
import { ofGulp, ofMix, ofWpScripts } from '../support/old-builds.ts';
import { execute, projectAt, REPOSITORY, scratchFolder } from '../support/project.ts';
import { linkPackages } from '../support/recipes.ts';
import { needs } from '../support/requires.ts';
import { startWordPress } from '../support/wordpress.ts';

const manual = projectAt(path.join(REPOSITORY, 'docs'));

const merged = (all, more) =>
	isObject(all) && isObject(more)
		? { ...all, ...Object.fromEntries(Object.entries(more).map(([key, value]) => [key, merged(all[key], value)])) }
		: more;

/** Output without what differs from run to run. */
const masked = (text) =>
	text
		.replace(/\b[\da-f]{24}\b|\d[\d.:]*/g, '0')
		.replace(/styles swapped|no page is open/, '')
		.replace(/ +/g, ' ')
		.trim();

const GIT_USER = Object.fromEntries(
	['AUTHOR', 'COMMITTER'].flatMap((role) => [
		[`GIT_${role}_NAME`, 'Test'],
		[`GIT_${role}_EMAIL`, 'test@example.test'],
	]),
);

/** Runs each command of a page, and writes or checks the file that a code block names. Gives the project that it ends in. */
async function follow(page, project) {
	let [dev, said] = [undefined, ''];
	async function run(line) {
		const [program, ...args] = line
			.replace(/ +#.*/, '')
			.match(/"[^"]*"|\S+/g)
			.map((word) => word.replaceAll('"', ''));
		const ours = args.slice(args.findIndex((word) => /^(gulp|themewright)$/.test(word)) + 1);
		await dev?.stop();
		dev = undefined;
		if (program === 'cd') project = projectAt(project.path(args[0])).write(withoutBrowser);
		else if (program === 'npm')
			linkPackages(
				project,
				args.slice(2).map((name) => name.replace(/(.)@.*/, '$1')),
			);
		else if (ours[0] === 'dev') {
			const started = (dev = await startTask(project, 'dev'));
			onTestFinished(() => started.stop());
			said = dev.output();
		} else {
			const { code, output } = await (program === 'npx'
				? project.run(ours)
				: execute(program, args, { cwd: project.root, env: GIT_USER }));
			expect(code, `${line}\n${output}`).toBe(0);
			said = output;
		}
	}
	for (const [, language, action, file, text] of page.matchAll(/^```(\w*)(?: (\w+)=(\S+))?\n([^]*?)^```/gm)) {
		const contents = {
			file: () => text,
			append: () => `${project.read(file)}\n${text}`,
			add: () => merged(JSON.parse(project.read(file)), JSON.parse(text)),
		}[action]?.();
		if (contents && dev) said = await dev.change({ [file]: contents });
		else if (contents) project.write({ [file]: contents });
		else if (action === 'has') expect(JSON.parse(project.read(file))).toMatchObject(JSON.parse(text));
		else if (language === 'sh') for (const line of text.trim().split('\n')) await run(line);
		else if (language === 'console') for (const line of text.split('\n')) expect(masked(said)).toContain(masked(line));
	}
	return project;
}

const withoutBrowser = {
	'config/config.local.json': { ...devConfig()['config/config.local.json'], verify: { browser: false } },
};

const recipe = (title) =>
	manual
		.read('recipes.md')
		.split(/^## /m)
		.find((part) => part.startsWith(`${title}\n`));

async function newProject(files = {}) {
	const folder = projectAt(scratchFolder());
	expect((await folder.run(['init', 'blue-heron', '--name', 'Blue Heron', '--rename'])).code).toBe(0);
	return projectAt(folder.path('blue-heron')).write(files);
}

test('the tutorial ends with a zip that runs on a site', async (context) => {
	needs(context, 'php');
	const project = await follow(
		manual.read('tutorial.md'),
		projectAt(`${scratchFolder()}/themewright`).write({ 'README.md': '' }),
	);
	const site = await startWordPress();
	onTestFinished(() => site.stop());
	await site.installTheme(project.path('dist/blue-heron.zip'));
	expect(await site.php("return wp_get_theme()->get( 'Version' );")).toBe('1.0.1');
	const sheet = await (await site.fetch('/wp-content/themes/blue-heron/assets/css/global.min.css')).text();
	expect(sheet).toContain('.site-title{font-style:italic}');
});

test.for([
	['Coming from wp-scripts', ofWpScripts, 'build/index.css', ['build/index.asset.php', 'wp-dom-ready']],
	['Coming from Laravel Mix', ofMix, 'public/css/app.css', ['public/js/app.js', 'is-open']],
	['Coming from a hand-written gulpfile', ofGulp, 'css/main.css', ['js/site.min.js', 'function openMenu']],
])('%s', async ([title, files, sheet, [script, words]]) => {
	const project = await follow(recipe(title), projectAt(`${scratchFolder()}/blue-heron`).write(files));
	const shipped = (file) => project.read(`dist/blue-heron/${file}`);
	expect([shipped(sheet).trim(), shipped(script)]).toEqual([
		'.menu .item{padding:4px}',
		expect.stringContaining(words),
	]);
	// Themewright has built it, and it is not the old file.
	expect(project.read(sheet)).toContain('themewright:');
	expect(project.list('dist/blue-heron').filter((file) => /\.scss$|gulpfile|webpack/.test(file))).toEqual([]);
});

test('Tailwind, fed from theme.json', async ({ task }) => {
	const project = await follow(
		recipe(task.name),
		await newProject({ 'theme/mine.php': '<p class="text-accent sticky"></p>\n' }),
	);
	expect(project.read('theme/assets/css/utilities.min.css')).toMatch(
		/\.text-accent \{\s+color: var\(--wp--preset--color--accent\)/,
	);
	expect(project.read('theme/assets/css/utilities.min.css')).not.toContain('.sticky');
});

test('A theme.json joined from several files', async ({ task }) => {
	const start = await newProject();
	const before = JSON.parse(start.read('theme/theme.json'));
	const project = await follow(recipe(task.name), start);
	expect(JSON.parse(project.read('dist/blue-heron/theme.json'))).toEqual(
		merged(before, JSON.parse(project.read('theme/json/quotes.json'))),
	);
	expect(project.exists('dist/blue-heron/json')).toBe(false);
});

test('Removing unused CSS', async ({ task }) => {
	const library = ['.used', '.later', '.alignwide', '.current-menu-item', 'blockquote'].map(
		(selector, index) => `${selector}{top:${index + 1}px}`,
	);
	const files = {
		'theme/assets/css/src/library.css': `${library.join('\n').replace('later', 'zz-later')}\n`,
		'theme/mine.php': '<p class="used"></p>\n',
	};
	const project = await follow(recipe(task.name), await newProject(files));
	expect(project.read('dist/blue-heron/assets/css/library.min.css').trim()).toBe(library.toSpliced(1, 1).join(''));
	project.write({ 'theme/mine.php': '<p class="zz-later"></p>\n' });
	await project.run(['styles', '--prod']);
	expect(project.read('theme/assets/css/library.min.css')).toContain('.zz-later');
});

test('A parent, its child and a plugin', async ({ task }) => {
	const project = await follow(recipe(task.name), await newProject());
	expect(project.read('dist/bakery/404.php')).toContain('Blue_Heron\\Blue_Heron');
	expect(['dist/bakery.zip', 'dist/bakery-core.zip', '../blue-heron/dist/blue-heron.zip'].every(project.exists)).toBe(
		true,
	);
});

test('A tagged release', async (context) => {
	needs(context, 'git');
	const project = await newProject();
	const git = async (...args) => (await execute('git', args, { cwd: project.root, env: GIT_USER })).output;
	for (const line of [
		'init --bare ../origin',
		'init',
		'remote add origin ../origin',
		'add --all',
		'commit --message Start',
	])
		await git(...line.split(' '));
	await follow(recipe(context.task.name), project);
	expect(await git('--git-dir', '../origin', 'show', 'v1.1.0:theme/style.css')).toContain('Version: 1.1.0');
	expect(fs.readdirSync(project.path('dist'))).toEqual(
		expect.arrayContaining(['blue-heron-1.1.0.zip', 'blue-heron.update.json']),
	);
	expect(await git('status', '--porcelain')).toBe('');
});
