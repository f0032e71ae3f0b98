import { spawn } from 'node:child_process';
import { expect, test, vi } from 'vitest';
import { CONFIG, pipelinesProject } from '../../support/pipelines.ts';
import { COMMAND, USER_ENV } from '../../support/project.ts';

const TOOL = `const fs = require('fs');
fs.appendFileSync('.runs', 'x');
fs.mkdirSync('out/.meta', { recursive: true });
fs.writeFileSync('out/all.txt', process.env.NODE_ENV + ' ' + fs.readdirSync('icons').join());
fs.writeFileSync('out/.meta/list.json', '{}');`;

const ICONS = { type: 'command', run: 'node tool.cjs', src: 'icons', dest: 'out', reads: ['tool.*'] };

const withTool = (keys = {}, files = {}) =>
	pipelinesProject({ icons: { ...ICONS, ...keys } }, { 'tool.cjs': TOOL, 'icons/a.svg': '<svg/>', ...files });

test('a command runs again only for another line, mode or input, or for a lost output', async () => {
	const project = withTool();
	const runs = async (args = ['--prod']) => (await project.build(args), project.read('.runs').length);
	expect([await runs(), await runs(), project.read('out/all.txt')]).toEqual([1, 1, 'production a.svg']);
	expect([await runs([]), project.read('out/all.txt')]).toEqual([2, 'development a.svg']);
	expect([await runs(), project.read('out/all.txt')]).toEqual([3, 'production a.svg']);
	project.write({ 'icons/b.svg': '', 'unrelated.txt': '' });
	expect(await runs()).toBe(4);
	project.write({ 'tool.cjs': `${TOOL}\n` });
	expect(await runs()).toBe(5);
	project.remove('out/.meta');
	expect(await runs()).toBe(6);
	project.configure({ icons: { ...ICONS, run: 'node ./tool.cjs' } });
	project.write({ 'unrelated.txt': 'new' });
	expect([await runs(), await runs()]).toEqual([7, 7]);
});

test('dest ships with its hidden files, src does not, and clean leaves both', async () => {
	const project = withTool({}, { 'icons/list.php': '<?php\n', '.gitignore': '/out\n' });
	await project.ship();
	expect(project.list('dist/blue-heron').filter((file) => /^(out|icons)/.test(file))).toEqual([
		'icons/list.php',
		'out/.meta/list.json',
		'out/all.txt',
	]);
	expect((await project.run(['clean'])).code).toBe(0);
	expect(project.list('out')).toEqual(['.meta/list.json', 'all.txt']);
});

test('it comes before our pipelines, and may write one file inside its own sources', async () => {
	const project = withTool(
		{ src: 'assets', dest: 'assets/css/src/_made.css' },
		{
			'tool.cjs': `require('fs').writeFileSync('assets/css/src/_made.css', '.made{top:0}')`,
			'assets/css/src/a.css': '@import "_made.css";',
		},
	);
	await project.build();
	expect(project.text('assets/css/a.min.css')).toBe('.made{top:0}');
	expect((await project.build()).made).toEqual([]);
});

test('a failure shows the output, stops the build and is not remembered as done', async () => {
	const project = withTool(
		{},
		{ 'tool.cjs': 'console.log("No icons"); process.exit(3)', 'assets/css/src/a.css': 'a{top:0}' },
	);
	for (const { messages, diagnostics } of [await project.attempt(), await project.attempt()]) {
		expect(messages).toMatch(/"node tool.cjs" failed with status 3\.[^]*No icons/);
		expect(diagnostics.map(project.lineOf)).toEqual(['"run": "node tool.cjs",']);
	}
	expect(project.exists('assets/css/a.min.css')).toBe(false);
});

test.for([
	[{ dest: 'elsewhere' }, 'dest leads to "elsewhere", which the command has not written'],
	[{ src: 'nowhere' }, 'src leads to "nowhere", which does not exist'],
	[{ dest: 'icons' }, 'dest must differ from "src"'],
	[{ run: undefined }, 'needs "run"'],
	[{ suffix: '' }, 'suffix is not for a command'],
	[{ type: 'files' }, 'run is only for a command'],
	[{ run: `node "${COMMAND}" build` }, 'has started Themewright on the project that is waiting for it'],
])('%j is an error', async ([keys, message]) => {
	const { messages } = await withTool(keys)
		.attempt()
		.catch((error) => ({ messages: error.message }));
	expect(messages).toContain(message);
});

test('watch runs it for a new source, and a killed Themewright takes it along', async () => {
	const project = withTool();
	const child = spawn(process.execPath, [COMMAND, 'watch'], { cwd: project.root, env: USER_ENV });
	let output = '';
	child.stdout.on('data', (text) => (output += text));
	const until = (check) => vi.waitFor(check, { timeout: 30_000 });
	try {
		await until(() => expect(output).toMatch(/Watching/));
		project.write({ 'icons/b.svg': '' });
		await until(() => expect(project.read('out/all.txt')).toBe('development a.svg,b.svg'));
		project.write({
			'stubborn.cjs': `process.on('SIGTERM', () => {}); require('fs').writeFileSync('.pid', String(process.pid)); setInterval(() => {}, 1e3)`,
			[CONFIG]: { pipelines: { icons: { ...ICONS, run: 'node stubborn.cjs && exit' } } },
		});
		await until(() => expect(project.read('.pid')).toMatch(/\d/));
	} finally {
		child.kill('SIGKILL');
	}
	await until(() => expect(() => process.kill(Number(project.read('.pid')), 0)).toThrow());
});
