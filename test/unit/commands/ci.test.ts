import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { installStep, ownDependency } from '../../../gulp/commands/init/own-dependency.ts';
import { projectFiles } from '../../../gulp/commands/init/project-files.ts';
import { packageManifest } from '../../../gulp/disk/installation.ts';
import { projectAt, REPOSITORY, scratchFolder } from '../../support/project.ts';

const stepsOf = (text) => Object.values(parse(text).jobs).flatMap(({ steps }) => steps);
const written = stepsOf(projectFiles('blue-heron', '')['.github/workflows/bundle.yml']);

test('no workflow uses an action that runs on Node 20', () => {
	const FIRST_ON_24 = { checkout: 5, 'setup-node': 5, cache: 5, 'upload-artifact': 6, 'download-artifact': 7 };
	const own = stepsOf(readFileSync(path.join(REPOSITORY, '.github/workflows/ci.yml'), 'utf8'));
	for (const { uses } of [...written, ...own].filter((step) => step.uses)) {
		const [, name, major] = /^actions\/(.*)@v(\d+)$/.exec(uses);
		expect(Number(major), uses).toBeGreaterThanOrEqual(FIRST_ON_24[name]);
	}
});

test("a project's workflow caches WordPress, keeps the zip itself, and keeps the report of a failed run too", () => {
	const bundle = written.findIndex(({ run }) => run?.includes('bundle --prod --verify'));
	expect(written.slice(0, bundle).map((step) => step.with?.path)).toContain('~/.cache/themewright');
	expect(written.slice(bundle + 1, bundle + 3)).toMatchObject([
		// Without an archive, the action refuses a pattern that matches two files.
		{ uses: 'actions/upload-artifact@v7', with: { path: 'dist/blue-heron.zip', archive: false } },
		{ if: '${{ !cancelled() }}', with: { path: '.themewright/report/', 'include-hidden-files': true } },
	]);
});

test('only the job for a version tag may write, and it attaches the zips and the update files that were verified', () => {
	const { permissions, jobs } = parse(projectFiles('blue-heron', '')['.github/workflows/bundle.yml']);
	expect([permissions, jobs.bundle.permissions]).toEqual([{ contents: 'read' }, undefined]);
	const onTag = expect.stringContaining('refs/tags/v');
	expect(jobs.bundle.steps.at(-1)).toMatchObject({
		if: onTag,
		with: { name: 'release', path: 'dist/*.zip\ndist/*.update.json\n' },
	});
	expect(jobs.release).toMatchObject({
		if: onTag,
		needs: 'bundle',
		steps: [{ with: { name: 'release' } }, { run: expect.stringContaining('gh release create') }],
	});
});

describe('a project depends on', () => {
	const NAME = `themewright-${packageManifest().version}.tgz`;

	/** Themewright runs from npx/, where it was installed by this spec, and sets up site/. */
	async function dependency(spec, files = {}) {
		const folder = projectAt(scratchFolder()).write({
			'npx/package.json': { dependencies: { themewright: spec } },
			'npx/node_modules/themewright/package.json': { name: 'themewright' },
			'down loads/build #2.tgz': 'tarball',
			...files,
		});
		const found = await ownDependency(folder.path('site'), folder.path('npx/node_modules/themewright'));
		return { spec: found.spec, files: found.files, said: Object.values(found.sections).flat().join('\n') };
	}
	const OUTSIDE = 'file:../down loads/build #2.tgz';

	test('a copy of a tarball that lies outside it, also at a second init', async () => {
		const wanted = { spec: `file:${NAME}`, files: { [NAME]: Buffer.from('tarball') }, said: '' };
		expect(await dependency(OUTSIDE)).toEqual(wanted);
		expect(await dependency(OUTSIDE, { [`site/${NAME}`]: 'tarball' })).toEqual(wanted);
	});

	test('a copy under another name, if another build has the usual one', async () => {
		const { spec, files } = await dependency(OUTSIDE, { [`site/${NAME}`]: 'another build' });
		expect(spec).toMatch(/^file:themewright-.*-\w{8}\.tgz$/);
		expect(files).toEqual({ [spec.slice('file:'.length)]: Buffer.from('tarball') });
	});

	test('a tarball made of the installed files, if the first one is gone', async () => {
		const { spec, files } = await dependency('file:../gone.tgz');
		expect([spec, files[NAME].toString('hex', 0, 2)]).toEqual([`file:${NAME}`, '1f8b']);
	});

	test('a tarball that it has already, or a URL, with no copy', async () => {
		const inside = await dependency('file:../site/tools/a.tgz', { 'site/tools/a.tgz': 'tarball' });
		expect(inside).toEqual({ spec: 'file:tools/a.tgz', files: {}, said: '' });
		const url = 'git+https://example.test/themewright.git#v1';
		expect(await dependency(url)).toEqual({ spec: url, files: {}, said: '' });
	});

	test('what a checkout would lack only with a note', async () => {
		expect((await dependency(OUTSIDE, { 'site/.gitignore': '*.tgz\n' })).said).toContain(`!/${NAME}`);
		for (const spec of ['file:../down loads', 'git+file:///clone'])
			expect(await dependency(spec)).toMatchObject({ spec, said: expect.stringContaining('other machines lack') });
	});

	test('the copy, in place of a tarball outside it that its package.json names', () => {
		const step = (themewright) =>
			installStep(
				projectAt(scratchFolder()).write({ 'package.json': { devDependencies: { gulp: '4', themewright } } }).root,
				`file:${NAME}`,
			);
		expect([step('file:../a.tgz'), step('file:tools/a.tgz')]).toEqual([
			`npm install --save-dev file:${NAME}`,
			'npm install',
		]);
	});
});
