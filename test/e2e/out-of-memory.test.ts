import { expect, test } from 'vitest';
import { makeProject } from '../support/project.ts';

const LITTLE_MEMORY = { NODE_OPTIONS: '--max-old-space-size=128' };

const many = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('\n');
const HUGE_SHEET = many(300_000, (n) => `.a${n} { margin-left: ${n}px; color: red }`);

/** Node aborts, so all that can be said has to be said before. */
function expectWarned({ code, output }, file) {
	const [before] = output.split('Last few GCs');
	expect(before).toContain(`${file}  This file is so large, with what it imports, that Node may run out of memory.`);
	expect(before).toMatch(/--max-old-space-size=(256|512)/);
	expect(code).not.toBe(0);
}

test('a sheet that does not fit is named before Node aborts, and the next build works', async () => {
	const project = makeProject({ 'assets/css/src/huge.css': HUGE_SHEET, 'assets/css/src/small.css': 'a { top: 0 }' });
	expectWarned(await project.run(['styles'], LITTLE_MEMORY), 'assets/css/src/huge.css');
	project.remove('assets/css/src/huge.css');
	expect((await project.run(['styles'], LITTLE_MEMORY)).code).toBe(0);
	expect(project.read('assets/css/small.min.css')).toContain('top: 0');
});

test('one among many under --prod kills only the second process, which is an error', async () => {
	const others = [...'abxyz'].map((name) => [`assets/css/src/${name}.css`, `.${name} { top: 0 }`]);
	const project = makeProject({ 'assets/css/src/huge.css': "@import './_all.css';", ...Object.fromEntries(others) });
	project.write({ 'assets/css/src/_all.css': HUGE_SHEET });
	const result = await project.run(['styles', '--prod'], LITTLE_MEMORY);
	expect(result.output).toMatch(
		/huge\.css {2}Node ran out of memory while working on this file[^]*--max-old-space-size=(256|512)/,
	);
	expect(result.output).not.toMatch(/FATAL ERROR|Last few GCs|node::Abort|v8::internal/);
	expect(result.code).toBe(1);
	expect(result.output).not.toMatch(/src\/[abxyz]\.css/);
});

test('a script that does not fit is named', async () => {
	const script = `export default [ ${many(1_000_000, () => '{ a: [ b ] },')} ];`;
	const project = makeProject({ 'assets/js/src/huge.js': "import './_data.js';", 'assets/js/src/_data.js': script });
	expectWarned(await project.run(['scripts'], LITTLE_MEMORY), 'assets/js/src/_data.js');
});

test('Sass that is short and makes too much is named', async () => {
	const project = makeProject({
		'assets/css/src/loop.scss': '@for $n from 1 through 200000 { .a#{$n} { left: 1px; top: 0 } }',
	});
	expectWarned(await project.run(['styles', '--prod'], LITTLE_MEMORY), 'assets/css/src/loop.scss');
});

test('a sheet that is long and fits draws no warning', async () => {
	const project = makeProject({
		'assets/css/src/main.css': `a { top: 0; background: url(data:image/png,${'x'.repeat(2_000_000)}) }`,
		'assets/css/src/rules.css': many(10_000, (n) => `.a${n} { margin-left: ${n}px; color: red }`),
	});
	const { code, output } = await project.run(['styles', '--prod'], LITTLE_MEMORY);
	expect(output).not.toContain('memory');
	expect(code).toBe(0);
	expect(project.read('assets/css/main.min.css')).toContain('a{top:0;');
});
