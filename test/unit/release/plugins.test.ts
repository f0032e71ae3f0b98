import { expect, test } from 'vitest';
import { checked, cleanTheme } from '../../support/checks.ts';
import { buildAssets, pipelinesProject, plugin, rewriting } from '../../support/pipelines.ts';
import { packageTheme } from '../../support/zip.ts';

const exporting = (...plugins) => ({ export: { plugins } });

test('plugins see the renamed release, and may change, rename, drop and add files', async () => {
	const body = `if (file.stem === 'drop') return done();
	const copy = file.clone(); copy.stem += '-copy'; copy.contents = Buffer.from('new'); this.push(copy); done(null, file);`;
	const project = pipelinesProject(
		{},
		{ 'a.php': "<?php _e( 'Hi', 'wp-rig' );", 'a.txt': 'a', 'b.dat': 'b', 'drop.dat': '', 'own.mjs': plugin(body) },
		exporting(
			{ use: 'gulp-replace', with: ["'blue-heron'", "'blue-heron' /* seen */"], files: '*.php' },
			{ use: 'gulp-rename', with: [{ dirname: 'docs' }], files: 'a.txt' },
			{ use: './own.mjs', files: '*.dat' },
			{ use: 'gulp-header', with: ['dev'], only: 'dev', files: '**/*.txt' },
		),
	);
	const zip = await project.ship();
	expect(zip.paths).toEqual(['a.php', 'b-copy.dat', 'b.dat', 'docs/a.txt', 'index.php', 'style.css']);
	expect(['a.php', 'b-copy.dat', 'b.dat', 'docs/a.txt'].map(zip.text)).toEqual([
		"<?php _e( 'Hi', 'blue-heron' /* seen */ );",
		'new',
		'b',
		'a',
	]);
	expect(project.read('a.php')).toContain("'wp-rig' )");
	expect((await project.ship()).files).toEqual(zip.files);
});

test('the release follows a changed file and a changed plugin', async () => {
	const project = pipelinesProject(
		{},
		{ 'a.txt': 'a', 'own.mjs': rewriting('text + 1') },
		exporting({ use: './own.mjs', files: '*.txt' }),
	);
	expect((await project.ship()).text('a.txt')).toBe('a1');
	project.write({ 'a.txt': 'b' });
	expect((await project.ship()).text('a.txt')).toBe('b1');
	project.write({ 'own.mjs': rewriting('text + 2') });
	expect((await project.ship()).text('a.txt')).toBe('b2');
});

test("a script's version follows what a plugin of the release makes of it", async () => {
	const project = pipelinesProject({}, { 'assets/js/src/a.js': 'alert("WORD");', 'assets/js/src/b.js': 'alert(2);' });
	const versions = { a: new Set(), b: new Set() };
	for (const word of ['one', 'two']) {
		project.configure({}, exporting({ use: 'gulp-replace', with: ['WORD', word], files: '**/*.js' }));
		const zip = await project.ship();
		expect(zip.text('assets/js/a.min.js')).toContain(word);
		for (const name in versions)
			versions[name].add(/'version' => '(\w+)'/.exec(zip.text(`assets/js/${name}.min.asset.php`))[1]);
	}
	expect([versions.a.size, versions.b.size]).toEqual([2, 1]);
});

test('the checks see what the plugins made', async () => {
	const config = {
		theme: { name: 'Blue Heron' },
		...exporting({ use: 'gulp-replace', with: ['1;', '1 +;'], files: 'a.php' }),
	};
	const { found } = await checked(cleanTheme({ 'config/config.json': config, 'a.php': '<?php\n$a = 1;\n' }));
	expect(found).toEqual([expect.stringMatching(/^a.php:2 /)]);
});

test.each([
	['fails', plugin('done(new Error("Bad"));'), /"\.\/own.mjs" failed on a.txt: Bad/],
	['leaves the theme', plugin('file.dirname += "/.."; done(null, file);'), /"\.\/own.mjs" writes "..\/a.txt"/],
	[
		"takes another file's name",
		plugin('file.basename = "index.php"; done(null, file);'),
		/would both ship as index.php/,
	],
])('a plugin that %s stops the release, and the last zip stays', async (_, code, message) => {
	const project = pipelinesProject(
		{},
		{ 'a.txt': 'a', 'own.mjs': rewriting('text') },
		exporting({ use: './own.mjs', files: 'a.txt' }),
	);
	await project.ship();
	const zip = project.bytes('dist/blue-heron.zip');
	project.write({ 'own.mjs': code });
	expect((await project.attempt(['--prod'], (run) => buildAssets(run).then(() => packageTheme(run)))).messages).toMatch(
		message,
	);
	expect(project.bytes('dist/blue-heron.zip')).toEqual(zip);
});
