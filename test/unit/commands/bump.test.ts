import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { bumpVersion, nextVersion } from '../../../gulp/commands/bump.ts';
import { buildStyles } from '../../../gulp/pipelines/pipelines.ts';
import { makeProject } from '../../support/project.ts';

const bump = (project, to) => project.work(bumpVersion, ['--to', to]);

test('bump changes the version in each place that states it, and no other byte', async () => {
	const files = (version, npm = version) => ({
		'style.css': Buffer.from(
			`\xef\xbb\xbf/*\r\nTheme Name: Caf\xc3\xa9\r\nVersion:   ${version} \r\n*/\r\n/*! Lib\r\nVersion: 1.0.0 */`,
			'latin1',
		),
		'readme.txt': iconv.encode(`=== Café ===\nStable tag: ${version}\n\n== Changelog ==\nVersion: 1.0.0\n`, 'utf16'),
		'package.json': Buffer.from(
			`{ "author": "\xa9 Ren\xe9",  "version":"${npm}", "dependencies": { "a": "1.0.0" } }`,
			'latin1',
		),
		'package-lock.json': `{"version": "${npm}", "packages": {"": {"version": "${npm}"}, "a": {"version": "1.0.0"}}}\n`,
		'config/config.json': `{\n\t// Ours\n\t"theme": { "version": "${version}" },\n}\n`,
		'lib/other.css': '/* Theme Name: Other\nVersion: 1.0.0 */',
		'functions.php': "<?php\ndefine( 'HERON_VERSION', '1.0.0' );",
	});
	const project = makeProject(files('1.0.0'));
	const expectFiles = (wanted) => {
		for (const [name, contents] of Object.entries(wanted))
			expect(project.bytes(name).toString('latin1'), name).toBe(Buffer.from(contents).toString('latin1'));
	};
	expect((await bump(project, 'minor')).messages).toMatch(/^note +functions\.php:2:10 +HERON_VERSION is still 1\.0\.0/);
	expectFiles(files('1.1.0'));
	await bump(project, '2.0');
	expectFiles(files('2.0', '2.0.0'));

	for (const wrong of ['banana', '1', '1.2.x', '01.2.3', '1.2.3\n*/']) {
		expect((await bump(project, wrong)).messages).toMatch(/^error .*is not a version/s);
	}
	project.write({ 'composer.json': '{ "version": ' });
	expect((await bump(project, '3.0.0')).messages).toMatch(/^error +composer\.json:1/);
	expectFiles(files('2.0', '2.0.0'));
});

test('where style.css is built, its Sass source gets the version', async () => {
	const project = makeProject({
		'config/config.json': { paths: { styles: { src: 'sass', dest: '.', suffix: '' } } },
		'sass/style.scss': '@use "about";\n/*!\nTheme Name: Heron\nVersion: #{about.$version}\n*/\n',
		'sass/_about.scss': '$version: "1.4.2" !default;\n',
	});
	project.remove('style.css');
	await project.work(buildStyles);
	expect((await bump(project, 'patch')).messages).toBe('');
	expect(project.read('sass/_about.scss')).toBe('$version: "1.4.3" !default;\n');
	expect((await project.work(buildStyles)).messages).toBe('');
	expect(project.read('style.css')).toContain('Version: 1.4.3');
});

test('a header with no version gets one, through the command', async () => {
	const project = makeProject({ 'style.css': '/*\n * Theme Name: Heron\n */\n' });
	expect(await project.run(['bump', '--to', '1.0.0'])).toEqual({
		code: 0,
		output: expect.stringContaining('style.css, from none'),
	});
	expect(project.read('style.css')).toBe('/*\n * Theme Name: Heron\n * Version: 1.0.0\n */\n');
});

test.for([
	['1.9.9', 'major', '2.0.0'],
	['1.9', 'patch', '1.9.1'],
	['2.0.0-beta.1', 'major', '2.0.0'],
	['2.0.1-rc', 'minor', '2.1.0'],
	['1.0.0', 'v1.2.0-rc.1', '1.2.0-rc.1'],
])('from %s, --to %s gives %s', ([from, to, wanted]) => {
	expect(nextVersion(to, from)).toBe(wanted);
});
