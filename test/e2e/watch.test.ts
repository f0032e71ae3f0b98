import { mkdirSync, renameSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { canInspectProcesses, devConfig, familyOf, listenersOf, startTask } from '../support/dev.ts';
import { makeProject, MINIMAL_THEME, projectAt, scratchFolder } from '../support/project.ts';

const css = (name) => `assets/css/src/${name}.css`;
const built = (name) => `assets/css/${name}.min.css`;
const rebuildsIn = (output) => output.match(/Changed .*/g);

describe('watch', () => {
	const project = makeProject({
		'.browserslistrc': 'chrome 130',
		[css('main')]: '@import "_part.css";\n',
		[css('_part')]: 'a { top: 1px',
		[css('other')]: 'b { user-select: none }\n',
		'assets/js/src/app.js': 'console.log( "one" );\n',
	});
	let watch;
	beforeAll(async () => void (watch = await startTask(project, 'watch')));
	afterAll(() => watch?.stop());

	test('starts with a broken source, shows the error, and builds when it is mended', async () => {
		expect(watch.output()).toMatch(/error {2}assets\/css\/src\/_part\.css:1:1 +Unclosed block/);
		await watch.change({ [css('_part')]: 'a { top: 2px }\n' });
		expect(project.read(built('main'))).toContain('top: 2px');
	});

	test('rebuilds only the importers of a partial', async () => {
		const times = () => [built('other'), 'assets/js/app.min.js'].map((file) => statSync(project.path(file)).mtimeMs);
		const before = times();
		expect(await watch.change({ [css('_part')]: 'a { top: 3px }\n' })).toMatch(
			/_part\.css: built assets\/css\/main\S+(, assets\/css\/main\S+)*, \d+ ms/,
		);
		expect(project.read(built('main'))).toContain('top: 3px');
		expect(times()).toEqual(before);
	});

	test('keeps the last good script through an error, and recovers', async () => {
		await watch.change({ 'assets/js/src/app.js': '\nif ( a ) {' }, /error {2}assets\/js\/src\/app\.js:2/);
		expect(project.read('assets/js/app.min.js')).toContain('one');
		await watch.change({ 'assets/js/src/app.js': 'console.log( "two" );\n' });
		expect(project.read('assets/js/app.min.js')).toContain('two');
	});

	test('builds a new entry, and removes the old output when it is renamed', async () => {
		await watch.change({ [css('blocks/card')]: 'i { top: 0 }\n' });
		expect(project.exists(built('blocks/card'))).toBe(true);
		await watch.change(() => renameSync(project.path(css('blocks/card')), project.path(css('blocks/tile'))));
		expect([project.exists(built('blocks/card')), project.exists(built('blocks/tile'))]).toEqual([false, true]);
		await watch.change(() => renameSync(project.path('assets/css/src/blocks'), project.path('../elsewhere')));
		expect(project.exists(built('blocks/tile'))).toBe(false);
	});

	test.for(['_later.css', '../../../../library/_later.css'])(
		'recovers when the missing import %s is made',
		async (name) => {
			await watch.change({ [css('main')]: `@import "_part.css";\n@import "${name}";\n` }, /error .*main\.css:2/);
			await watch.change({ [`assets/css/src/${name}`]: `u { top: ${name.length}px }\n` });
			expect(project.read(built('main'))).toContain(`top: ${name.length}px`);
		},
	);

	test('follows a partial outside the project through an error', async () => {
		await watch.change({ '../library/_later.css': 'u {' }, /Unclosed block/);
		await watch.change({ '../library/_later.css': 'u { top: 4px }\n' });
		expect(project.read(built('main'))).toContain('top: 4px');
	});

	test('gives one rebuild for a save by renaming', async () => {
		const part = project.path(css('_part'));
		const output = await watch.change(() => {
			project.write({ [`${css('_part')}.4711`]: 'a { top: 5px }\n' });
			renameSync(part, `${part}~`);
			renameSync(`${part}.4711`, part);
			rmSync(`${part}~`);
		});
		expect(project.read(built('main'))).toContain('top: 5px');
		expect(rebuildsIn(output + (await watch.change({ 'notes.txt': 'a' }, /notes\.txt.*\n/)))).toEqual([
			expect.stringContaining('Changed assets/css/src/_part.css: built'),
			expect.stringContaining('Changed notes.txt: nothing to build'),
		]);
	});

	test('ends up right after branch switches that replace hundreds of files and their folder', async () => {
		const branch = (unit) => () => {
			rmSync(project.path('assets/css/src/parts'), { recursive: true, force: true });
			const numbers = [...Array(300).keys()];
			project.write(Object.fromEntries(numbers.map((n) => [css(`parts/_${n}`), `.n${n} { top: 1${unit} }\n`])));
			project.write({ [css('big')]: numbers.map((n) => `@import "parts/_${n}.css";\n`).join('') });
		};
		for (const unit of ['em', 'vh']) {
			await watch.change(branch(unit), /built .*big\.min\.css.*\n/);
			expect(project.read(built('big')).split(`top: 1${unit}`)).toHaveLength(301);
		}
		await watch.change({ [css('parts/_7')]: '.n7 { top: 7px }\n' }, /_7\.css.*\n/);
		expect(project.read(built('big'))).toContain('top: 7px');
		await watch.change(() => project.remove(css('big')));
	});

	test('follows .browserslistrc', async () => {
		expect(project.read(built('other'))).not.toContain('-webkit-user-select');
		await watch.change({ '.browserslistrc': 'safari 14' });
		expect(project.read(built('other'))).toContain('-webkit-user-select');
	});

	test('follows the config, and keeps the last good one while it is broken', async () => {
		await watch.change({ 'config/config.json': { paths: { styles: { suffix: '.built' } } } });
		expect([project.exists(built('other')), project.exists('assets/css/other.built.css')]).toEqual([false, true]);

		expect(await watch.change({ 'config/config.json': '{ "paths": ' }, /error {2}config\/config\.json:1/)).toContain(
			'last good config',
		);
		await watch.change({ [css('other')]: 'b { top: 6px }\n' }, /other\.css: built/);
		expect(project.read('assets/css/other.built.css')).toContain('top: 6px');

		await watch.change(() => project.remove('config/config.json'));
		expect(project.read(built('other'))).toContain('top: 6px');
	});

	test('builds an output again when it is deleted', async () => {
		await watch.change(() => project.remove(built('other')));
		expect(project.read(built('other'))).toContain('top: 6px');
	});

	test('keeps the POT current, and names PHP that does not parse', async () => {
		await watch.change({ 'index.php': '<?php\nif (' }, /error {2}index\.php:2/);
		await watch.change({ 'index.php': "<?php\n_e( 'Low tide', 'wp-rig' );\n" });
		expect(project.read('languages/wp-rig.pot')).toContain('Low tide');
		await watch.change({ 'assets/js/src/app.js': 'wp.i18n.__( "High tide", "wp-rig" );\n' });
		expect(project.read('languages/wp-rig.pot')).toContain('High tide');
	});

	test('shows lint findings for the saved file after its rebuild', async () => {
		const output = await watch.change({ [css('other')]: 'b {\n\tcolor: #12345;\n}\n' }, /warning .*#12345/);
		expect(output).toMatch(/other\.css: built[^]*warning +\S+other\.css:2:9 .*#12345.*\[[a-z-]+\]/);
	});
});

test('dev with live: false watches and serves nothing', async () => {
	const project = makeProject({ ...devConfig({ live: false }), 'assets/static/a.txt': 'one' });
	const dev = await startTask(project, 'dev');
	onTestFinished(() => dev.stop());
	await dev.change({ 'assets/static/a.txt': 'two' });
	expect(project.read('assets/a.txt')).toBe('two');
	expect(project.exists('.themewright/site')).toBe(false);
	if (canInspectProcesses) expect(listenersOf(familyOf(dev.pid))).toEqual([]);
});

test('watch follows linked sources to their targets outside the theme', async () => {
	const kinds = [
		[css('linked'), built('linked'), (n) => `a { top: ${n}px }`],
		['assets/js/src/linked.js', 'assets/js/linked.min.js', (n) => `alert( "${n}px" );`],
		['assets/static/linked.txt', 'assets/linked.txt', (n) => `${n}px`],
	];
	const project = projectAt(scratchFolder());
	projectAt(project.path('theme')).write(MINIMAL_THEME);
	for (const [source, , text] of kinds) {
		project.write({ [`shared/${source}`]: text(1) });
		mkdirSync(project.path(`theme/${source}/..`), { recursive: true });
		symlinkSync(project.path(`shared/${source}`), project.path(`theme/${source}`));
	}
	const watch = await startTask(project, 'watch');
	onTestFinished(() => watch.stop());
	for (const [source, output, text] of kinds) {
		await watch.change({ [`shared/${source}`]: text(2) }, /linked\.\w+: built/);
		expect(project.read(`theme/${output}`)).toContain('2px');
	}
});
