import { expect, test } from 'vitest';
import { pipelinesProject } from '../../support/pipelines.ts';

const FILES = { 'src/a.txt': 'a', 'src/_b.txt': 'b', 'src/deep/c.min.txt': 'c' };

test.each([
	['**/[!_]*.txt', ['a.txt', 'deep/c.min.txt']],
	['**/[^_]*.txt', ['a.txt', 'deep/c.min.txt']],
	['**/!(_*|*.min).txt', ['a.txt']],
	['./{,deep/}*.+(txt|md)', ['_b.txt', 'a.txt', 'deep/c.min.txt']],
])('the entries %s are those that gulp.src() would find', async (entries, made) => {
	const project = pipelinesProject({ own: { type: 'files', src: 'src', dest: 'out', entries } }, FILES);
	await project.build();
	expect(project.list('out')).toEqual(made);
});

test("[!_] leaves names out in a plugin's files and in export.exclude too", async () => {
	const plugins = [{ use: 'gulp-header', with: ['>'], files: '[!_]*.txt' }];
	const project = pipelinesProject(
		{ own: { type: 'files', src: 'src', dest: 'out', plugins } },
		{ ...FILES, 'notes/a.txt': '', 'notes/_b.txt': '' },
		{ export: { exclude: ['notes/[!_]*'] } },
	);
	const zip = await project.ship();
	expect([zip.text('out/a.txt'), zip.text('out/_b.txt')]).toEqual(['>a', 'b']);
	expect(zip.paths.filter((file) => file.startsWith('notes/'))).toEqual(['notes/_b.txt']);
});
