import path from 'node:path';
import { expect, test } from 'vitest';
import { projectFiles } from '../../../../gulp/commands/init/project-files.ts';
import { buildImages, copyFiles } from '../../../../gulp/pipelines/pipelines.ts';
import { prepareRelease } from '../../../../gulp/release/release.ts';
import { commitAll, git } from '../../../support/git.ts';
import { execute, makeProject, MINIMAL_THEME, projectAt, scratchFolder } from '../../../support/project.ts';
import { needs } from '../../../support/requires.ts';
import { packageTheme, readZip } from '../../../support/zip.ts';

const TREE = Object.fromEntries(
	[
		'a.md',
		'docs/a.md',
		'docs/keep.txt',
		'inc/a.md',
		'inc/docs/b.txt',
		'inc/x/y.txt',
		'x/y.txt',
		'l [1]/a b.txt',
		'l [1]/c/d.psd',
	].map((name) => [name, name]),
);

async function release(project, env = {}) {
	const { result, messages } = await project.work((run) => copyFiles(run).then(() => prepareRelease(run)), [], env);
	return { ...result, paths: result.files.map((file) => file.path), messages };
}

async function visibleIn(zip) {
	const names = (await readZip(zip)).entries.map(({ name }) => name);
	return names.filter((name) => !/\/$|(^|\/)\.|composer\.json/.test(name)).sort();
}

test('.distignore leaves out what git would by the same rules, and export.filesToCopy overrides it', async (context) => {
	needs(context, 'git');
	const rules = { '': '# A\r\n*.md\r\n!/a.md\r\ndocs/\r\n/x\r\n', 'inc/': '!docs/\nx/y.txt', 'l [1]/': '*.psd' };
	const project = makeProject(TREE);
	for (const [folder, text] of Object.entries(rules))
		project.write({ [`${folder}.distignore`]: text, [`${folder}.gitignore`]: text });
	commitAll(project);
	const { paths, leftOut } = await release(project);
	expect(paths).toEqual(
		git(project, 'ls-files')
			.split('\n')
			.filter((name) => name && !name.includes('ignore')),
	);
	expect(leftOut).toContainEqual({ path: 'docs/', reason: '.distignore' });
	project.write({ 'config/config.json': { export: { filesToCopy: ['docs/keep.txt'] } } });
	expect((await release(project)).paths).toContain('docs/keep.txt');
});

test('export-ignore leaves out what git archive does', async (context) => {
	needs(context, 'git');
	const project = makeProject({
		...TREE,
		'.gitattributes': '[attr]dev export-ignore\n*.md text export-ignore\n/a.md -export-ignore\n/x dev\n*.txt text\n',
		'inc/.gitattributes': 'docs/ export-ignore\na.md !export-ignore\n',
		'l [1]/.gitattributes': '"a b.txt" export-ignore\n',
	});
	commitAll(project);
	git(project, 'archive', '-o', '../git.zip', 'HEAD');
	const { paths, leftOut } = await release(project, { PATH: '' });
	expect(paths).toEqual(await visibleIn(project.path('../git.zip')));
	expect(leftOut).toContainEqual({ path: 'x/', reason: 'export-ignore in .gitattributes' });
});

test('archive.exclude leaves out what composer archive does', async (context) => {
	needs(context, 'composer');
	const exclude = ['/docs', '!/docs/keep.txt', 'x/y.txt', '*.psd', '/*.md', 'b.txt'];
	const project = makeProject({ ...TREE, 'composer.json': { name: 'a/b', version: '1.0.0', archive: { exclude } } });
	const env = { COMPOSER_HOME: scratchFolder(), COMPOSER_DISABLE_NETWORK: '1', COMPOSER_ALLOW_SUPERUSER: '1' };
	await execute('composer', ['archive', '-n', '--format=zip', '--dir=..', '--file=own'], { cwd: project.root, env });
	const { paths, leftOut } = await release(project);
	expect(paths).toEqual(await visibleIn(project.path('../own.zip')));
	expect(leftOut).toContainEqual({ path: 'a.md', reason: 'archive.exclude in composer.json' });
});

test('git-ignored files ship with a warning for each folder, with git or without', async (context) => {
	needs(context, 'git');
	const project = makeProject({
		'.gitignore': 'private/\n/build\n/vendor\n/assets/*.txt\n*.psd\n/meant\n',
		'config/config.json': { export: { filesToCopy: ['meant'] } },
		'composer.json': { require: { 'a/b': '*' } },
		...Object.fromEntries(
			[
				'private/contract.pdf',
				'private/deep/b.pdf',
				'build/app.js',
				'meant/a.js',
				'vendor/autoload.php',
				'vendor/a/b/c.php',
				'assets/static/a.txt',
				'assets/static/b.psd',
			].map((name) => [name, '']),
		),
	});
	const warned = async (env) => (await release(project, env)).messages.match(/(?<=^warning +)\S+/gm);
	const expected = ['assets/static/b.psd', 'build/app.js', 'private/contract.pdf'];
	const { paths, messages } = await release(project);
	expect(paths).toEqual(expect.arrayContaining(['build/app.js', 'private/contract.pdf']));
	expect(messages).toMatch(/1 other in private\/.*\n.*"private" in export\.exclude.*export\.filesToCopy/);
	expect(await warned()).toEqual(expected);
	commitAll(projectAt(path.dirname(project.root)).write({ '.gitignore': '*' }));
	expect(await warned()).toEqual(expected);
	commitAll(project);
	expect(await warned({ PATH: '' })).toEqual(expected);
	git(project, 'add', '-f', 'build');
	expect(await warned()).toEqual(['assets/static/b.psd', 'private/contract.pdf']);
});

test("with init's .gitignore, git has every file that was placed by hand and no output, and a clone gives the same zip", async (context) => {
	needs(context, 'git');
	const svg = '<svg xmlns="http://www.w3.org/2000/svg"/>';
	const theme = {
		...MINIMAL_THEME,
		'assets/images/logo.svg': svg,
		'assets/images/src/a.svg': svg,
		'assets/js/slick.min.js': '',
		'assets/static/fonts/[a] *.woff2': 'font',
		'languages/fr_FR.mo': '',
	};
	const project = projectAt(scratchFolder()).write({
		'.gitignore': projectFiles('a', '1')['.gitignore'],
		'config/config.json': { paths: { theme: 'theme' } },
		...Object.fromEntries(Object.entries(theme).map(([name, text]) => [`theme/${name}`, text])),
	});
	const sources = project.list();
	const bundle = (run) => Promise.all([buildImages(run), copyFiles(run)]).then(() => packageTheme(run));
	expect((await project.work(bundle, ['--prod'])).messages).toBe('');
	commitAll(project);
	expect(git(project, 'ls-files').trim().split('\n')).toEqual(sources);
	const clone = projectAt(scratchFolder());
	git(project, 'clone', '.', clone.root);
	await clone.work(bundle, ['--prod']);
	const [zip] = project.list('dist').filter((name) => name.endsWith('.zip'));
	expect(clone.bytes(`dist/${zip}`)).toEqual(project.bytes(`dist/${zip}`));
});
