import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { copyFiles } from '../../../gulp/pipelines/pipelines.ts';
import { makeProject } from '../../support/project.ts';
import { stylesProject } from '../../support/styles.ts';

const built = (project) => project.list('assets/css').filter((file) => !file.startsWith('src/'));

describe('replacing', () => {
	test('unchanged bytes are not written again', async () => {
		const project = stylesProject({ 'a.css': 'a{top:0}' });
		await project.build();
		project.edit({ 'a.css': 'a { top: 0 } /* the same */' });
		expect((await project.build()).written).toEqual([]);
	});

	test('an error leaves the earlier outputs, those of a renamed source too', async () => {
		const project = stylesProject({ 'a.css': 'a{top:0}' });
		await project.build();
		project.remove('assets/css/src/a.css');
		project.edit({ 'b.css': 'a{' });
		expect((await project.build()).messages).toContain('Unclosed block');
		expect(project.css('a')).toBe('a{top:0}');
	});

	test("a user's file at an output's path stays, until --adopt keeps a copy of it", async () => {
		const project = stylesProject({ 'a.css': 'a{top:0}' }, { 'assets/css/a.min.css': 'mine' });
		expect((await project.build()).messages).toMatch(/^error {2}assets\/css\/a\.min\.css .*did not write/);
		expect(project.css('a')).toBe('mine');
		const { messages } = await project.build(['--prod', '--adopt']);
		expect(project.css('a')).toBe('a{top:0}');
		expect(project.read(/kept as (\S+)\.$/.exec(messages)[1])).toBe('mine');
	});

	test('a source is never replaced by its own output, even with --adopt', async () => {
		const project = stylesProject(
			{ 'a.css': 'a { top: 0 }' },
			{ 'config/config.json': { paths: { styles: { dest: 'assets/css/src', suffix: '' } } } },
		);
		expect((await project.build(['--prod', '--adopt'])).messages).toMatch(/^error/);
		expect(project.read('assets/css/src/a.css')).toBe('a { top: 0 }');
	});

	test("a link at an output's path is not written through", async () => {
		const project = stylesProject({ 'a.css': 'a{top:0}' }, { 'notes.txt': 'mine' });
		fs.symlinkSync(project.path('notes.txt'), project.path('assets/css/a.min.css'));
		expect((await project.build()).messages).toMatch(/^error/);
		expect(project.read('notes.txt')).toBe('mine');
	});

	test('an output that was edited by hand is built again, and the edit is kept', async () => {
		const project = stylesProject({ 'a.css': 'a{top:0}' });
		await project.build();
		project.write({ 'assets/css/a.min.css': 'edited' });
		const { messages } = await project.build();
		expect(project.css('a')).toBe('a{top:0}');
		expect(project.read(/^note .*kept as (\S+)\.$/.exec(messages)[1])).toBe('edited');
	});
});

describe('deleting', () => {
	test('a renamed source takes its outputs along, whatever their names, and no others', async () => {
		const project = stylesProject({ 'x/[a] (1)!+{b,c}.css': 'a{top:0}' }, { 'assets/css/x/a 1!+b.min.css': 'mine' });
		await project.build([]);
		project.remove('assets/css/src/x');
		project.edit({ 'b.css': 'a{top:0}' });
		await project.build();
		expect(built(project)).toEqual(['b-rtl.min.css', 'b.min.css', 'x/a 1!+b.min.css']);
	});

	test('without .themewright/, signed outputs are still replaced and removed, and a copy of one is not', async () => {
		const project = stylesProject({ 'a.css': 'a{top:0}', 'b.css': 'b{top:0}' });
		await project.build([]);
		project.write({ 'assets/css/mine.css': project.read('assets/css/b.min.css') });
		for (const file of ['.themewright', 'assets/css/src/b.css']) project.remove(file);
		expect((await project.build()).messages).toBe('');
		expect(built(project)).toEqual(['a-rtl.min.css', 'a.min.css', 'mine.css']);
	});

	test('clean removes what was built, and spares an edited output and a file that was there first', async () => {
		const project = stylesProject(
			{ 'a.css': 'a{left:0}' },
			{
				'assets/static/a.txt': 'same',
				'assets/a.txt': 'same',
				'assets/static/x/b.txt': 'b',
				'.themewright/site/keep': '',
			},
		);
		const before = project.list();
		await project.build();
		await project.work(copyFiles);
		project.write({ 'assets/css/a-rtl.min.css': 'edited' });
		expect((await project.run(['clean'])).code).toBe(0);
		expect(project.list()).toEqual([...before, 'assets/css/a-rtl.min.css'].sort());
		expect([
			project.exists('assets/x'),
			project.exists('.themewright/cache'),
			project.exists('.themewright/site/keep'),
		]).toEqual([false, false, true]);
	});
});

test('a link that leads out of the project is reported and not copied, and a circle of links ends', async () => {
	const project = makeProject({ 'assets/static/a.txt': 'a', '../outside.txt': 'secret' });
	fs.symlinkSync(project.path('../outside.txt'), project.path('assets/static/out.txt'));
	fs.symlinkSync(project.path('assets/static'), project.path('assets/static/again'));
	const { messages, written } = await project.work(copyFiles);
	expect(messages).toContain('out.txt  This is a link that leads out of the project');
	expect(written).toEqual([project.path('assets/a.txt')]);
});
