// What Windows and macOS do differently, as far as any system can show it. test/windows has the rest.
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { projectFiles } from '../../../gulp/commands/init/project-files.ts';
import { loadProject } from '../../../gulp/config/project.ts';
import { ThemeWatch } from '../../../gulp/dev/watch/watch.ts';
import { buildScripts, copyFiles } from '../../../gulp/pipelines/pipelines.ts';
import { rebuildOf } from '../../../gulp/tasks/watch.ts';
import { build } from '../../../gulpfile.ts';
import { eventually } from '../../support/dev.ts';
import { commitAll, git } from '../../support/git.ts';
import { makeProject, projectAt, scratchFolder } from '../../support/project.ts';
import { needs } from '../../support/requires.ts';

const disk = vi.hoisted(() => ({ held: '', failures: 0, ignoresCase: false }));
afterEach(() => void Object.assign(disk, { failures: 0, ignoresCase: false }));

vi.mock('node:fs', async (original) => {
	const real = await original();
	return {
		...real,
		renameSync(from, dest) {
			if (dest !== disk.held || disk.failures-- <= 0) return real.renameSync(from, dest);
			throw Object.assign(new Error('busy'), { code: 'EBUSY', syscall: 'rename', path: from, dest });
		},
		existsSync: (file) =>
			real.existsSync(file) ||
			(disk.ignoresCase && real.existsSync(file.replace(/assets(.)css/i, 'Assets$1CSS').replace(/assets$/, 'Assets'))),
	};
});

test('an output that is held open is tried again, then named, and later replaced without ado', async () => {
	const project = makeProject({ 'assets/static/a.txt': 'one' });
	Object.assign(disk, { held: project.path('assets/a.txt'), failures: 2 });
	expect((await project.work(copyFiles)).messages).toBe('');

	disk.failures = Infinity;
	const { messages } = await project.write({ 'assets/static/a.txt': 'two' }).work(copyFiles);
	expect(messages).toMatch(/^error +assets\/a\.txt +Another program holds this file open/);
	expect(project.read('assets/a.txt')).toBe('one');

	disk.failures = 0;
	expect([(await project.work(copyFiles)).messages, project.read('assets/a.txt')]).toEqual(['', 'two']);
});

test('watch catches up once an output is let go', async () => {
	const project = makeProject({ 'assets/static/a.txt': 'one' });
	Object.assign(disk, { held: project.path('assets/a.txt'), failures: Infinity });
	const [log] = ['log', 'error'].map((name) => vi.spyOn(console, name).mockImplementation(() => {}));
	const reopen = () => loadProject({ root: project.root });
	const watch = new ThemeWatch(await reopen(), { build: rebuildOf(build), reopen });
	onTestFinished(() => void (watch.stop(), vi.restoreAllMocks()));
	await watch.start();
	expect(project.exists('assets/a.txt')).toBe(false);
	disk.failures = 0;
	await eventually(() => expect(log.mock.calls.join()).toContain('built assets/a.txt'));
	expect(project.read('assets/a.txt')).toBe('one');
});

test('where letter case is ignored, folders have the spelling on disk, with a warning', async () => {
	const project = makeProject({ 'Assets/CSS/src/a.css': '' });
	disk.ignoresCase = true;
	const { paths, diagnostics } = await loadProject({ root: project.root });
	expect([paths.styles.src, paths.styles.dest]).toEqual(['Assets/CSS/src', 'Assets/CSS'].map(project.path));
	expect(diagnostics[0].message).toMatch(/^paths\.styles\.src .* "Assets\/CSS\/src" on disk\. This will fail on Linux/);
});

test('a read-only source, an odd folder and odd entries build, build again, and go', async () => {
	const files = { 'assets/js/src/!bang.js': 'alert("bang")', 'assets/static/(a)+@2x[1]!.txt': 'one' };
	const project = makeProject(files, process.platform === 'win32' ? 'what!#' : 'what?*!#');
	const build = async () =>
		expect((await project.work((run) => Promise.all([buildScripts(run), copyFiles(run)]))).messages).not.toMatch(
			/^(error|warning)/m,
		);
	for (const file of Object.keys(files)) fs.chmodSync(project.path(file), 0o444);
	await build();
	await build();
	expect(project.read('assets/js/!bang.min.js')).toContain('"bang"');
	for (const file of project.list('assets').filter((name) => !/src|static/.test(name)))
		expect(fs.statSync(project.path(`assets/${file}`)).mode & 0o200, file).toBeTruthy();
	Object.keys(files).forEach(project.remove);
	await build();
	expect(project.list('assets')).toEqual([]);
});

test('a project from init is checked out byte for byte under core.autocrlf', (context) => {
	needs(context, 'git');
	const project = makeProject({ ...projectFiles('heron', '1.0.0'), 'vendored.js': 'a();\r\n' });
	commitAll(project);
	const clone = projectAt(path.join(scratchFolder(), 'clone'));
	git(project, 'clone', '-c', 'core.autocrlf=true', '.', clone.root);
	for (const file of project.list().filter((name) => !name.startsWith('.git/')))
		expect(clone.read(file), file).toBe(project.read(file));
});
