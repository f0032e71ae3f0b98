import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { cleanTheme } from '../support/checks.ts';
import { makeStarter, projectAt, scratchFolder } from '../support/project.ts';
import { DEBIAN_THEMES, needs } from '../support/requires.ts';

test('the starter, shipped with its sources, passes under --strict with no PHP on the machine, and nothing is written in dist/', async () => {
	const starter = makeStarter({ 'config/config.local.json': { export: { sources: true } } });
	const { code, output } = await starter.run(['check', '--strict'], { PATH: '' });
	expect(output).not.toMatch(/^(warning|error)/m);
	expect([code, starter.exists('dist')]).toEqual([0, false]);
});

test.for([
	['twentytwentyone', [expect.stringMatching(/assets\/sass\/style\.scss.*\[unbuilt-sources\]/)]],
	['twentytwentythree', null],
])('%s raises no false alarm', async ([name, alarms], context) => {
	needs(context, 'debian-themes');
	const root = path.join(scratchFolder(), name);
	fs.cpSync(fs.realpathSync(path.join(DEBIAN_THEMES, name)), root, { recursive: true, dereference: true });
	const { code, output } = await projectAt(root).run(['check']);
	expect(output.match(/^(warning|error).*/gm)).toEqual(alarms);
	expect(code).toBe(0);
});

test('a warning fails only under --strict, and an error keeps bundle from making a zip', async () => {
	const project = cleanTheme({ 'a.php': '<?php echo home_url();' });
	expect(await project.run(['check'])).toMatchObject({ code: 0, output: expect.stringContaining('[escaping]') });
	expect((await project.run(['check', '--strict'])).code).toBe(1);
	project.write({ 'theme.json': '{ "settings": {} }' });
	expect(await project.run(['bundle'])).toMatchObject({ code: 1, output: expect.stringContaining('[theme-json]') });
	expect(project.list('dist')).toEqual([]);
});

test('a second run shows the same findings without loading a parser or sharp', async () => {
	const project = cleanTheme({ 'a.php': '<?php echo home_url();', 'theme.json': { version: 2 }, 'a.js': 'wp.i18n;' });
	const hook = path.join(scratchFolder(), 'loaded.mjs');
	// To a file, because what a process prints as it exits is lost once the pipe is full.
	fs.writeFileSync(
		hook,
		`import fs from 'node:fs';
		import { createRequire, register } from 'node:module';
		process.on('exit', () => {
			for (const file of Object.keys(createRequire(import.meta.url).cache)) fs.appendFileSync(process.env.LOADED, 'loads ' + file.split(/node_modules./).at(-1) + '\\n');
		});
		register('data:text/javascript,import fs from "node:fs"; export const resolve = (name, context, next) => (fs.appendFileSync(process.env.LOADED, "loads " + name + "\\\\n"), next(name, context));');`,
	);
	const check = async (name) => {
		const LOADED = path.join(path.dirname(hook), name);
		const { output } = await project.run(['check'], { NODE_OPTIONS: `--import=${pathToFileURL(hook)}`, LOADED });
		return { output, loaded: fs.readFileSync(LOADED, 'utf8') };
	};
	const [first, second] = [await check('first'), await check('second')];
	expect(first.loaded).toContain('loads php-parser');
	expect(second.loaded).toContain('loads gulp');
	expect(second.loaded).not.toMatch(/loads (php-parser|acorn|jsonc-parser|sharp|p-map)/);
	expect(second.output).toContain('[escaping]');
});
