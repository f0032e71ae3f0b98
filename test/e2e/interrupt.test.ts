// Plugins that keep a watch waiting: they are named, they are not stopped, and Ctrl-C ends the watch all the same.
import { describe, expect, test } from 'vitest';
import { startTask } from '../support/dev.ts';
import { plugin } from '../support/pipelines.ts';
import { makeProject } from '../support/project.ts';

/** It holds the thread as `for (;;);` does, without taking a core from the other tests. */
const LOOP = 'for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);';
const SHEET = { 'assets/css/src/a.css': 'a { top: 0 }' };
const INNOCENT = { 'fine.cjs': "module.exports = { postcssPlugin: 'fine', Once() {}, Declaration() {} };" };

const gulp = {
	files: { ...SHEET, 'config/config.json': { pipelines: { styles: { plugins: [{ use: './own.mjs' }] } } } },
	code: (code) => ({ 'own.mjs': plugin(`${code ?? 'done(null, file)'}`) }),
	named: 'the Gulp plugin "./own.mjs"',
};
const postcss = (hook, plugins) => ({
	files: { ...SHEET, ...INNOCENT, 'config/config.json': { dev: { styles: { plugins } } } },
	code: (code) => ({
		'own.cjs': `module.exports = { postcssPlugin: 'own', ${hook}: () => new Promise((done) => { ${code ?? 'done()'} }) };`,
	}),
	named: 'the PostCSS plugin "./own.cjs"',
});
const webpack = (tap) => ({
	files: { 'config/config.json': { dev: { scripts: { webpack: 'own.cjs' } } }, 'assets/js/src/a.js': 'export {};' },
	code: (code) => ({
		'own.cjs': `const work = (_, done) => { ${code ?? 'done()'} };
			module.exports = (config) => ({ ...config, plugins: [
				({ hooks }) => hooks.make.tapPromise('Fine', async () => {}), ({ hooks }) => { ${tap} } ] });`,
	}),
	named: 'the webpack plugin "Own" of "./own.cjs"',
});
const LATE = { './own.cjs': true, './fine.cjs': true };
const IN_ASSETS = "hooks.compilation.tap('Own', (made) => made.hooks.processAssets.tapAsync('Own', work))";

async function watching({ files, code }, onTestFinished) {
	const project = makeProject({ ...files, ...code() });
	const watch = await startTask(project, 'watch');
	onTestFinished(() => watch.stop('SIGKILL'));
	return watch;
}

describe.concurrent('a watch', () => {
	test.for([
		['a Gulp plugin in an endless loop', gulp, LOOP],
		['a Gulp plugin that takes Ctrl-C for itself', gulp, `process.on('SIGINT', () => {}); ${LOOP}`],
		['a PostCSS plugin that never answers', postcss('Once', LATE), ''],
		['a PostCSS visitor in an endless loop', postcss('Declaration', LATE), LOOP],
		['an early PostCSS plugin that never answers', postcss('Once', { ...LATE, 'postcss-import': true }), ''],
		['a webpack plugin that never answers', webpack("hooks.make.tapAsync('Own', work)"), ''],
		['a webpack plugin in an endless loop over the assets', webpack(IN_ASSETS), LOOP],
	])('names %s, and ends on Ctrl-C', async ([, kind, code], { onTestFinished }) => {
		const watch = await watching(kind, onTestFinished);
		const output = await watch.change(kind.code(code), `Still waiting for ${kind.named}.`);
		expect(output).not.toMatch(/fine/i);
		expect(await watch.stop()).toBe('SIGINT');
	});

	test('names a plugin that loops as it loads, and ends when its terminal closes', async ({ onTestFinished }) => {
		const watch = await watching(gulp, onTestFinished);
		await watch.change({ 'own.mjs': LOOP }, 'Still waiting for "./own.mjs" to load.');
		expect(await watch.stop('SIGHUP')).toBe('SIGHUP');
	});

	test('ends on Ctrl-C in a busy loop that starts after the build', async ({ onTestFinished }) => {
		const watch = await watching(gulp, onTestFinished);
		const late = "done(null, file); process.once('SIGINT', () => { console.log('Heard'); for (;;); })";
		await watch.change(gulp.code(late));
		expect(await watch.stop()).toBe('SIGINT');
		expect(watch.output()).toContain('Heard');
	});

	test('lets a plugin that is only slow finish', async ({ onTestFinished }) => {
		const watch = await watching(gulp, onTestFinished);
		const slow = "process.once('SIGUSR2', () => done(null, file))";
		await watch.change(gulp.code(slow), 'Still waiting');
		expect(await watch.change(() => process.kill(watch.pid, 'SIGUSR2'))).not.toContain('failed');
	});
});
