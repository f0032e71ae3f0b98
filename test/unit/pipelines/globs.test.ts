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

const SCRIPTS = { 'src/a.js': 'a();', 'src/deep/b.js': 'b();', 'lib/c.js': 'c();', 'lib/d.js': 'd();' };
const scripts = (keys) => ({ own: { type: 'scripts', src: 'src', dest: 'out', ...keys } });

test.each([
	[['../lib/*.js', '!../lib/c.js', 'a.js'], 'd(),a();'],
	[['!(b).js', 'deep/*.js'], 'a(),b();'],
])('the list %j joins %s', async (all, joined) => {
	const project = pipelinesProject(scripts({ entries: { all } }), SCRIPTS);
	await project.build();
	expect(project.text('out/all.min.js')).toBe(joined);
});

const banner = (files) => ({ plugins: [{ use: 'gulp-header', with: ['/*! Heron */'], files }] });

test.each([
	[{ entries: ['a.js', 'typo.js'] }, 'entries names "typo.js", which is not built.'],
	[{ entries: ['**/*.js', '!deep/**', 'deep/b.js'] }, 'entries names "deep/b.js", which is not built.'],
	[{ entries: ['a.js', '../lib/*.js'] }, 'entries names "../lib/*.js", which is outside "src".'],
	[{ entries: { all: ['a.js', 'deep/b.js'] }, ...banner('a.js') }, 'plugins.0.files matches a.js, and no built file.'],
	[{ type: 'styles', src: 'sass', ...banner('*.scss') }, 'plugins.0.files matches a.scss, and no built file.'],
	[
		{ type: 'styles', src: 'less', plugins: [{ use: 'gulp-less' }] },
		'plugins.0 gets no file, since a.less is not a source of styles.',
	],
])('%j does not pass in silence', async (keys, message) => {
	const project = pipelinesProject(scripts(keys), { ...SCRIPTS, 'sass/a.scss': 'a{top:0}', 'less/a.less': 'a{top:0}' });
	expect((await project.attempt()).diagnostics).toMatchObject([
		{ severity: 'warning', message: `pipelines.own.${message}`, file: project.path('config/config.json') },
	]);
});

test.each([
	{ entries: ['./a.js', '*.ts', '!gone.js'] },
	{ entries: { all: ['a.js'] }, ...banner('all.min.js') },
	banner('editor/*.js'),
])('%j draws no warning', async (keys) => {
	expect((await pipelinesProject(scripts(keys), SCRIPTS).attempt()).diagnostics).toEqual([]);
});
