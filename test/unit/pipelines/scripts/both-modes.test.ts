// Programs that compilers get wrong. Each is built in both modes and run, and has to print the same right thing.
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import React from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { describe, expect, test } from 'vitest';
import { built, MODES, scriptProject } from './built.ts';

/** A file's name, its text, and what it prints. */
const PROGRAMS: [string, string, unknown[]][] = [
	[
		'fields-named-like-modifiers.ts',
		`class Menu {
			static: boolean
			open() { return 'open' }
			get: string
			close() { return 'close' }
			async?: number
			load() { return 'load' }
			set!: number
			toggle() { return 'toggle' }
		}
		const menu = new Menu()
		print(menu.open(), menu.close(), menu.load(), menu.toggle(), Object.keys(menu))`,
		['open', 'close', 'load', 'toggle', ['static', 'get', 'async', 'set']],
	],
	[
		'no-semicolons.ts',
		`let first = 1
		type Pair = [number, number]
		;[first] = [2]
		const same = (value: unknown) => value
		interface Between {}
		(function () { print('called') })()
		function early(): unknown {
			return
			1 as number
		}
		class List {
			size: number = 1;
			['key']: string = 'value'
			count: number
			*items() { yield this.size }
		}
		print(first, typeof same, early() === undefined, new List().key, new List().items().next().value)`,
		['called', 2, 'function', true, 'value', 1],
	],
	[
		'class-fields.ts',
		`abstract class Base { kept = 'base'; reset = 'base'; abstract area(): number; static made = 0; }
		class Square extends Base {
			declare kept: string;
			reset!: string;
			#side = 3;
			static { Base.made += 1; }
			constructor(public readonly label: string, private scale = 2) { super(); }
			override area(): number { return this.#side * this.scale; }
			get side(): number { return this.#side; }
			set side(value: number) { this.#side = value; }
		}
		const square = new Square('a');
		square.side += 1;
		print(square.kept, square.reset === undefined, square.label, square.area(), Base.made, 'area' in Base.prototype);`,
		['base', true, 'a', 8, 1, false],
	],
	[
		'overloads.ts',
		`function pick(value: string): string;
		function pick(value: number): number;
		function pick(this: void, value: unknown, other?: number) { return value; }
		class Box { add(item: string): this; add(item: number): this; add(item: unknown) { return this; } }
		print(pick(1), pick.length, pick.name, new Box().add.name, new Box().add.length);`,
		[1, 2, 'pick', 'add', 1],
	],
	[
		'generics.ts',
		`const [a, b, c] = [1, 2, 0];
		const id = <T,>(value: T): T => value;
		const ofNumber = id<number>;
		print(a < b, b > c, id<Array<number>>([8 >> 1]), ofNumber(5), <number>a + 1, a! + b!, (a as number) < b);
		print(a ? (value: number): number => value : 0 ? 1 : 2, { side: 2 } satisfies object);`,
		[true, true, [4], 5, 2, 3, true, null, { side: 2 }],
	],
	['comparisons.js', 'var a = 1, b = 2, c = 0; print(a < b > (c), a < /b>/.source.length);', [true, true]],
	[
		'enums.ts',
		`enum Side { Left, Right = Left + 2, Top }
		enum Side { Bottom = 9 }
		const enum Flag { A = 1 << 1, B = A | 1, Name = 'name' }
		namespace Tools { export const one = 1; export function two() { return one + 1; } export namespace Deep { export const three = 3; } }
		import three = Tools.Deep.three;
		declare const absent: number;
		print(Side.Top, Side[2], Side.Bottom, Flag.B, Flag.Name, Tools.two(), three, typeof absent);`,
		[3, 'Right', 9, 3, 'name', 2, 3, 'undefined'],
	],
	[
		'labels.ts',
		`const seen: number[] = [];
		type: for (const row of [1, 2]) { for (const cell of [1, 2]) { if (cell > row) continue type; seen.push(row * cell); } }
		done: { if (seen.length) break done; seen.push(0); }
		const declare = 1, namespace = 2, as = 3;
		print(seen, declare + namespace + as);`,
		[[1, 2, 4], 6],
	],
	[
		'globals.ts',
		'var shared: number = 1;\nfunction twice(n = shared) { return n * 2 }\nprint(window.twice(), this === window)',
		[2, true],
	],
	[
		'imports.ts',
		`import { Shape, unused } from './_types';
		import type { Id } from './_types';
		import { type Other } from './_types';
		import './_strict';
		import { again } from './_again';
		declare global { interface Window { a: Shape } }
		print(again as Id);`,
		[true, 1],
	],
	[
		'live-bindings.js',
		`import * as tools from './_tools'; import { count, add } from './_tools';
		add(); print(count, tools.count);`,
		[1, 1],
	],
	['unused-export.js', "import { used } from './_pure'; print(used);", ['used']],
	[
		'jsx.jsx',
		`import { more } from './_tools';
		const Box = { Item: 'li' };
		print(html(<>
			Caf&eacute;&nbsp;&#x41;  and
			   more {/* nothing */} {' '}
			<Box.Item key="a" {...more} hidden data-x='&amp;"' />
			<my-tag {...more} key="b">{[1, 2]}</my-tag>
			<p title="a\\n" children="given">text</p>
		</>));`,
		[
			'Café\u00a0A  and more   <li id="1" hidden="" data-x="&amp;&quot;"></li><my-tag id="1">12</my-tag><p title="a\\n">text</p>',
		],
	],
	[
		'jsx-without-imports.tsx',
		'const size = <T,>(list: T[]) => list.length; print(html(<b>{size<number>([1])}</b>));',
		['<b>1</b>'],
	],
	[
		'pragma.tsx',
		`import { h, Group } from './_tools';
		/** @jsx h */
		/** @jsxFrag Group */
		print(<><a /></>);`,
		[['group', ['a']]],
	],
];

const FILES = {
	...Object.fromEntries(PROGRAMS.map(([name, text]) => [name, text])),
	'_types.ts':
		"print('types ran'); export interface Shape {} export type Id = number; export type Other = 1; export const unused = 1;",
	'_strict.ts': "import type { Id } from './_types'; print((function (this: Id) { return this; })() === undefined);",
	'_again.ts': "import { Shape } from './_types'; export type { Shape }; export const again = 1;",
	'_tools.js': `export let count = 0; export function add() { count++; }
		export const more = { id: 1 }, Group = 'group', h = (tag, props, ...children) => [tag, ...children];`,
	'_pure.js': "export const used = 'used'; export const other = /* @__PURE__ */ (() => print('other'))();",
};

function printedBy(project, name) {
	const printed = [];
	const globals = { React, html: renderToStaticMarkup, print: (...values) => printed.push(...values) };
	project.evaluate(name.replace(/\.\w+$/, '.min.js'), globals);
	return JSON.parse(JSON.stringify(printed));
}

test.each([
	['for new browsers', {}],
	['for browsers that need Babel', { '/.browserslistrc': 'chrome 60' }],
	["with the theme's own Babel config", { '/babel.config.json': { comments: true } }],
])('awkward programs print the right thing in development and production, %s', async (_, config) => {
	const project = scriptProject({ ...FILES, ...config });
	const right = Object.fromEntries(PROGRAMS.map(([name, , printed]) => [name, printed]));
	for (const [mode, args] of MODES) {
		expect((await project.build(args)).messages, mode).toBe('');
		expect(Object.fromEntries(PROGRAMS.map(([name]) => [name, printedBy(project, name)])), mode).toEqual(right);
	}
});

test('without minifying, the two modes give the same code', async () => {
	const project = scriptProject({
		...FILES,
		'json.js': "import data from './_data.json'; print(data.a.b);",
		'_data.json': '{ "a": { "b": 1, "c": 2 } }',
		'/config/config.json': { dev: { debug: { scripts: true } } },
	});
	const codeIn = async (args) => {
		await project.build(args);
		const scripts = Object.entries(project.snapshot()).filter(([name]) => name.endsWith('.js'));
		return scripts.map(([name, code]) => [name, code.replace(/\n\/\* themewright:[^]*/, '').trimEnd()]);
	};
	expect(await codeIn([])).toEqual(await codeIn(['--prod']));
});

describe.each(MODES)('in %s', (_, args) => {
	test("`import x = require` works, and so do decorators with the theme's Babel config", async () => {
		const required = await built(
			{ 'a.ts': "import one = require('./_one'); print(one);", '_one.ts': 'export = 1;' },
			args,
		);
		expect(printedBy(required, 'a.ts')).toEqual([1]);

		const decorated = await built(
			{
				'/babel.config.cjs': `module.exports = { plugins: [() => ({
					manipulateOptions: (_, parser) => parser.plugins.push('decorators-legacy'),
					visitor: { Decorator: (at) => at.remove() },
				})] };`,
				'a.ts': '@sealed class A { size: number = 1 }\nprint(new A().size);',
			},
			args,
		);
		expect(printedBy(decorated, 'a.ts')).toEqual([1]);
	});

	test('a note for translators stays before its call, wherever it stands', async () => {
		const places = [
			'print(#);',
			'const text = #; print(text);',
			'print(a ? # : 0);',
			'print([#]);',
			'print(<p>{#}</p>);',
		];
		const sources = places.map((code, n) => [
			`a${n}.tsx`,
			code.replace('#', "/* translators: a note */ __('Text', 'a')"),
		]);
		const project = await built(Object.fromEntries(sources), args);
		for (const n of places.keys()) expect(project.output(`a${n}.min.js`)).toMatch(/translators: a note \*\/\s*__\(/);
	});

	test.each(['chrome 109', 'chrome 60'])('an error is at the written line, for %s', async (browsers) => {
		const types = 'interface A {\n\ta: 1;\n}\n\n';
		const project = scriptProject({
			'/.browserslistrc': browsers,
			'missing.ts': `${types}const a: A = window.a?.b; import('./gone');`,
			'syntax.ts': `${types}const a: A = ;`,
			'decorator.ts': `${types}@sealed class B {}`,
		});
		const { messages } = await project.build(args);
		for (const place of ['missing.ts:5:27', 'syntax.ts:5:14', 'decorator.ts:5:1']) expect(messages).toContain(place);
	});
});

test.each(['chrome 109', 'chrome 60'])('a source map leads to the written line, for %s', async (browsers) => {
	const text = 'interface A {\n\ta: 1;\n}\n\nconst a: A = window.a?.b;\n\n  alert(a as A);';
	const files = { 'classic.ts': text, 'module.ts': "import './_part';", '_part.ts': `${text} export {};` };
	const project = await built({ '/.browserslistrc': browsers, ...files });
	for (const [name, source] of [
		['classic', 'src/classic.ts'],
		['module', 'src/_part.ts'],
	]) {
		const lines = project.output(`${name}.min.js`).split('\n');
		const line = lines.findIndex((one) => one.includes('alert('));
		const map = new TraceMap(project.output(`${name}.min.js.map`));
		const found = originalPositionFor(map, { line: line + 1, column: lines[line].indexOf('alert(') });
		expect(found).toMatchObject({ source, line: 7, column: 2 });
		expect(map.sourcesContent[map.sources.indexOf(source)]).toContain('interface A');
	}
});
