import { expect, test } from 'vitest';
import { CONFIG, pipelinesProject } from '../../../support/pipelines.ts';

const FILES = { 'sass/a.css': 'a{top:0}', 'sass/a.txt': 'text' };
const own = (keys) => ({ own: { type: 'styles', src: 'sass', dest: 'css', ...keys } });
const using = (keys) =>
	own({
		plugins: [
			{ use: 'gulp-rename', with: [{}] },
			{ use: 'gulp-header', ...keys },
		],
	});

/** Whether loading or building finds them. */
const diagnosticsOf = (project) =>
	project.attempt().then(
		({ diagnostics }) => diagnostics,
		(error) => error.diagnostics ?? Promise.reject(error),
	);

test.each([
	['an unknown type', own({ type: 'sheets' }), '"type": "sheets"', /styles/],
	['no type', own({ type: undefined }), '"own": {', /needs "type"/],
	['no folders', { own: { type: 'files' } }, '"own": {', /needs "src" and "dest"/],
	['another type for a built-in', { styles: { type: 'files' } }, '"type": "files"', /must be "styles"/],
	['an unknown key', own({ entry: 'a.css' }), '"entry"', /entry/],
	['a dest outside the theme', own({ dest: '../css' }), '"dest"', /outside the theme/],
	['a src that is a file', own({ src: 'sass/a.css' }), '"src"', /a file, not a folder/],
	['a src that is missing', own({ src: 'scss' }), '"src"', /does not exist/],
	['entries that are a number', own({ entries: 3 }), '"entries"', /must be a glob/],
	['a name outside dest', own({ entries: { '../a': 'a.css' } }), '"../a"', /inside "dest"/],
	['a name with an extension', own({ entries: { 'a.css': 'a.css' } }), '"a.css":', /without its extension/],
	[
		"a file's name with its extension",
		own({ type: 'files', entries: { 'b.txt': 'a.txt' } }),
		'"b.txt":',
		/without its extension/,
	],
	['a name with no source', own({ entries: { a: [] } }), '"a": []', /source|empty|glob/],
	['a name whose sources are all left out', own({ entries: { b: ['*.css', '!a.css'] } }), '"b": [', /no source/],
	['a source that is missing', own({ entries: { a: 'a.css', b: 'b.css' } }), '"b": "b.css"', /not in sass/],
	['a source of another language', own({ entries: { a: 'a.txt' } }), '"a": "a.txt"', /not a source of styles/],
	['a suffix with a slash', own({ suffix: '/x' }), '"suffix"', /slash/],
	['one suffix twice', own({ suffix: ['', ''] }), '"suffix"', /differ/],
	['two suffixes for files', own({ type: 'files', suffix: ['', '.min'] }), '"suffix"', /one suffix/],
	['a global for styles', own({ global: 'site' }), '"global"', /only for scripts/],
	['a plugin that is only a name', own({ plugins: ['gulp-header'] }), '"gulp-header"', /object/],
	['arguments that are no list', using({ with: 'text' }), '"with": "text"', /list/],
	['an unknown stage', using({ on: 'input' }), '"on"', /source/],
	['an unknown mode', using({ only: 'production' }), '"only"', /prod/],
	['an unknown key of a plugin', using({ options: {} }), '"options"', /options/],
	[
		'a package that is not installed',
		using({ use: 'gulp-not-here' }),
		'"use": "gulp-not-here"',
		/npm install --save-dev gulp-not-here$/,
	],
	[
		'a file of a package that is not installed',
		using({ use: '@a/not-here/gulp.js' }),
		'"use": "@a',
		/npm install --save-dev @a\/not-here$/,
	],
	['a plugin file that is missing', using({ use: './gone.mjs' }), '"use": "./gone.mjs"', /does not exist/],
	['a plugin file without its "./"', using({ use: 'sass/a.txt' }), '"use": "sass/a.txt"', /"\.\/sass\/a.txt"/],
])('%s is an error at its line', async (_, pipelines, line, message) => {
	const project = pipelinesProject(pipelines, FILES);
	const diagnostics = await diagnosticsOf(project);
	expect(diagnostics).toMatchObject([{ severity: 'error' }]);
	expect(`${diagnostics[0].message} ${diagnostics[0].hint ?? ''}`.trim()).toMatch(message);
	expect(project.lineOf(diagnostics[0])).toContain(line);
});

test('entries that match nothing are a warning at their line', async () => {
	const project = pipelinesProject(own({ entries: '*.scss' }), FILES);
	const diagnostics = await diagnosticsOf(project);
	expect(diagnostics).toMatchObject([
		{ severity: 'warning', message: 'pipelines.own.entries matches no source in sass.' },
	]);
	expect(project.lineOf(diagnostics[0])).toContain('"entries"');
});

test('a wrong plugin is shown in the config file that adds it', async () => {
	const local = CONFIG.replace('.json', '.local.json');
	const project = pipelinesProject(using({ with: ['/* a */'] }), {
		...FILES,
		[local]: { pipelines: { own: { plugins: [{ use: './gone.mjs' }] } } },
	});
	expect(await diagnosticsOf(project)).toMatchObject([{ file: project.path(local), line: 6 }]);
});

test('a missing plugin is one error, however many sheets need it', async () => {
	const project = pipelinesProject(using({ use: 'gulp-not-here' }), { ...FILES, 'sass/b.css': 'b{top:0}' });
	expect((await project.run(['styles'])).output.match(/is not installed/g)).toHaveLength(1);
});
