// What only Windows can show. `npm run test:windows` runs it under Wine.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { starterFiles } from '../../gulp/commands/init/starter.ts';
import { npmCore, playground, sqlitePlugin } from '../../gulp/site/pinned-packages.ts';
import { freePort } from '../../gulp/site/port.ts';
import { devConfig, eventually } from '../support/dev.ts';
import { COMMAND, projectAt, scratchFolder } from '../support/project.ts';
import { onDriveZ, startWindows } from './wine.ts';

const [ZIP, SHEET, BUILT] = ['dist/heron.zip', 'theme/assets/css/src/mine.css', 'theme/assets/css/mine.min.css'];
const INIT = ['init', 'heron', '--name', 'Heron'];
const PATIENCE = 600_000;

let windows, project;
beforeAll(async () => {
	windows = await startWindows();
	project = projectAt(path.join(windows.folder, 'heron'));
});
afterAll(() => windows?.stop());

const start = (args, cwd = project.root) => windows.node(cwd, onDriveZ(COMMAND), ...args);

async function succeed(args, cwd?) {
	const { code, output } = await start(args, cwd).ended;
	expect(code, output).toBe(0);
	return output;
}

async function printed(program, wanted) {
	const check = () => expect(program.output()).toMatch(wanted);
	await Promise.race([eventually(check, PATIENCE), program.ended.then(check)]);
}

async function keep(program, ready) {
	onTestFinished(program.stop);
	await printed(program, ready);
	return program;
}

const hold = (file) =>
	keep(windows.node(project.root, '-e', `fs.openSync('${file}'); console.log('held'); setInterval(Date, 1e6)`), 'held');

test('dev starts a new site with no PHP, and shows an error of the theme', async () => {
	// Linux fetches them, into the cache that both share.
	for (const part of [npmCore, sqlitePlugin, playground]) await part({ env: process.env });
	const site = projectAt(path.join(windows.folder, 'site')).write(starterFiles());
	site.write({ ...devConfig({}, { core: 'npm:7.1' }), 'theme/404.php': '<?php\nno_such_function();\n' });
	const port = await freePort(0);
	const dev = await keep(start(['dev', '--port', String(port)], site.root), 'Watching for changes');
	expect(dev.output()).toContain('on WebAssembly PHP');
	const page = await (await fetch(`http://127.0.0.1:${port}/`)).text();
	expect(page).toMatch(/global\.min\.css[^]*A walk at low tide/);
	await fetch(`http://127.0.0.1:${port}/nowhere/`);
	await printed(dev, /error +theme\/404\.php:2 /);
});

test("init and bundle --prod give Linux's zip", async () => {
	const linux = projectAt(path.join(scratchFolder(), 'heron'));
	await projectAt(path.dirname(linux.root)).run(INIT);
	await succeed(INIT, windows.folder);
	expect(project.list()).toEqual(linux.list());

	for (const one of [linux, project])
		one.write({ [SHEET]: 'a { top: 1px }\n', 'theme/assets/js/src/!bang.js': 'alert(1);\n' });
	expect((await linux.run(['bundle', '--prod'])).code).toBe(0);
	expect(await succeed(['bundle', '--prod'])).not.toMatch(/^warning/m);
	expect(project.bytes(ZIP).equals(linux.bytes(ZIP))).toBe(true);
});

test('a zip that is held open is named, and stays whole', async () => {
	const before = project.bytes(ZIP);
	await hold(ZIP);
	project.write({ [SHEET]: 'a { top: 2px }\n' });
	const { code, output } = await start(['bundle', '--prod']).ended;
	expect(output).toMatch(/error +dist\/heron\.zip +Another program holds this file open/);
	expect([code, project.bytes(ZIP).equals(before)]).toEqual([1, true]);
});

test('watch rebuilds, removes an output with an odd name, and catches up with one that was held open', async () => {
	const watch = await keep(start(['watch']), 'Watching for changes');
	project.remove('theme/assets/js/src/!bang.js');
	await printed(watch, 'removed assets/js/!bang');
	expect(project.list('theme/assets/js').join()).not.toContain('bang');

	const holder = await hold(BUILT);
	project.write({ [SHEET]: 'a { top: 3px }\n' });
	await printed(watch, /mine\.min\.css +Another program holds this file open/);
	await holder.stop();
	await printed(watch, 'Tried again: built');
	expect(project.read(BUILT)).toContain('top: 3px');
});

test('folders in another letter case and a read-only source build, and build again', async () => {
	const odd = projectAt(path.join(windows.folder, 'odd')).write({
		'style.css': '/* Theme Name: Odd */',
		'Assets/CSS/src/a.css': 'a { top: 1px }\n',
	});
	for (const text of ['one', 'two']) {
		fs.rmSync(odd.path('Assets/static/a.txt'), { force: true });
		fs.chmodSync(odd.write({ 'Assets/static/a.txt': text }).path('Assets/static/a.txt'), 0o444);
		const output = await succeed(['build'], odd.root);
		expect(output).toContain('"assets/css/src", which is "Assets/CSS/src" on disk');
		expect([odd.read('Assets/a.txt'), odd.exists('Assets/CSS/a.min.css')]).toEqual([text, true]);
	}
});
