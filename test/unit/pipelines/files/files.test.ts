import { randomBytes } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { LIMITS } from '../../../../gulp/disk/limits.ts';
import { copyFiles } from '../../../../gulp/pipelines/pipelines.ts';
import { makeProject } from '../../../support/project.ts';

const copying = (...copy) => ({ 'config/config.json': { paths: { copy } } });

test('fonts and ready-made scripts arrive byte for byte, and the cache keeps no second copy', async () => {
	const files = {
		'fonts/a b.woff2': randomBytes(5000),
		'vendor/_old.min.js': Buffer.from('\xef\xbb\xbfvar a = "\xe9";\r\n', 'latin1'),
		'empty.txt': Buffer.alloc(0),
	};
	const project = makeProject();
	for (const [name, bytes] of Object.entries(files)) project.write({ [`assets/static/${name}`]: bytes });
	expect((await project.work(copyFiles)).messages).toBe('');
	for (const [name, bytes] of Object.entries(files)) expect(project.bytes(`assets/${name}`)).toEqual(bytes);
	expect(project.list('.themewright/cache/files')).toEqual([]);
	expect((await project.work(copyFiles)).written).toEqual([]);
});

test('a changed file is copied again, and a renamed one takes its copy along', async () => {
	const project = makeProject({ 'assets/static/a.txt': 'one', 'assets/static/b.txt': 'two' });
	await project.work(copyFiles);
	project.write({ 'assets/static/a.txt': 'new', 'assets/static/c.txt': 'two' }).remove('assets/static/b.txt');
	await project.work(copyFiles);
	expect(project.list('assets').filter((file) => !file.startsWith('static'))).toEqual(['a.txt', 'c.txt']);
	expect(project.read('assets/a.txt')).toBe('new');
});

test('one folder can go to two places, and leaves what a compiler owns to that compiler', async () => {
	const project = makeProject({
		'config/config.json': {
			paths: {
				scripts: { src: 'src/js' },
				copy: [
					{ src: 'src', dest: 'one' },
					{ src: 'src', dest: 'two' },
				],
			},
		},
		'src/font.woff': 'font',
		'src/js/menu.js': '',
	});
	expect((await project.work(copyFiles)).messages).toBe('');
	expect([project.list('one'), project.list('two')]).toEqual([['font.woff'], ['font.woff']]);
});

test('two sources for one copy are an error that names both', async () => {
	const project = makeProject({
		...copying({ src: 'more', dest: 'assets' }),
		'assets/static/a.txt': 'one',
		'more/a.txt': 'two',
	});
	expect((await project.work(copyFiles)).messages).toContain('assets/static/a.txt and more/a.txt');
	expect(project.exists('assets/a.txt')).toBe(false);
});

test("a user's file at the destination is left alone", async () => {
	const project = makeProject({ 'assets/static/a.txt': 'ours', 'assets/a.txt': 'theirs' });
	expect((await project.work(copyFiles)).messages).toMatch(/^error +assets\/a\.txt/);
	expect(project.read('assets/a.txt')).toBe('theirs');
});

test('a file over the size limit is refused', async () => {
	const project = makeProject({ 'assets/static/film.mp4': 'longer' });
	const { fileBytes } = LIMITS;
	onTestFinished(() => void Object.assign(LIMITS, { fileBytes }));
	Object.assign(LIMITS, { fileBytes: 5 });
	expect((await project.work(copyFiles)).messages).toMatch(/film\.mp4 +This file is over the limit/);
});
