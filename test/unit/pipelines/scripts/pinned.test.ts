// What we rely on in webpack and Babel that they do not document.
import { createRequire } from 'node:module';
import path from 'node:path';
import { expect, test } from 'vitest';
import { loadWithOwnCompilers } from '../../../../gulp/disk/packages.ts';
import { editionBefore } from '../../../../gulp/pipelines/scripts/browser-support.ts';
import { built, scriptProject } from './built.ts';

const require = createRequire(import.meta.url);

test('webpack is the version whose shortener, cache ids and buildInfo the tests below describe', () => {
	expect(require('webpack').version).toBe('5.114.1');
});

test('webpack names modules through the shortener, and keeps apart a module that buildInfo says to', async () => {
	const files = {
		'/config/config.json': '{ "dev": { "debug": { "scripts": true } } }',
		'/node_modules/far/index.js': 'export const far = Math.random();',
		'a.js': "import { far } from 'far'; import './_b'; import './_c'; alert(far);",
		'_b.js': "const { __ } = wp.i18n; alert(__('b')); export {};",
		'_c.js': "const { __ } = wp.i18n; alert(__('c')); export {};",
	};
	const code = (await built(files, ['--prod'])).output('a.min.js');
	expect(code).toContain('// node_modules/far/index.js');
	expect(code.match(/alert\(__\(/g)).toHaveLength(2);
});

test("webpack's cache ids say whether a module or its generated code is stored", async () => {
	const project = await built({
		'/config/config.json': '{ "dev": { "scripts": { "webpack": "ids.mjs" } } }',
		'/ids.mjs': `import { appendFileSync } from 'node:fs';
			const note = (id) => appendFileSync(new URL('ids.txt', import.meta.url), id + '\\n');
			export default (c) => ({ ...c, plugins: [(w) => w.cache.hooks.store.tap('ids', note)] });`,
		'a.js': 'alert(1); export {};',
	});
	expect(new Set(project.read('ids.txt').match(/^[\w/]+(?=\|)/gm))).toEqual(
		new Set([
			...['modules', 'codeGeneration', 'assets'].map((name) => `Compilation/${name}`),
			...['SourceMapDevToolPlugin', 'FlagDependencyExportsPlugin'],
		]),
	);
});

test("each of Babel's transforms has its edition, and an unknown one has none", () => {
	const names = Object.keys({
		...require('@babel/compat-data/plugins'),
		...require('@babel/compat-data/plugin-bugfixes'),
	});
	expect(names.filter((name) => !editionBefore(name))).toEqual([]);
	expect(names.filter((name) => editionBefore(name) === 5)).toHaveLength(31);
	expect(editionBefore('transform-pipeline-operator')).toBeUndefined();
});

test('top-level await gives no warning for Safari 16', async () => {
	const project = scriptProject({ '/.browserslistrc': 'safari >= 16', 'a.js': 'await 1; export {};' });
	expect((await project.build()).diagnostics).toEqual([]);
});

test("a hoisted package gets our webpack and Babel, and the project's code keeps its own", () => {
	const { root } = scriptProject({
		'/node_modules/webpack/index.js': 'exports.version = "theirs";',
		'/node_modules/@babel/core/index.js': 'exports.version = "theirs";',
		'/node_modules/hoisted/index.js': 'module.exports = [require("webpack").version, require("@babel/core").version];',
		'/own.cjs': 'module.exports = require("webpack").version;',
	});
	const versions = [require('webpack').version, require('@babel/core').version];
	expect(loadWithOwnCompilers(path.join(root, 'node_modules/hoisted'))).toEqual(versions);
	expect(require(path.join(root, 'own.cjs'))).toBe('theirs');
});
