// Every path here leads to somewhere inside the test's own scratch folder.
import { symlinkSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../../../gulp/disk/diagnostic.ts';
import { buildPot } from '../../../gulp/i18n/pot.ts';
import { buildImages, buildScripts, buildStyles, copyFiles, cleanOutputs } from '../../../gulp/pipelines/pipelines.ts';
import { cleanRelease } from '../../../gulp/release/clean.ts';
import { checkReleaseSettings } from '../../../gulp/release/destination.ts';
import { MINIMAL_THEME, projectAt, scratchFolder } from '../../support/project.ts';
import { packageTheme, snapshot } from '../../support/zip.ts';

const inFolder = (folder, files) => Object.entries(files).map(([file, text]) => [`${folder}/${file}`, text]);

/** What a user may have under any name that a build or a release would want. */
const BYSTANDERS = Object.fromEntries(
	['a.min.css', 'a.min.js', 'a.svg', 'a.txt', 'wp-rig.pot', 'heron/index.php', 'heron.zip'].map((file) => [
		file,
		`/* mine, ${file} */`,
	]),
);

/** The project is home/heron/site, and its theme is home/heron/site/heron: the slug's name is at two levels. */
function makeHome(paths) {
	const home = projectAt(scratchFolder());
	const theme = {
		...MINIMAL_THEME,
		'assets/css/src/a.css': 'a{color:red}',
		'assets/js/src/a.js': 'alert(1);',
		'assets/images/src/a.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
		'assets/static/a.txt': 'static',
	};
	home.write(
		Object.fromEntries([
			...inFolder('home/heron/site/heron', theme),
			...['home/heron/site/heron/mine', 'home/heron/site/mine', 'home/other'].flatMap((folder) =>
				inFolder(folder, BYSTANDERS),
			),
			['home/heron/site/zips/heron.zip', 'mine'],
			['home/heron/site/lists/heron.manifest.json', '{ "files": [] }'],
			['home/heron/site/links/.keep', ''],
			['home/heron/site/config/config.json', { theme: { slug: 'heron' }, paths: { theme: 'heron', ...paths } }],
		]),
	);
	const before = snapshot(home);
	const project = projectAt(home.path('home/heron/site'));
	symlinkSync(project.path('heron'), project.path('links/heron'), 'junction');
	symlinkSync(project.root, project.path('alias'), 'junction');
	const harmed = () =>
		Object.keys(before).filter((file) => !home.exists(file) || home.bytes(file).toString('latin1') !== before[file]);
	return { project, harmed };
}

async function bundle(run) {
	for (const work of [checkReleaseSettings, buildStyles, buildScripts, buildImages, copyFiles, buildPot, packageTheme])
		await work(run);
}

async function clean(run) {
	await cleanRelease(run);
	await cleanOutputs(run);
}

test.each([
	['.', 'is the theme itself'],
	['alias', 'is the theme itself'],
	['../..', 'holds the theme'],
	['links', 'is a link to the theme'],
	['heron', 'among the sources'],
	['heron/assets/static', 'among the sources'],
	['mine', 'not as Themewright wrote it'],
	['../../other', 'not as Themewright wrote it'],
	['zips', 'not as Themewright wrote it'],
	['lists', 'not as Themewright wrote it'],
])('with paths.dist "%s", bundle stops before it builds, and clean harms nothing', async (dist, reason) => {
	const { project, harmed } = makeHome({ dist });
	expect(await project.work(bundle, ['--prod'])).toMatchObject({
		messages: expect.stringContaining(reason),
		written: [],
	});
	await project.work(clean);
	expect(harmed()).toEqual([]);
});

test('a staged folder that has since become the theme is no longer ours', async () => {
	const { project } = makeHome({});
	await project.work(packageTheme);
	project.write({ 'config/config.json': { paths: { theme: 'dist/heron' } } });
	const before = snapshot(project, 'dist/heron');
	await project.work(cleanRelease);
	expect(snapshot(project, 'dist/heron')).toEqual(before);
	expect(before).toHaveProperty(['style.css']);
});

test("no mix of paths makes bundle or clean delete or overwrite a user's file", async () => {
	const folder = fc.constantFrom(
		'',
		'..',
		'../mine',
		'../dist',
		'../dist/heron',
		'mine',
		'mine/heron',
		'assets',
		'assets/css/src',
		'assets/static',
		'index.php',
		'new',
		'*',
		'mine/**',
	);
	const pipeline = fc.record({ src: folder, dest: folder }, { requiredKeys: [] });
	const compiler = fc.record(
		{ src: folder, dest: folder, suffix: fc.constantFrom('', '.min'), entries: fc.constantFrom('**/*', '../**') },
		{ requiredKeys: [] },
	);
	const setting = fc.oneof(
		fc.record({ theme: fc.constantFrom('.', 'links/heron', 'alias/heron', 'mine') }),
		fc.record({
			dist: fc.constantFrom(
				'..',
				'config',
				'heron/mine',
				'heron/assets',
				'heron/assets/css',
				'mine/heron',
				'*',
				'heron/style.css/a',
			),
		}),
		fc.record({ languages: folder }),
		fc.record({ styles: compiler }),
		fc.record({ scripts: compiler }),
		fc.record({ images: pipeline }),
		fc.record({ copy: fc.tuple(fc.record({ src: folder, dest: folder })) }),
	);
	let zips = 0;
	const property = fc.asyncProperty(fc.array(setting, { minLength: 1, maxLength: 2 }), async (settings) => {
		const { project, harmed } = makeHome(Object.assign({}, ...settings));
		try {
			zips += (await project.work(bundle)).summary.length;
			await project.work(clean);
		} catch (error) {
			if (!(error instanceof UserError)) throw error;
		}
		expect(harmed()).toEqual([]);
	});
	await fc.assert(property, { seed: 20240607, numRuns: 60 });
	expect(zips).toBeGreaterThan(10);
});
