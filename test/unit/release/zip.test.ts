import { randomBytes } from 'node:crypto';
import { chmodSync, copyFileSync, statSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cleanRelease } from '../../../gulp/release/clean.ts';
import { makeProject } from '../../support/project.ts';
import { packageTheme, readZip, snapshot } from '../../support/zip.ts';

const FILES = {
	'config/config.json': { theme: { name: 'Heron' } },
	'inc/é.php': "<?php 'wp-rig';",
	'images/a.png': 'image',
};

const bundle = (project, args = ['--prod'], env = {}) => project.work(packageTheme, args, env);

async function bundled(files = {}) {
	const project = makeProject({ ...FILES, ...files });
	expect((await bundle(project)).messages).toBe('');
	return project;
}

test('the zip has one top folder, fixed modes and times, and stores what is already compressed', async () => {
	const project = makeProject(FILES);
	chmodSync(project.path('index.php'), 0o700);
	const { summary } = await bundle(project, ['--prod'], { SOURCE_DATE_EPOCH: '1700000000' });
	const { entries } = await readZip(project.path('dist/heron.zip'));
	expect(
		entries.map(({ name, mode, deflated }) => `${name} ${mode.toString(8)}${deflated ? ' deflated' : ''}`),
	).toEqual([
		'heron/ 755',
		'heron/images/ 755',
		'heron/inc/ 755',
		'heron/inc/é.php 644 deflated',
		'heron/index.php 644 deflated',
		'heron/style.css 644 deflated',
		'heron/images/a.png 644',
	]);
	expect(new Set(entries.map(({ time }) => time.getTime()))).toEqual(new Set([1700000000_000]));
	expect(summary).toEqual([expect.stringMatching(/^dist\/heron\.zip +[\d.]+ k?B, 4 files$/)]);
});

test('files too large to read ahead are streamed whole', async () => {
	const [video, data] = [randomBytes(25 << 20), Buffer.alloc(25 << 20, 1)];
	const project = await bundled({ 'a.mp4': video, 'a.bin': data });
	const { files } = await readZip(project.path('dist/heron.zip'));
	expect([files['a.mp4'].equals(video), files['a.bin'].equals(data)]).toEqual([true, true]);
});

test('the manifest lists what shipped, and what did not and why', async () => {
	const project = await bundled({ 'wp-rig.txt': 'abc' });
	const manifest = JSON.parse(project.read('dist/heron.manifest.json'));
	expect(manifest.files.map(({ path }) => path)).toEqual((await readZip(project.path('dist/heron.zip'))).paths);
	expect(manifest.files).toContainEqual({
		path: 'heron.txt',
		source: 'wp-rig.txt',
		size: 3,
		hash: 'ba7816bf8f01cfea414140de5dae2223',
	});
	expect(manifest.leftOut).toContainEqual({ path: 'config/config.json', reason: 'build config' });
});

test('nothing is rewritten when nothing changed, even with the cache gone', async () => {
	const project = await bundled();
	const { mtimeMs } = statSync(project.path('dist/heron.zip'));
	utimesSync(project.path('index.php'), 1, 1);
	project.remove('.themewright');
	expect(await bundle(project)).toMatchObject({ messages: '', written: [] });
	expect(statSync(project.path('dist/heron.zip')).mtimeMs).toBe(mtimeMs);
});

test('the folder follows the theme, and a development bundle leaves the production zip alone', async () => {
	const project = await bundled();
	const zip = project.bytes('dist/heron.zip');
	project.remove('inc');
	project.remove('.themewright');
	project.write({ inc: 'now a file', 'a.css.map': '{}' });
	expect((await bundle(project, [])).messages).toBe('');
	expect(project.list('dist/heron')).toEqual(['a.css.map', 'images/a.png', 'inc', 'index.php', 'style.css']);
	expect((await readZip(project.path('dist/heron-dev.zip'))).paths).toEqual(project.list('dist/heron'));
	expect(project.bytes('dist/heron.zip')).toEqual(zip);
});

test('export.compress: false stops at the folder', async () => {
	const project = await bundled({ 'config/config.local.json': { export: { compress: false } } });
	expect(project.list('dist').filter((file) => !file.startsWith('heron/'))).toEqual(['heron.manifest.json']);
	expect(project.read('dist/heron/inc/é.php')).toBe("<?php 'heron';");
});

test('a SOURCE_DATE_EPOCH that is no number is refused', async () => {
	expect((await bundle(makeProject(), [], { SOURCE_DATE_EPOCH: 'today' })).messages).toContain(
		'SOURCE_DATE_EPOCH must be a number',
	);
});

test("a user's file in the folder stays there, and out of the zip", async () => {
	const project = await bundled();
	project.write({ 'dist/heron/notes.txt': 'mine', 'index.php': '<?php 1;' });
	expect((await bundle(project)).messages).toMatch(/note +dist\/heron\/notes\.txt/);
	expect(project.read('dist/heron/notes.txt')).toBe('mine');
	expect((await readZip(project.path('dist/heron.zip'))).paths).not.toContain('notes.txt');
});

test.each(['dist/heron/index.php', 'dist/heron.zip', 'dist/heron.manifest.json'])(
	'an edited %s stops the bundle before anything changes',
	async (file) => {
		const project = await bundled();
		project.write({ [file]: Buffer.concat([Buffer.from('mine'), project.bytes(file)]), 'new.php': '' });
		const before = snapshot(project, 'dist');
		expect((await bundle(project)).messages).toContain(`error  ${file}`);
		expect(snapshot(project, 'dist')).toEqual(before);
	},
);

test('clean removes every release of ours without the cache, and no edit or copy', async () => {
	const project = await bundled();
	await bundle(project, []);
	await bundle(project.write({ 'config/config.json': { theme: { name: 'Egret' } } }));
	project.write({ 'dist/heron/index.php': 'edited', 'dist/heron/mine.txt': '', 'dist/other.zip': 'other' });
	copyFileSync(project.path('dist/heron.zip'), project.path('dist/heron-1.0.zip'));
	project.remove('.themewright');
	await project.work(cleanRelease);
	expect(project.list('dist')).toEqual(['heron-1.0.zip', 'heron/index.php', 'heron/mine.txt', 'other.zip']);
});

test("clean spares another project's release in a shared folder", async () => {
	const [first, second] = [makeProject(), makeProject()];
	const dist = first.path('../releases');
	for (const [project, slug] of [
		[first, 'first'],
		[second, 'second'],
	]) {
		await bundle(project.write({ 'config/config.json': { theme: { slug }, paths: { dist } } }));
	}
	await first.work(cleanRelease);
	expect(first.list('../releases')).toEqual([
		'second.manifest.json',
		'second.zip',
		'second/index.php',
		'second/style.css',
	]);
});

test("a file's date changes with its bytes alone, and is long past", async () => {
	const project = await bundled();
	const dates = async () =>
		(await readZip(project.path('dist/heron.zip'))).entries.map(({ name, time }) => ({ name, time: +time }));
	const before = await dates();
	utimesSync(project.path('style.css'), 1, 1);
	await bundle(project.write({ 'index.php': '<?php ' }));
	const after = await dates();
	expect(after.filter(({ time }, index) => time !== before[index].time)).toMatchObject([{ name: 'heron/index.php' }]);
	expect(after.every(({ time }) => time >= Date.UTC(2000, 0) && time < Date.UTC(2020, 0))).toBe(true);
});

test('a bundle ends with what is new, gone and much larger since the last zip', async () => {
	const project = await bundled({ 'a.pdf': 'a'.repeat(1000), 'b.pdf': 'b'.repeat(100_000) });
	project.remove('inc');
	project.write({
		'a.pdf': 'a'.repeat(50_000),
		'b.pdf': 'b'.repeat(130_000),
		'x/a.txt': 'abc',
		'x/y/b.txt': 'd',
		'n.txt': '',
	});
	await bundle(project, []);
	expect((await bundle(project)).summary.slice(1)).toEqual([
		'Since the last zip:',
		'  new     x/  4 B, 2 files',
		'  new     n.txt  0 B',
		'  gone    inc/é.php  14 B',
		expect.stringMatching(/^ {2}larger {2}a\.pdf {2}1(\.0+)? kB to 50(\.0)? kB$/),
	]);
	expect((await bundle(project)).summary).toHaveLength(1);
});
