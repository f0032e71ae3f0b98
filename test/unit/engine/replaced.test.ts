import fs from 'node:fs';
import { expect, test } from 'vitest';
import { hashOf } from '../../../gulp/disk/hash.ts';
import { removeOutputs } from '../../../gulp/engine/ownership.ts';
import { copyFiles } from '../../../gulp/pipelines/pipelines.ts';
import { cleanRelease } from '../../../gulp/release/clean.ts';
import { makeProject } from '../../support/project.ts';
import { packageTheme } from '../../support/zip.ts';

const [SOURCE, COPY] = ['assets/static/fonts/a.woff2', 'assets/fonts/a.woff2'];

const clean = (run) => removeOutputs(run, run.record.files());
const move = (project, from, to) => fs.renameSync(project.path(from), project.path(to));

async function built() {
	const project = makeProject({ [SOURCE]: 'font' });
	await project.work(copyFiles);
	return project;
}

/** What the note on a file says is kept. */
const kept = (project, { messages }, file = COPY) =>
	project.read(new RegExp(`^note +${file} .*kept as (\\S+)\\.$`).exec(messages)[1]);

test.each([
	['build', copyFiles],
	['clean', clean],
])('an original that is moved over its copy survives a %s, which says where', async (_, work) => {
	const project = await built();
	move(project, SOURCE, COPY);
	expect(kept(project, await project.work(work))).toBe('font');
	expect(project.exists(COPY)).toBe(false);
});

test('it survives a new source of its name too, and a link to it in its old place', async () => {
	const [renewed, linked] = [await built(), await built()];
	for (const project of [renewed, linked]) move(project, SOURCE, COPY);
	expect(kept(renewed, await renewed.write({ [SOURCE]: 'new' }).work(copyFiles))).toBe('font');
	fs.symlinkSync(linked.path(COPY), linked.path(SOURCE));
	expect(kept(linked, await linked.work(clean))).toBe('font');
});

test.each([
	['bundle', packageTheme],
	['clean', cleanRelease],
])('an original that is moved over its copy in dist/ survives a %s', async (_, work) => {
	const project = makeProject({ 'a.pdf': 'mine', 'b.pdf': 'deleted', 'config/config.json': { theme: { slug: 'x' } } });
	await project.work(packageTheme);
	await project.work(() => project.remove('b.pdf'));
	move(project, 'a.pdf', 'dist/x/a.pdf');
	expect(kept(project, await project.work(work), 'dist/x/a.pdf')).toBe('mine');
});

test('editing, renaming and cleaning keep nothing and say nothing', async () => {
	const project = await built();
	expect((await project.write({ [SOURCE]: 'edited' }).work(copyFiles)).messages).toBe('');
	move(project, SOURCE, 'assets/static/b.woff2');
	expect((await project.work(copyFiles)).messages).toBe('');
	expect((await project.work(clean)).messages).toBe('');
	expect([project.list('assets'), project.exists('.themewright/replaced')]).toEqual([['static/b.woff2'], false]);
});

test('a copy that came back with its branch goes when its source does, even after a clean', async () => {
	const project = await built();
	project.remove('assets');
	await project.work(copyFiles);
	await project.write({ [SOURCE]: 'font', [COPY]: 'font' }).work(copyFiles);
	await project.work(clean);
	project.remove(SOURCE);
	expect(kept(project, await project.work(copyFiles))).toBe('font');
	expect(project.exists(COPY)).toBe(false);
});

test('with a record that names no sources, only what has none is kept', async () => {
	const outputs = {
		[COPY]: 'copy',
		'assets/b.txt': 'copy',
		'assets/images/c.webp': 'images',
		'languages/a.pot': 'pot',
	};
	const entries = Object.entries(outputs).map(([file, task]) => [file, { task, hash: hashOf(file) }]);
	const project = makeProject({
		...Object.fromEntries(Object.keys(outputs).map((file) => [file, file])),
		'assets/static/b.txt': 'assets/b.txt',
		'assets/images/src/c.png': '',
		'.themewright/outputs.json': { format: 1, outputs: Object.fromEntries(entries) },
	});
	const run = await project.work(clean);
	expect([kept(project, run), run.removed.length]).toEqual([COPY, 4]);
});
