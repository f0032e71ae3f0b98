import fs from 'node:fs';
import path from 'node:path';
import { ESLint } from 'eslint';
import { describe, expect, test } from 'vitest';
import { bumpVersion } from '../../../gulp/commands/bump.ts';
import { applySetup, planSetup } from '../../../gulp/commands/init/init.ts';
import { writeUserFiles } from '../../../gulp/disk/all-or-nothing.ts';
import { lintText } from '../../../gulp/lint/linter.ts';
import { lintPhp } from '../../../gulp/lint/phpcs.ts';
import { makeProject, MINIMAL_THEME, projectAt, REPOSITORY, scratchFolder } from '../../support/project.ts';
import { needs } from '../../support/requires.ts';
import { smallDisk } from '../../support/small-disk.ts';
import { packageTheme } from '../../support/zip.ts';

const isRoot = process.geteuid?.() === 0;
const write = (project, files) =>
	writeUserFiles(Object.entries(files).map(([file, text]) => [project.path(file), text]));

/** Every file and folder, with its bytes. */
const everything = (folder) =>
	fs
		.readdirSync(folder, { recursive: true })
		.filter((name) => name !== '.filler')
		.sort()
		.map((name) => [name, path.join(folder, name)])
		.map(([name, file]) => [name, fs.statSync(file).isFile() && fs.readFileSync(file, 'latin1')]);

describe.skipIf(process.platform === 'win32')("a user's file", () => {
	test('keeps its mode and owner through bump and lint --fix', async () => {
		const project = makeProject();
		const file = project.path('style.css');
		fs.chmodSync(file, 0o666);
		if (isRoot) fs.chownSync(file, 1234, 4321);
		const { mode, uid, gid } = fs.statSync(file);
		await project.work(bumpVersion, ['--to', '2.0.0']);
		await lintText(file, true, async (text) => ({ diagnostics: [], fixed: `${text}a{}` }));
		expect(project.read('style.css')).toMatch(/2\.0\.0[^]*a\{\}$/);
		expect(fs.statSync(file)).toMatchObject({ mode, uid, gid });
	});

	test('keeps its links: symbolic, broken and hard', () => {
		const project = makeProject({ 'shared/a': 'old', 'shared/c': 'a longer text' });
		fs.symlinkSync('shared/a', project.path('a'));
		fs.symlinkSync('shared/b', project.path('b'));
		fs.linkSync(project.path('shared/c'), project.path('c'));
		write(project, { a: 'A', b: 'B', c: 'C' });
		expect(project.list('shared').map((name) => project.read(`shared/${name}`))).toEqual(['A', 'B', 'C']);
		expect(['a', 'b'].map((name) => fs.readlinkSync(project.path(name)))).toEqual(['shared/a', 'shared/b']);
	});

	test('is not given two contents under two names', () => {
		const project = makeProject({ a: 'old' });
		fs.symlinkSync('a', project.path('b'));
		expect(() => write(project, { a: 'A', b: 'B' })).toThrow('the same file');
		expect(project.read('a')).toBe('old');
	});

	test.skipIf(!isRoot)('keeps its owner when another user writes it, in a folder of theirs or not', () => {
		const project = makeProject({ 'open/a': 'old', 'shut/a': 'old' });
		for (const name of ['..', 'open', 'open/a', 'shut/a']) fs.chmodSync(project.path(name), 0o777);
		process.seteuid(65_534);
		try {
			write(project, { 'open/a': 'new', 'shut/a': 'new' });
		} finally {
			process.seteuid(0);
		}
		for (const folder of ['open', 'shut']) {
			expect(everything(project.path(folder))).toEqual([['a', 'new']]);
			expect(fs.statSync(project.path(`${folder}/a`)).uid).toBe(0);
		}
	});

	test('is as it was when a later file cannot be put in place', () => {
		const project = makeProject({ a: 'old' });
		const before = everything(project.root);
		expect(() => write(project, { a: 'new', 'x/y/b': 'new', z: 'a file', 'z/c': 'in a folder' })).toThrow();
		expect(everything(project.root)).toEqual(before);
	});
});

describe('on a full disk', () => {
	test('a hard-linked file, and those written before it, are as they were', (context) => {
		const project = projectAt(scratchFolder());
		const disk = smallDisk(context, project.root);
		project.write({ a: 'old', b: 'old' });
		fs.linkSync(project.path('b'), project.path('c'));
		const before = everything(project.root);
		disk.leave(2);
		expect(() => write(project, { a: 'new', b: 'x'.repeat(20_000) })).toThrow('ENOSPC');
		expect(everything(project.root)).toEqual(before);
	});

	test('init writes nothing, and the next one writes all', async (context) => {
		const folder = scratchFolder();
		const disk = smallDisk(context, folder);
		const plan = await planSetup(path.join(folder, 'heron'), { name: 'Heron' }, undefined);
		// The package's own tarball is larger than this disk.
		plan.files = Object.fromEntries(Object.entries(plan.files).filter(([name]) => !name.endsWith('.tgz')));
		for (const blocks of [0, 5, 40]) {
			disk.leave(blocks);
			expect(() => applySetup(plan)).toThrow('ENOSPC');
			expect(everything(folder)).toEqual([]);
		}
		disk.free();
		applySetup(plan);
		expect(projectAt(plan.root).list()).toEqual(Object.keys(plan.files).sort());
	});

	test('dist/ holds the last release or the new one, wherever the space ends', async (context) => {
		const project = makeProject({ 'a.txt': 'one', 'gone/b.txt': 'b', 'config/config.json': { theme: { slug: 'x' } } });
		const disk = smallDisk(context, project.path('dist'));
		await project.work(packageTheme);
		fs.chmodSync(project.path('dist/x-dev.zip'), 0o600);
		const before = everything(project.path('dist'));
		project.remove('gone');
		project.write({ 'a.txt': 'two', gone: 'now a file', 'new/c.txt': 'c' });
		let blocks = 0;
		for (; ; blocks++) {
			disk.leave(blocks);
			const { messages } = await project.work(packageTheme);
			if (!messages) break;
			expect(messages).toMatch(/^error +dist\/x\S+ +The disk is full/);
			expect(everything(project.path('dist'))).toEqual(before);
		}
		expect(blocks).toBeGreaterThan(4);
		expect(project.list('dist/x')).toEqual(['a.txt', 'gone', 'index.php', 'new/c.txt', 'style.css']);
		expect(fs.readdirSync(project.path('dist'))).toEqual(['.filler', 'x', 'x-dev.zip', 'x.manifest.json']);
		expect(fs.statSync(project.path('dist/x-dev.zip')).mode & 0o777).toBe(0o600);
	});

	test('PHPCBF leaves a file whole, and fixes it once there is space', async (context) => {
		needs(context, 'phpcs');
		const project = projectAt(scratchFolder());
		const disk = smallDisk(context, project.path('inc'));
		const code = `<?php\n${'$a = TRUE;\n'.repeat(900)}`;
		const ruleset = '<ruleset name="a"><rule ref="Generic.PHP.LowerCaseConstant"/></ruleset>';
		project.write({ ...MINIMAL_THEME, 'inc/a.php': code, 'phpcs.xml': ruleset });
		const fix = () => project.work((run) => lintPhp(run.project, [project.path('inc/a.php')], true));
		for (const blocks of [0, 2, 4]) {
			disk.leave(blocks);
			expect((await fix()).messages).toMatch(/^error/);
			expect(everything(project.path('inc'))).toEqual([['a.php', code]]);
		}
		disk.free();
		expect((await fix()).messages).toBe('');
		expect(everything(project.path('inc'))).toEqual([['a.php', code.toLowerCase()]]);
	});
});

test('init completes a starter file that was cut short', async () => {
	const project = projectAt(scratchFolder()).write({ 'theme/functions.php': '', 'theme/index.php': '<?p' });
	const plan = await planSetup(project.root, { name: 'Heron' }, undefined);
	applySetup(plan);
	for (const name of ['theme/functions.php', 'theme/index.php'])
		expect(project.read(name)).toBe(String(plan.files[name]));
});

test('ESLint refuses any other way for a command to write', async () => {
	const { rules } = await new ESLint({ cwd: REPOSITORY }).calculateConfigForFile('gulp/commands/bump.ts');
	const overrideConfig = { rules: { 'no-restricted-imports': rules['no-restricted-imports'] } };
	const [{ messages }] = await new ESLint({ overrideConfigFile: true, overrideConfig }).lintText(
		[
			"import { readFileSync } from 'node:fs';",
			"import { writeFileSync } from 'node:fs';",
			"import fs from 'node:fs';",
			"import { rename } from 'node:fs/promises';",
			"import { writeWhole } from '../disk/write.ts';",
		].join('\n'),
	);
	expect(messages.map(({ line }) => line)).toEqual([2, 3, 4, 5]);
});
