import fs from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { eventually, startTask } from '../support/dev.ts';
import { entry, extension, said, withExtension } from '../support/extension.ts';
import { readZip } from '../support/zip.ts';

const STACK_FRAME = /^\s+at .*:\d+/m;

const UPLOAD = `upload: { description: 'Send the zip.', flags: { channel: 'string' }, async run({ release, flags }) {
	const { zip, folder, slug, version, files, projects } = await release();
	const index = files.find((file) => file.path === 'index.php');
	say(flags.channel, flags.prod, slug, version, zip.slice(folder.length), fs.existsSync(zip), index.text().trim(), projects.length);
} }`;

describe('a task', () => {
	const gulpfile = `import { extensionTask } from ${entry('api')};
		export const upload = extensionTask('upload'), gone = extensionTask('uplaod');`;

	test.each(['run', 'gulp'])('gets its flags and the zip (%s)', async (how) => {
		const project = withExtension(`tasks: { ${UPLOAD} }`, { 'gulpfile.mjs': gulpfile });
		const { code, output } = await project[how](['upload', '--channel', 'beta', '--prod']);
		expect([code, said(output)], output).toEqual([0, ['beta true wp-rig 1.0.0 .zip true <?php 0']]);
	});

	test('is in the help, and a mistake in its name or flags is wrong usage', async () => {
		const project = withExtension(`tasks: { ${UPLOAD} }`, { 'gulpfile.mjs': gulpfile });
		expect((await project.run(['--help'])).output).toMatch(/upload +Send the zip\.\n +--channel VALUE/);
		expect(await project.run(['uplod'])).toEqual({ code: 2, output: expect.stringContaining('"upload"?') });
		expect(await project.run(['upload', '--chanel=a'])).toEqual({
			code: 2,
			output: expect.stringContaining('"--channel"?'),
		});
		expect(await project.gulp(['uplaod'])).toEqual({ code: 1, output: expect.stringContaining('has a task "uplaod"') });
	});

	test.each(['run', 'gulp'])(
		'takes the place of ours where it is asked for by name, and only there (%s)',
		async (how) => {
			const project = withExtension("tasks: { styles: { run: () => say('mine') } }", {
				'assets/css/src/a.css': 'a{top:0}',
			});
			expect([said((await project[how](['styles'])).output), project.exists('assets/css/a.min.css')]).toEqual([
				['mine'],
				false,
			]);
			expect([said((await project[how](['build'])).output), project.exists('assets/css/a.min.css')]).toEqual([
				[],
				true,
			]);
		},
	);

	test('reports at a place, and its severity decides the exit', async () => {
		const project = withExtension(`tasks: { a: { flags: { as: 'string' }, run: ({ report, flags }) =>
			report({ message: 'Low tide.', file: 'index.php', line: 1, severity: flags.as }) } }`);
		expect(await project.run(['a'])).toEqual({
			code: 0,
			output: expect.stringContaining('warning  index.php:1  Low tide.'),
		});
		const codeOf = async (...args) => (await project.run(['a', ...args])).code;
		expect([await codeOf('--strict'), await codeOf('--as=note', '--strict'), await codeOf('--as=error')]).toEqual([
			1, 0, 1,
		]);
	});

	test.each([
		['throw new Error("Aground")', /own\.mjs:2 +The extension "own" failed in its task "a": Aground/],
		['return new Promise(() => setTimeout(() => { throw new Error("Aground") }))', /own\.mjs:2 .*"own".*Aground/],
		['return fs.createReadStream("gone.txt")', /"own" failed in its task "a": ENOENT/],
		['return new Promise(() => {})', /The extension "own" did not finish its task "a"/],
		['context.report({})', /own\.mjs:2 .*report\(\) needs a "message"/],
		['process.exit(0)', /own\.mjs:2 +The process was ended/],
	])('that does %s stops the bundle, with an error that names it', async (code, message) => {
		const project = withExtension(`tasks: { a: { before: 'build', run(context) { ${code} } } }`);
		const result = await project.run(['bundle']);
		expect(result).toEqual({ code: 1, output: expect.stringMatching(message) });
		expect([STACK_FRAME.test(result.output), project.exists('dist')]).toEqual([false, false]);
	});
});

test.each([
	['waits for ever', 'await new Promise(() => setInterval(() => {}, 1000));'],
	['loops for ever', 'for (;;);'],
])('an extension that %s as it loads is given up, and named', async (_, code) => {
	const extensions = [{ use: './own.mjs', timeout: 1 }];
	const { code: exit, output } = await withExtension('', { 'own.mjs': code }, { extensions }).run(['build']);
	expect([exit === 0, output]).toEqual([false, expect.stringContaining('The extension "./own.mjs" did not finish')]);
});

describe('before and after', () => {
	const hook = (name, where) => `${name}: { ${where}, run: () => say('${name}') }`;

	test.each(['run', 'gulp'])(
		'hold wherever that task runs, and what they write is built and shipped (%s)',
		async (how) => {
			const tasks = [
				hook('last', "after: 'bundle'"),
				`tokens: { before: 'build', run: () => fs.writeFileSync('assets/css/src/_t.css', 'b{top:7px}') }`,
				`sheets: { after: 'styles', run: () => say(fs.existsSync('assets/css/a.min.css')) }`,
				hook('first', "before: 'bundle'"),
				hook('never', "before: 'clean'"),
			];
			const project = withExtension(`tasks: { ${tasks} }`, { 'assets/css/src/a.css': '@import "_t.css";' });
			const { code, output } = await project[how](['bundle', '--prod']);
			expect([code, said(output)], output).toEqual([0, ['first', 'true', 'last']]);
			expect((await readZip(project.path('dist/wp-rig.zip'))).text('assets/css/a.min.css')).toContain('7px');
		},
	);

	test('one that comes before two tasks runs once, and both wait for it', async () => {
		const project = withExtension(`tasks: { a: { before: ['styles', 'copy'], async run() {
			await fs.promises.mkdir('assets/static', { recursive: true });
			await fs.promises.writeFile('assets/static/a.txt', 'a');
			say('a');
		} } }`);
		expect([said((await project.run(['build'])).output), project.read('assets/a.txt')]).toEqual([['a'], 'a']);
	});

	test('nothing comes after a task that failed', async () => {
		const project = withExtension(`tasks: { ${hook('a', "after: 'build'")} }`, { 'assets/css/src/a.css': 'a{' });
		const { code, output } = await project.run(['build']);
		expect([code, said(output)]).toEqual([1, []]);
	});

	test.each([
		["before: 'biuld'", /runs "a" before "biuld", which is not a task[^]*Did you mean "build"/],
		["after: 'dev'", /runs "a" after "dev", which never ends/],
	])('%s is an error', async (where, message) => {
		const result = await withExtension(`tasks: { ${hook('a', where)} }`).run(['build']);
		expect(result).toEqual({ code: 1, output: expect.stringMatching(message) });
	});
});

describe('release()', () => {
	const COUNT = "count: { before: 'bundle', run: () => say('bundling') }";
	const uploading = (where) =>
		`tasks: { ${COUNT}, upload: { ${where} run: async ({ release }) => say((await release()).version) } }`;

	test.each([
		['', ['bundle', 'upload']],
		["after: 'bundle',", ['bundle']],
		["after: 'bundle',", ['upload']],
		["after: 'build',", ['build']],
	])('bundles once, and the task runs once: %s %j', async (where, args) => {
		const { code, output } = await withExtension(uploading(where)).run(args);
		expect([code, said(output)], output).toEqual([0, ['bundling', '1.0.0']]);
	});

	test('bundles again where a file has changed since', async () => {
		const { output } = await withExtension(uploading('')).run(['bundle', 'bump', 'upload', '--to', 'minor']);
		expect(said(output)).toEqual(['bundling', 'bundling', '1.1.0']);
	});

	test('fails the task where the bundle fails, though the task has caught that', async () => {
		const project = withExtension('tasks: { a: { run: ({ release }) => release().catch(() => {}) } }', {
			'a.php': '<?php (',
		});
		const { code, output } = await project.run(['a']);
		expect([code, output.match(/^error .*?:\d/gm)]).toEqual([1, ['error  a.php:1']]);
	});

	test('serves a plain Gulp task, and an extension that imports it', async () => {
		const project = withExtension('', {
			'own.mjs': `import { release } from ${entry('api')};
				${extension(`tasks: { ${COUNT}, a: { after: 'bundle', run: async () => say((await release()).slug) } }`)}`,
			'gulpfile.mjs': `import { release } from ${entry('api')};
				export const send = async () => console.log('>>', (await release()).zip);`,
		});
		const { output } = await project.gulp(['send', '--prod']);
		expect(said(output), output).toEqual(['bundling', 'wp-rig', project.path('dist/wp-rig.zip')]);
	});
});

describe('under watch', () => {
	async function watching(tasks, files = {}) {
		const project = withExtension('', { 'assets/css/src/a.css': 'a{top:0}', ...files });
		// The theme lies in a folder of its own, so that the tasks' files are outside it.
		fs.mkdirSync(project.path('theme'));
		for (const name of ['style.css', 'index.php', 'assets'])
			fs.renameSync(project.path(name), project.path(`theme/${name}`));
		project.write({ 'own.mjs': extension(`tasks: { ${tasks} }`) });
		const watch = await startTask(project, 'watch');
		onTestFinished(() => watch.stop());
		const sheet = (text) => eventually(() => expect(project.read('theme/assets/css/a.min.css')).toContain(text));
		/** Saves the sheet, and waits for its rebuild. */
		const save = (n) =>
			watch.change({ 'theme/assets/css/src/a.css': `@import "_t.css"; a{top:${n}px}` }, /a\.css.*: built .*\n/);
		return { project, watch, sheet, save, said: () => said(watch.output()) };
	}

	const tokens = (property = 'color') => `tokens: { before: 'build', watch: ['design/*.json'], run() {
		const { brand } = JSON.parse(fs.readFileSync('design/tokens.json'));
		fs.writeFileSync('theme/assets/css/src/_t.css', 'b{${property}:' + brand + '}');
		say(brand);
	} }`;

	test('a step before build runs again for its files, and for its own code, and for nothing else', async () => {
		const { project, watch, sheet, save, said } = await watching(tokens(), { 'design/tokens.json': { brand: 'red' } });
		await save(1);
		await sheet('red');
		project.write({ 'design/notes.txt': 'Not a token.', 'design/tokens.json': { brand: 'navy' } });
		await sheet('navy');
		await save(2);
		expect(said()).toEqual(['red', 'navy']);
		expect(watch.output()).not.toContain('notes.txt');

		await watch.change({ 'design/tokens.json': '{' }, /"own" failed in its task "tokens"/);
		await watch.change({ 'theme/index.php': '<?php // Still broken.' }, /failed in its task "tokens"/);
		await watch.change({ 'design/tokens.json': { brand: 'plum' } }, /fixed/);
		await sheet('plum');

		await watch.change({ 'own.mjs': 'export default {' }, /does not load/);
		project.write({ 'own.mjs': extension(`tasks: { ${tokens('fill')} }`) });
		await sheet('fill:plum');
	});

	test('a step with no files of its own runs with its task, and what it writes does not start it again', async () => {
		const write = (name) => `run() { fs.appendFileSync('theme/${name}.txt', '.'); say('${name}') }`;
		const { watch, save, said } = await watching(
			`a: { before: 'build', ${write('a')} }, b: { after: 'styles', ${write('b')} },
			c: { before: 'watch', run: () => say('c') }, d: { watch: 'notes', run: () => say('d') }`,
			{ 'assets/css/src/_t.css': '' },
		);
		expect(said().slice(0, 3)).toEqual(['c', 'a', 'b']);
		const seen = (times) => eventually(() => expect(watch.output().match(/Changed .*b\.txt/g)).toHaveLength(times));
		for (const n of [1, 2]) {
			await seen(n);
			await save(n);
		}
		await seen(3);
		expect(said().join(' ')).toBe('c a b a b a b');
	});

	test('a task with only files runs when one changes, in a folder that is made later too', async () => {
		const { watch, said } = await watching("d: { watch: ['./notes/', '!**/*.tmp.md'], run: () => say('d') }");
		await watch.change({ 'notes/deep/a.md': 'a' });
		expect(said()).toEqual(['d']);
	});

	test('a task that keeps changing the file that it watches is stopped, with a warning', async () => {
		const { watch } = await watching("a: { watch: 'n.txt', run: () => fs.appendFileSync('n.txt', '.') }");
		await watch.change({ 'n.txt': '' }, /"a" of the extension "own" keeps starting itself/);
	});
});
