import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { describe, expect, test } from 'vitest';
import { positionAt } from '../../../../gulp/disk/diagnostic.ts';
import { built, MODES, scriptProject } from './built.ts';

const joining = (sources, more = {}) => ({
	'/config/config.json': { pipelines: { scripts: { entries: { site: sources }, ...more } } },
});
const logOf = (window) => [...window.log];

describe.each(MODES)('in %s', (_, args) => {
	test('joined classic scripts run in order and keep their globals, whatever each ends with', async () => {
		const project = await built(
			{
				...joining(['z.js', '*.js', 'typed.ts']),
				'z.js': 'var log = ["z"]; function say(word) { log.push(word) } // no line end',
				'a.js': 'var last = say',
				'b.js': '(function () { say("b") })()',
				'typed.ts': 'var count: number = log.length;',
			},
			args,
		);
		const window = project.evaluate('site.min.js');
		expect([logOf(window), window.count, window.last]).toEqual([['z', 'b'], 2, window.say]);
	});

	test('the "use strict" of one script does not cover the next', async () => {
		const files = { 'a.js': '"use strict"; var a = 1;', 'b.js': 'loose = 2;' };
		const project = await built({ ...joining(['a.js', 'b.js']), ...files }, args);
		expect(project.evaluate('site.min.js')).toMatchObject({ a: 1, loose: 2 });
	});

	test('modules share what they import and give their exports to the global, and the scripts around them keep theirs', async () => {
		const project = await built(
			{
				...joining(['first.js', 'a.js', 'b.js', 'last.js'], { global: 'heron' }),
				'first.js': 'var log = ["first"];',
				'_shared.js': 'log.push("shared");',
				'a.js': 'import "./_shared"; import $ from "jquery"; log.push($); export const a = 1;',
				'b.js': 'import "./_shared"; log.push("b"); export const b = 2;',
				'last.js': 'var sum = heron.a + heron.b;',
			},
			args,
		);
		const window = project.evaluate('site.min.js', { jQuery: 'a' });
		expect([logOf(window), window.sum]).toEqual([['first', 'shared', 'a', 'b'], 3]);
		expect(project.output('site.min.asset.php')).toContain("array('jquery')");
	});
});

test('a classic script between two modules draws a note of the globals that it loses', async () => {
	const { diagnostics } = await scriptProject({
		...joining(['a.js', 'middle.js', 'b.js']),
		...{ 'a.js': 'export {};', 'middle.js': 'function openMenu() {}', 'b.js': 'export {};' },
	}).build();
	expect(diagnostics).toMatchObject([{ severity: 'note', message: expect.stringMatching(/not global: openMenu\.$/) }]);
});

test('two scripts that declare one constant are an error at the second', async () => {
	const files = { 'a.js': 'const menu = 1;', 'b.js': '\nconst menu = 2;' };
	const project = scriptProject({ ...joining(['a.js', 'b.js']), ...files });
	const { diagnostics } = await project.build();
	expect(diagnostics).toMatchObject([{ severity: 'error', file: project.path('assets/js/src/b.js'), line: 2 }]);
	expect(project.outputs()).toEqual([]);
});

test('the map of a joined entry leads to each source', async () => {
	const project = await built({
		...joining(['a.js', 'b.ts', 'c.js']),
		...{ 'a.js': '\nalpha();', 'b.ts': 'export {};\n\nbeta(1 as number);', 'c.js': '\n\n\ngamma();' },
	});
	const [code, map] = [project.output('site.min.js'), new TraceMap(project.output('site.min.js.map'))];
	const origins = ['alpha', 'beta', 'gamma'].map((word) => {
		const { line, column } = positionAt(code, code.indexOf(word));
		const found = originalPositionFor(map, { line, column: column - 1 });
		return `${found.source}:${found.line}`;
	});
	expect(origins).toEqual(['src/a.js:2', 'src/b.ts:3', 'src/c.js:4']);
});

test('of two suffixes the first stays readable, and each script asks for its own chunks', async () => {
	const project = await built(
		{
			...joining('a.js', { suffix: ['', '.min'] }),
			'a.js': 'function add(longName) { return longName + window.x; } window.add = add; import("./_lazy");',
			'_lazy.js': 'alert(1);',
		},
		['--prod'],
	);
	const [readable, small] = [project.output('site.js'), project.output('site.min.js')];
	expect([readable.includes('longName'), small.includes('longName')]).toEqual([true, false]);
	const chunks = project.outputs().filter((name) => name.includes('lazy'));
	expect(chunks.map((name) => [name.includes('.min'), readable.includes(name), small.includes(name)])).toEqual([
		[false, true, false],
		[true, false, true],
	]);
});
