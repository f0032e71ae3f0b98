import vm from 'node:vm';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { parse } from 'acorn';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { positionAt } from '../../../../gulp/disk/diagnostic.ts';
import { isSigned } from '../../../../gulp/engine/signature.ts';
import { resultsOf } from '../../../../gulp/pipelines/entries/entries.ts';
import { SCRIPTS } from '../../../../gulp/pipelines/scripts/plan.ts';
import { built, MODES, scriptProject } from './built.ts';

const dependenciesOf = (project, name) =>
	/'dependencies' => array\((.*?)\)/.exec(project.output(`${name}.min.asset.php`))[1];

test('each entry gives a signed script, map and asset file, and partials and declarations give none', async () => {
	const project = await built({
		'menu.js': 'run();',
		'blocks/[id] #1.ts': "import './_part';",
		'blocks/_part.ts': 'run();',
		'_lib/a.js': '',
		'types.d.ts': 'declare const wp: unknown;',
		'notes.md': '',
	});
	const endings = ['.min.asset.php', '.min.js', '.min.js.map'];
	expect(project.outputs()).toEqual(['blocks/[id] #1', 'menu'].flatMap((stem) => endings.map((end) => stem + end)));
	for (const [name, text] of Object.entries(project.snapshot())) expect(isSigned(name, text), name).toBe(true);
	expect(project.output('menu.min.asset.php')).toMatch(
		/^<\?php return array\('dependencies' => array\(\), 'version' => '\w{20}'\);/,
	);

	project.remove('assets/js/src/blocks');
	project.remove('.themewright');
	await project.build(['--prod']);
	expect(project.outputs()).toEqual(['menu.min.asset.php', 'menu.min.js']);
});

describe.each(MODES)('in %s', (_, args) => {
	test('every kind of module can be imported, whatever "type" the package.json has', async () => {
		const project = await built(
			{
				'/package.json': { type: 'module' },
				'/tsconfig.json': '{ /* Aliases */ "compilerOptions": { "paths": { "@/*": ["./assets/js/src/*"] } } }',
				'/node_modules/left/package.json': { main: 'server.js', browser: 'main.js' },
				'/node_modules/left/main.js': 'exports.left = "npm";',
				'main.es6': `import a from './_a'; import b from './_b.js'; import c from '@/_c'; import d from './_d';
					import data from './_data.json'; import { left } from 'left'; import text from './_text.html?raw';
					window.result = [a, b, c, d, require('./_e').e, data.f, left, text].join();`,
				'_a.mjs': 'export default "mjs";',
				'_b.ts': 'enum E { ts } class A { declare x: string } export default <string>E[0];',
				'_c/index.tsx': 'const c: string = "tsx"; export default c;',
				'_d.es': 'export default "es";',
				'_e.js': 'module.exports = { e: "cjs" };',
				'_data.json': '\ufeff{ "f": "json" }',
				'_text.html': '<p>',
			},
			args,
		);
		expect(project.evaluate('main.min.js').result).toBe('mjs,ts,tsx,es,cjs,json,npm,<p>');
	});

	test("WordPress's packages become its globals, and globals stay as they are", async () => {
		const project = await built(
			{
				'imports.js': `import { __ } from '@wordpress/i18n'; import $ from 'jquery'; window.result = $(__('Hi'));`,
				'globals.js': 'window.result = jQuery(wp.customize);',
			},
			args,
		);
		const globals = () => ({
			jQuery: (text) => `<${text}>`,
			wp: { customize: 'c', i18n: { __: (text) => `${text}!` } },
		});
		expect(project.evaluate('imports.min.js', globals()).result).toBe('<Hi!>');
		expect(project.evaluate('globals.min.js', globals()).result).toBe('<c>');
		expect(dependenciesOf(project, 'imports')).toBe("'jquery', 'wp-i18n'");
		expect(dependenciesOf(project, 'globals')).toBe('');
	});

	test('JSX needs only the React of WordPress 6.5, in packages too', async () => {
		const project = await built(
			{
				'/node_modules/icon/index.js': "module.exports = require('react/jsx-runtime').jsx('svg', {});",
				'view.js': `import icon from 'icon'; window.result = <><b key="k" id="a">x</b>{ icon }</>;`,
				'bare.jsx': 'window.result = <hr />;',
				'pragma.jsx': '/** @jsx h */ const h = (type) => type; window.result = <hr />;',
			},
			args,
		);
		const createElement = (type, props, ...children) => ({ type, ...props, ...(children.length > 0 && { children }) });
		const React = { createElement, Fragment: 'fragment' };
		expect(project.evaluate('view.min.js', { React }).result).toEqual({
			type: 'fragment',
			children: [{ type: 'b', key: 'k', id: 'a', children: 'x' }, { type: 'svg' }],
		});
		expect(project.evaluate('bare.min.js', { React }).result).toEqual({ type: 'hr' });
		expect(project.evaluate('pragma.min.js').result).toBe('hr');
		expect(['view', 'bare'].map((name) => dependenciesOf(project, name))).toEqual(["'react'", "'react'"]);
	});

	test.each(['chrome 109', 'ie 11'])(
		'a script with no imports means what it does in a script tag, for %s',
		async (browser) => {
			const project = await built(
				{
					'/.browserslistrc': browser,
					'/package.json': { type: 'module' },
					'old.js': `// import nothing, require('nothing')
					function toggle() { return this === window; } var count = 1; const LIMIT = 2; class Menu {}
					undeclared = this === window; with ({ a: 010 }) { octal = a; }`,
					'typed.ts': 'function twice(n: number): number { return 2 * n; }',
					'strict.js': '"use strict"; function self() { return this; }',
					'umd.js': `(function (root, make) {
					if (typeof exports === 'object') make(exports, require('absent')); else make(root.Lib = {});
				})(this, function (exports) { exports.version = 3; });`,
					'module.mjs': 'var hidden = 1; window.seen = hidden;',
				},
				args,
			);
			const window = project.evaluate('old.min.js');
			expect(vm.runInContext('[toggle(), count, LIMIT, typeof Menu, undeclared, octal].join()', window)).toBe(
				'true,1,2,function,true,8',
			);
			expect(project.evaluate('typed.min.js').twice(2)).toBe(4);
			expect(vm.runInContext('self()', project.evaluate('strict.min.js'))).toBeUndefined();
			expect(project.evaluate('umd.min.js').Lib.version).toBe(3);
			expect(project.evaluate('module.min.js')).toMatchObject({ seen: 1 });
			expect(project.evaluate('module.min.js').hidden).toBeUndefined();
		},
	);

	test('a source gives the same output however it was saved', async () => {
		const sources = { 'a.js': 'var a = `é €\nb`;\n', 'b.js': "import './_c';\n", '_c.ts': 'alert(`“ü”\n`);\n' };
		const clean = (await built(sources, args)).snapshot();
		for (const [encoding, addBOM] of [
			['utf8', true],
			['utf16le', true],
			['utf16be', false],
			['win1252', false],
		]) {
			const encode = (text) => iconv.encode(text.replaceAll('\n', '\r\n'), encoding, { addBOM });
			const saved = Object.fromEntries(Object.entries(sources).map(([name, text]) => [name, encode(text)]));
			expect((await built(saved, args)).snapshot(), encoding).toEqual(clean);
		}
	});
});

test.each([
	['ie 11', 5],
	['safari 11', 2018],
	['safari 13', 2020],
])(
	'a production script for %s has no syntax that it lacks, from packages and the minifier included',
	async (browser, ecmaVersion) => {
		const project = await built(
			{
				'/.browserslistrc': browser,
				'/node_modules/new/index.js': 'export class A { static x = 1; #y = 2; get y() { return this.#y; } }',
				'bundled.js': "import { A } from 'new'; let b; b ??= new A(); window.result = `${b?.y}${A.x}`;",
				'plain.js':
					'function f(a) { try { return a == null ? void 0 : a.b; } catch (e) { return a != null ? a : { a: a, b: "\\n\\n\\n" }; } }',
			},
			['--prod'],
		);
		for (const name of ['bundled.min.js', 'plain.min.js']) {
			expect(() => parse(project.output(name), { ecmaVersion })).not.toThrow();
			expect(project.output(name)).not.toMatch(/\?\.[a-z]|\?\?/);
		}
		expect(project.evaluate('bundled.min.js').result).toBe('21');
	},
);

test('syntax newer than the targets is transformed, and the rest is left as written', async () => {
	const source = 'class A { #x = window.a?.b ?? 1; }\n';
	const project = await built({ 'kept.js': source, 'new.js': 'var letter = /[\\p{ASCII}--[^a-z]]/v;' });
	expect(project.output('kept.min.js').startsWith(source)).toBe(true);
	expect(project.output('new.min.js')).toContain('/[a-z]/');
});

test('dev.debug.scripts leaves production scripts readable, without maps', async () => {
	const source = 'function add( first, second ) {\n\treturn first + second;\n}\n';
	const project = await built({ 'a.js': source, '/config/config.json': { dev: { debug: { scripts: true } } } }, [
		'--prod',
	]);
	expect(project.output('a.min.js').startsWith(source)).toBe(true);
	expect(project.outputs()).toEqual(['a.min.asset.php', 'a.min.js']);
});

test("source maps lead to the author's file and line", async () => {
	const project = await built({
		'plain.js': '\n\nalert("plain");\n//# sourceMappingURL=gone.map\n',
		'typed.ts': 'type A = 1;\n\n\nalert("typed");',
		'deep/main.js': "import '../_part';\nalert('main');",
		'_part.tsx': 'interface A {\n\ta: 1;\n}\n\nalert("part");\nexport {};',
	});
	const origin = (name, word) => {
		const code = project.output(name);
		const { line, column } = positionAt(code, code.search(new RegExp(`alert\\(.${word}`)));
		expect(code.match(/sourceMappingURL=.*/g)).toEqual([`sourceMappingURL=${name.split('/').at(-1)}.map`]);
		const found = originalPositionFor(new TraceMap(project.output(`${name}.map`), `/${name}`), { line, column });
		return `${found.source}:${found.line}`;
	};
	expect(origin('plain.min.js', 'plain')).toBe('/src/plain.js:3');
	expect(origin('typed.min.js', 'typed')).toBe('/src/typed.ts:4');
	expect(origin('deep/main.min.js', 'main')).toBe('/src/deep/main.js:2');
	expect(origin('deep/main.min.js', 'part')).toBe('/src/_part.tsx:5');
});

test("the results list each script's own modules, lazy ones included, and nothing is written", async () => {
	const project = scriptProject({
		'/node_modules/a/index.js': 'export default 1;',
		'main.js': "import a from 'a'; import { b } from './_b'; import('./_lazy'); alert(a + b);",
		'_b.js': 'export const b = window.b;',
		'_lazy.ts': 'alert(1);',
	});
	const ofScripts = (run) => run.project.pipelines.filter(({ type }) => type === 'scripts');
	const { result } = await project.work((run) => resultsOf(run, SCRIPTS, ofScripts(run)), ['--prod']);
	const modules = ['_b.js', '_lazy.ts', 'main.js'].map((name) => `assets/js/src/${name}`);
	expect(result.flatMap(({ data }) => data.scripts)).toEqual([{ output: 'assets/js/main.min.js', modules }]);
	expect(project.outputs()).toEqual([]);
});
