// A project's own code that fails where no `catch` sees it.
import { describe, expect, onTestFinished, test } from 'vitest';
import { startTask } from '../support/dev.ts';
import { plugin } from '../support/pipelines.ts';
import { makeProject } from '../support/project.ts';

const THROW = 'setTimeout(() => { throw new Error("Aground") })';
const FAULTS = [
	['throws from a timer', THROW, /^error {2}own\.cjs:2 .*own\.cjs.*Aground/m],
	['leaves a promise rejected', 'Promise.reject(new Error("Adrift"))', /^error {2}own\.cjs:2 .*own\.cjs.*Adrift/m],
	['never answers', '', /^error .*own\.cjs.* never end/m],
];

const postcss = (code) => `module.exports = { postcssPlugin: 'own',\nOnce: () => new Promise((done) => { ${code} }) };`;
const sheets = (count) =>
	Object.fromEntries(Array.from({ length: count }, (_, n) => [`assets/css/src/${n}.css`, 'a{top:0}']));
const styles = { 'config/config.json': { dev: { styles: { plugins: { './own.cjs': true } } } } };

const KINDS = [
	['a PostCSS plugin', postcss, { ...styles, ...sheets(1) }],
	['a PostCSS plugin in the second process', postcss, { ...styles, ...sheets(5) }],
	[
		'a webpack plugin',
		(code) => `module.exports = (config) => ({ ...config, plugins: [({ hooks }) =>
			hooks.make.tapAsync('own', (_, done) => { ${code} })] });`,
		{ 'config/config.json': { dev: { scripts: { webpack: 'own.cjs' } } }, 'assets/js/src/a.js': 'export {}; go();' },
	],
];

describe.each(KINDS)('%s', (_, write, files) => {
	test.each(FAULTS)('that %s is named in an error, with no stack trace', async (_fault, code, error) => {
		const project = makeProject({ ...files, 'own.cjs': write(code) });
		const result = await project.run(['bundle', '--prod']);
		expect(result).toEqual({ code: 1, output: expect.stringMatching(error) });
		expect(result.output).not.toMatch(/^\s+at /m);
		expect(project.exists('dist')).toBe(false);
	});
});

test.each(['throw new Error("Aground")', 'this.emit("error", new Error("Aground"))'])(
	'a Gulp plugin fails the build with a %s after its end',
	async (code) => {
		const pipeline = (name) => ({ type: 'files', src: 'src', dest: name, plugins: [{ use: `./${name}.mjs` }] });
		const project = makeProject({
			'config/config.json': { pipelines: { late: pipeline('late') }, export: { plugins: [{ use: './slow.mjs' }] } },
			'src/a.txt': 'a',
			'late.mjs': plugin(`done(null, file); setInterval(() => { if (globalThis.isLate) ${code} }, 5);`),
			'slow.mjs': plugin('globalThis.isLate = true;'),
		});
		const result = await project.run(['bundle', '--prod']);
		expect(result).toEqual({ code: 1, output: expect.stringMatching(/^error {2}late\.mjs:3 .*Aground/m) });
		expect(result.output).not.toMatch(/^\s+at /m);
	},
);

test('a plugin that throws after the last task still gives an error, and no stack trace', async () => {
	const late = postcss(`done(); process.once('beforeExit', AsyncResource.bind(() => ${THROW}))`);
	const project = makeProject({
		...styles,
		...sheets(1),
		'own.cjs': `${late} const { AsyncResource } = require('node:async_hooks');`,
	});
	const result = await project.run(['styles']);
	expect(result).toEqual({ code: 1, output: expect.stringMatching(/\d built[^]*Aground/) });
	expect(result.output).toMatch(/^error {2}own\.cjs:2 .*Aground/m);
	expect(result.output).not.toMatch(/^\s+at /m);
});

test('a PostCSS plugin that throws in the second process, over a sheet that it has finished, stops the build', async () => {
	const first = 'done(); setInterval(() => { if (globalThis.count > 1) throw new Error("Aground") }, 5)';
	const project = makeProject({
		...styles,
		...sheets(5),
		'own.cjs': postcss(`globalThis.count = (globalThis.count ?? 0) + 1; if (count === 1) { ${first} }`),
	});
	const result = await project.run(['build', '--prod']);
	expect(result).toEqual({ code: 1, output: expect.stringMatching(/^error {2}own\.cjs:2 .*Aground/m) });
	expect(result.output).not.toMatch(/never ended|^\s+at /m);
});

test.each([
	['a Gulp plugin', 'own (1).mjs', plugin('process.exit(0);'), 3, { export: { plugins: [{ use: './own (1).mjs' }] } }],
	['a PostCSS plugin', 'own.cjs', postcss('process.exit()'), 2, styles['config/config.json']],
])('%s that ends the process with 0 fails the command, at its line', async (_, name, code, line, config) => {
	const project = makeProject({ 'config/config.json': config, ...sheets(1), [name]: code });
	const result = await project.run(['bundle', '--prod']);
	expect(result).toEqual({ code: 1, output: expect.stringContaining(`error  ${name}:${line}  The process was ended`) });
});

test('watch outlives a PostCSS plugin that throws from a timer, before or after it has answered', async () => {
	const project = makeProject({ ...styles, ...sheets(1), 'own.cjs': postcss('done()') });
	const watch = await startTask(project, 'watch');
	onTestFinished(() => watch.stop());
	await watch.change({ 'own.cjs': postcss(THROW) }, /own\.cjs:2 .*Aground/);
	await watch.change({ 'own.cjs': postcss('done(); setTimeout(() => { throw new Error("Adrift") }, 200)') }, /Adrift/);
	await watch.change({ 'own.cjs': postcss('done()') });
	await watch.change({ 'assets/css/src/0.css': 'a{top:9px}' });
	expect(project.read('assets/css/0.min.css')).toContain('9px');
});
