import { expect, test } from 'vitest';
import { makeProject } from '../support/project.ts';

const LITTLE_MEMORY = { NODE_OPTIONS: '--max-old-space-size=128' };

const many = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('\n');
const HUGE_SHEET = many(300_000, (n) => `.a${n} { margin-left: ${n}px; color: red }`);

function expectNamed({ code, output }, file) {
	expect(output).toContain(file);
	expect(output).toMatch(/Node ran out of memory while working on this file[^]*--max-old-space-size=(256|512)/);
	expect(output).not.toMatch(/FATAL ERROR|Last few GCs|node::Abort|v8::internal/);
	expect(code).toBe(1);
}

test('a sheet that does not fit is named, and the next build works', async () => {
	const project = makeProject({ 'assets/css/src/huge.css': HUGE_SHEET, 'assets/css/src/small.css': 'a { top: 0 }' });
	expectNamed(await project.run(['styles'], LITTLE_MEMORY), 'assets/css/src/huge.css');
	project.remove('assets/css/src/huge.css');
	expect((await project.run(['styles'], LITTLE_MEMORY)).code).toBe(0);
	expect(project.read('assets/css/small.min.css')).toContain('top: 0');
});

test('so is one among many under --prod, which are built in a second process', async () => {
	const others = [...'abxyz'].map((name) => [`assets/css/src/${name}.css`, `.${name} { top: 0 }`]);
	const project = makeProject({ 'assets/css/src/huge.css': "@import './_all.css';", ...Object.fromEntries(others) });
	project.write({ 'assets/css/src/_all.css': HUGE_SHEET });
	const result = await project.run(['styles', '--prod'], LITTLE_MEMORY);
	expectNamed(result, 'assets/css/src/huge.css');
	expect(result.output).not.toMatch(/src\/[abxyz]\.css/);
});

test('so is a script that imports too much', async () => {
	const script = `export default [ ${many(1_000_000, () => '{ a: [ b ] },')} ];`;
	const project = makeProject({ 'assets/js/src/huge.js': "import './_data.js';", 'assets/js/src/_data.js': script });
	expectNamed(await project.run(['scripts'], LITTLE_MEMORY), 'assets/js/src/huge.js');
});

test('so is Sass that is short and makes too much', async () => {
	const project = makeProject({
		'assets/css/src/loop.scss': '@for $n from 1 through 200000 { .a#{$n} { left: 1px; top: 0 } }',
	});
	expectNamed(await project.run(['styles', '--prod'], LITTLE_MEMORY), 'assets/css/src/loop.scss');
});

test("a build that comes near the limit and fits succeeds, with a plugin's `debugger` statement too", async () => {
	const project = makeProject({
		'assets/css/src/main.css': `/* ${'x'.repeat(900_000)} */ a { top: 0 }`,
		'stop.cjs': `module.exports = { postcssPlugin: 'stop', Once() { debugger; } };`,
		'config/config.json': { dev: { styles: { plugins: { './stop.cjs': true } } } },
	});
	expect(await project.run(['styles', '--prod'], LITTLE_MEMORY)).toMatchObject({ code: 0 });
	expect(project.read('assets/css/main.min.css')).toContain('a{top:0}');
});
