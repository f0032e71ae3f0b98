import { describe, expect, test } from 'vitest';
import { loadProject } from '../../../gulp/config/project.ts';
import { formatDiagnostic } from '../../../gulp/disk/show-diagnostics.ts';
import { extension, withExtension } from '../../support/extension.ts';

const load = ({ root }, args = []) => loadProject({ root, args });

const errorOf = (project, args = []) =>
	load(project, args).then(
		() => '',
		({ diagnostics }) => diagnostics.map((one) => formatDiagnostic(one, project.root)).join('\n'),
	);

describe('loading', () => {
	test('a function is called once with "with", however often the project is read', async () => {
		const code = 'let calls = 0; export default async ({ limit }) => ({ name: `${limit} ${++calls}` });';
		const project = withExtension('', { 'own.mjs': code }, { extensions: [{ use: './own.mjs', with: { limit: 7 } }] });
		await load(project);
		expect((await load(project)).extensions[0].name).toBe('7 1');
	});

	test('a package may be CommonJS, and its function gets an empty object where there is no "with"', async () => {
		const files = { 'node_modules/rules/index.js': 'module.exports = ({ name = "plain" }) => ({ name });' };
		expect((await load(withExtension('', files, { extensions: ['rules'] }))).extensions[0].name).toBe('plain');
	});

	test.each([
		['./gone.mjs', /config\.json:3:3 +The extension "\.\/gone\.mjs" does not exist/],
		['gone', /config\.json:3:3 +The extension "gone" is not installed[^]*npm install --save-dev gone/],
		['own.mjs', /write "\.\/own\.mjs"/],
		[{ use: './own.mjs', whith: 1 }, /Unknown key "extensions\.0\.whith"[^]*Did you mean "with"/],
		[{ use: './own.mjs', with: {} }, /extensions\.0\.with is set, but its default export is not a function/],
		[7, /extensions\.0 must be a path, a package, or an object with "use"/],
	])('the entry %j is an error', async (entry, message) => {
		expect(await errorOf(withExtension('', {}, { extensions: [entry] }))).toMatch(message);
	});

	test.each([
		['\nthrow new Error("Aground");', /own\.mjs:2 +"\.\/own\.mjs" does not load: Aground/],
		[
			'export default () => {\nthrow new Error("Aground") };',
			/own\.mjs:2 +The extension "\.\/own\.mjs" failed .*Aground/,
		],
		[
			'export const name = "own";',
			/own\.mjs +The extension "\.\/own\.mjs" cannot be used\. Its default export must be/,
		],
		[extension('task: {}'), /Unknown key "task"\. Did you mean "tasks"/],
		[extension('tasks: { a: { befor: "build", run() {} } }'), /Unknown key "tasks\.a\.befor"\. Did you mean "before"/],
		[extension('tasks: { a() {} }'), /tasks\.a must be an object, but is a function/],
		[extension('tasks: { a: {} }'), /tasks\.a\.run must be a function, but is missing/],
		[extension('tasks: { "--a": { run() {} } }'), /tasks\.--a must have a name of letters/],
		[extension('tasks: { init: { run() {} } }'), /tasks\.init must have another name/],
		[extension('tasks: { a: { flags: { b: String }, run() {} } }'), /tasks\.a\.flags\.b must be "string" or "boolean"/],
		[
			extension('checks: { a: { severity: "warn", run() {} } }'),
			/checks\.a\.severity must be "error" or "warning" or "note"/,
		],
	])('the code %j is an error that names it', async (code, message) => {
		expect(await errorOf(withExtension('', { 'own.mjs': code }))).toMatch(message);
	});

	test("keys of the author's own are left alone", async () => {
		expect(await errorOf(withExtension('version: "1.0", tasks: { a: { upload() {}, run() {} } }'))).toBe('');
	});

	test.each([
		['tasks: { a: { run() {} } }', 'tasks: { a: { run() {} } }', 'a task "a"'],
		['checks: { a: { run() {} } }', 'checks: { a: { run() {} } }', 'a check "a"'],
		[
			'tasks: { a: { flags: { f: "string" }, run() {} } }',
			'tasks: { b: { flags: { f: "boolean" }, run() {} } }',
			'a flag --f',
		],
	])('two extensions that clash are both named: %s', async (first, second, what) => {
		const project = withExtension(
			first,
			{ 'b.mjs': extension(second, 'other') },
			{ extensions: ['./own.mjs', './b.mjs'] },
		);
		expect(await errorOf(project)).toContain(`config.json:4:3  The extensions "own" and "other" both have ${what}`);
	});
});

describe('flags', () => {
	const flags =
		"{ channel: 'string', force: 'boolean', tries: 'number', port: 'string', 'dry-run': 'boolean', prod: 'boolean' }";
	const project = withExtension(`tasks: { upload: { flags: ${flags}, run() {} } }`);

	test('each is read by its type, and a switch does not swallow the task after it', async () => {
		const { words, ofExtensions } = (await load(project, ['--force', 'upload', '--channel', '007', '--tries=3'])).flags;
		expect(words).toEqual(['upload']);
		expect(ofExtensions).toEqual({ channel: '007', force: true, tries: 3, 'dry-run': false, prod: false });
	});

	test('a task keeps a flag that is also ours, and --prod still holds for its bundle', async () => {
		const { flags } = await load(project, ['upload', '--port', 'ssh', '--dry-run', '--prod']);
		expect(flags).toMatchObject({ prod: true, ofExtensions: { port: 'ssh', 'dry-run': true, prod: true } });
		expect([flags.port, flags['dry-run']]).toEqual([undefined, undefined]);
		expect((await load(project, ['dev', '--port', '80'])).flags.port).toBe(80);
	});

	test.each([
		[['upload', '--chanel', 'a'], 'Did you mean "--channel"?'],
		[['upload', '--channel'], '--channel needs a value'],
		[['upload', '--tries', 'many'], '--tries needs a number'],
		[['upload', '--force=maybe'], '--force is on or off'],
		[['bundle', '--dry-run'], 'Only init, rename, pull and deploy have --dry-run'],
	])('%j is wrong usage', async (args, message) => {
		expect(await errorOf(project, args)).toContain(message);
	});
});
