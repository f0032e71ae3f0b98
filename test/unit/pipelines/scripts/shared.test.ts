import vm from 'node:vm';
import { expect, test } from 'vitest';
import { outputTable } from '../../../../gulp/engine/report.ts';
import { pipelinesProject, plugin, rewriting } from '../../../support/pipelines.ts';

const SOURCES = {
	'.browserslistrc': 'chrome 109',
	'node_modules/big/package.json': { name: 'big', sideEffects: false },
	'node_modules/big/index.js': `export const big = () => '${'large '.repeat(6000)}'.length; export const unused = () => 'never';`,
	'src/_count.js': 'window.runs = (window.runs ?? 0) + 1; export const state = { n: 0 };',
	'src/_pair.js': "import './pair.css'; export const pair = () => window.name + 'only b and c';",
	'src/pair.css': '.pair { top: 0 }',
	'src/own.css': '.own { top: 0 }',
	'src/a.js': "import { big } from 'big'; import { state } from './_count'; window.a = [big(), ++state.n];",
	'src/b.js':
		"import './own.css'; import { big } from 'big'; import { state } from './_count'; import { pair } from './_pair'; window.b = [big(), ++state.n, pair()];",
	'src/deep/c.js': "import { pair } from '../_pair'; import '../own.css'; window.c = pair();",
	'src/alone.js': "import { __ } from '@wordpress/i18n'; window.alone = __('Hello', 'wp-rig');",
	'src/plain.js': 'var plain = 1;',
};

const app = (more = {}) => ({ app: { type: 'scripts', src: 'src', dest: 'js', shared: true, ...more } });

const handlesOf = (project, entry) =>
	[...project.read(`js/${entry}.min.asset.php`).matchAll(/'(shared-[\w-]+)'/g)].map(([, handle]) => handle);

/** Runs entries as a page would: each after the files that its .asset.php lists, and each file once. */
function open(project, entries) {
	const files = new Set(entries.flatMap((entry) => [...handlesOf(project, entry), entry]));
	const window = vm.createContext({ name: '', wp: { i18n: { __: (text) => text } } });
	vm.runInContext('globalThis.window = globalThis.self = globalThis', window);
	const scripts = [...files].map((name) => project.read(`js/${name}.min.js`));
	for (const script of scripts) vm.runInContext(script, window);
	return { window, text: scripts.join() };
}

const snapshot = (project) => Object.fromEntries(project.list('js').map((name) => [name, project.read(`js/${name}`)]));

const changed = (before, after) =>
	Object.keys(after)
		.filter((name) => after[name] !== before[name])
		.map((name) => name.replace(/-[\da-f]{8}\b/, ''));

test.each([[[]], [['--prod']]])(
	'common code is built once, runs once, and is loaded only where needed: %j',
	async (args) => {
		const project = pipelinesProject(app(), SOURCES);
		await project.build(args);
		const { window, text } = open(project, ['a', 'b', 'deep/c', 'alone', 'plain']);
		expect(window).toMatchObject({ runs: 1, a: [36000, 1], b: [36000, 2, 'only b and c'], alone: 'Hello', plain: 1 });
		expect(text.split('only b and c')).toHaveLength(2);
		expect(open(project, ['a']).text).not.toContain('only b and c');
		expect(open(project, ['deep/c']).text).not.toContain('window.runs');
		expect([handlesOf(project, 'alone'), handlesOf(project, 'plain')]).toEqual([[], []]);
		expect(project.read('js/alone.min.asset.php')).toMatch(
			/^<\?php return array\('dependencies' => array\('wp-i18n'\)/,
		);
		expect(project.text('js/b.min.css')).toMatch(/\.own[^]*\.pair/);
		expect(project.text('js/deep/c.min.css')).toMatch(/\.pair[^]*\.own/);
		expect(project.exists('js/a.min.css')).toBe(false);
	},
);

test('an edit changes only the files that hold it, and a build anywhere gives the same bytes', async () => {
	const project = pipelinesProject(app(), SOURCES);
	await project.build();
	const first = snapshot(project);
	expect((await project.build()).made).toEqual([]);

	const edits = { 'src/_new.js': 'window.added = 1;', 'src/a.js': `import './_new'; ${SOURCES['src/a.js']}` };
	project.write(edits);
	await project.build();
	const second = snapshot(project);
	expect(changed(first, second)).toEqual(['a.min.asset.php', 'a.min.js']);

	edits['src/_pair.js'] = SOURCES['src/_pair.js'].replace('only', 'just');
	project.write(edits);
	await project.build();
	expect(changed(second, snapshot(project))).toEqual(['shared-b-deep-c.min.js', 'shared.php']);

	const clone = pipelinesProject(app(), { ...SOURCES, ...edits });
	await clone.build();
	expect(snapshot(clone)).toEqual(snapshot(project));

	project.configure(app({ shared: false }));
	await project.attempt();
	expect(project.list('js').filter((name) => name.includes('shared'))).toEqual([]);
});

test('a mistake is reported once, at its line, and the last build stays whole', async () => {
	const project = pipelinesProject(app(), SOURCES);
	await project.build();
	const before = snapshot(project);
	project.write({ 'src/_pair.js': "\nimport './gone';\nexport const pair = 1;" });
	const { diagnostics } = await project.attempt();
	expect(diagnostics).toMatchObject([
		{ file: project.path('src/_pair.js'), line: 2, message: 'Cannot find "./gone".' },
	]);
	expect(snapshot(project)).toEqual(before);
});

test('a global, joined sources, two suffixes, a tsconfig in a folder and Gulp plugins work with it', async () => {
	const entries = { a: ['plain.js', 'a.js'], b: 'typed/b.ts' };
	const project = pipelinesProject(
		app({ entries, global: 'Heron', suffix: ['', '.min'], plugins: [{ use: './mark.mjs' }] }),
		{
			...SOURCES,
			'src/typed/tsconfig.json': { compilerOptions: { paths: { '@count': ['../_count.js'] } } },
			'src/typed/b.ts': "import { state } from '@count'; export const n: number = ++state.n;",
			'mark.mjs': rewriting('`${text}\n;window.marks = (window.marks ?? 0) + 1;`'),
			'move.mjs': plugin("file.dirname += '/sub'; done(null, file);"),
		},
	);
	await project.build();
	expect(open(project, ['a', 'b']).window).toMatchObject({ plain: 1, runs: 1, Heron: { n: 2 }, marks: 4 });
	expect(project.read('js/shared.php')).toMatch(
		/SCRIPT_DEBUG \? array\('shared-a-b-\w+\.js', .*'shared-a-b-\w+\.min\.js'/,
	);

	project.configure(app({ entries, plugins: [{ use: './move.mjs' }] }));
	expect((await project.attempt()).messages).toContain('must not move a script to another folder');
});

test('a shared file that a plugin changes in the release gets a new version', async () => {
	const settings = { export: { plugins: [{ use: './mark.mjs', files: 'js/shared-a-b-*.js' }] } };
	const project = pipelinesProject(app(), { ...SOURCES, 'mark.mjs': rewriting('`${text};1`') }, settings);
	await project.ship();
	const versions = (file) => project.read(file).match(/'[\da-f]{20}'/g);
	const [built, shipped] = [versions('js/shared.php'), versions('dist/blue-heron/js/shared.php')];
	expect(shipped.filter((version) => !built.includes(version))).toHaveLength(1);
});

test('without the key, a note suggests it for a large package, and --verbose says what each script holds', async () => {
	const project = pipelinesProject(app({ shared: undefined }), SOURCES);
	const run = await project.attempt(['--prod', '--verbose']);
	expect(run.diagnostics).toMatchObject([
		{
			severity: 'note',
			message: '2 entries each carry a copy of "big".',
			hint: 'To build it once, set "shared": true in pipelines.app.',
		},
	]);
	const table = outputTable(run.project, run.outputs).join('\n');
	expect(table).toMatch(/js\/a\.min\.js .*\n +100% {2}big, 3\d\.\d kB of source\n +<1% {2}own code, \d+ B of source\n/);
	expect(table.match(/big,/g)).toHaveLength(2);
});

test('a config that splits an entry is told of shared', async () => {
	const project = pipelinesProject(
		app({ shared: false, entries: 'a.js' }),
		{
			...SOURCES,
			'webpack.mjs':
				"export default (config) => { config.optimization.splitChunks = { chunks: 'all', minSize: 0 }; return config; };",
		},
		{ dev: { scripts: { webpack: 'webpack.mjs' } } },
	);
	const { messages } = await project.attempt();
	expect(messages).toContain('set "shared": true');
	expect(messages).not.toContain('Conflict');
});

test('the key is refused where there are no scripts', async () => {
	const project = pipelinesProject({ styles: { shared: true } });
	await expect(project.attempt()).rejects.toThrow('pipelines.styles.shared is only for scripts, modules and blocks');
});

test('entries may have any name, and may import each other', async () => {
	const names = ['x/y', 'x-y', 'ü #[id] !', 'runtime'];
	const project = pipelinesProject(app(), {
		'src/_1.js': 'window.ones = (window.ones ?? 0) + 1; export {};',
		'src/_2.js': 'window.twos = (window.twos ?? 0) + 1; export {};',
		'src/x/y.js': "import '../_1';",
		'src/x-y.js': "import './_2';",
		'src/ü #[id] !.js': "import './_1'; import './_2'; import './runtime';",
		'src/runtime.js': 'window.entries = (window.entries ?? 0) + 1; export {};',
	});
	await project.build();
	expect(open(project, names).window).toMatchObject({ ones: 1, twos: 1, entries: 1 });
});
