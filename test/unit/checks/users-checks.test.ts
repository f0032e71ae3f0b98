import { expect, test, vi } from 'vitest';
import { checkBuild } from '../../../gulp/checks/checks.ts';
import { loadCommonJs } from '../../../gulp/disk/packages.ts';
import { BUILT_IN } from '../../../gulp/extensions/built-in.ts';
import { buildPot } from '../../../gulp/i18n/pot.ts';
import { buildScripts, buildStyles } from '../../../gulp/pipelines/pipelines.ts';
import { checked, cleanTheme } from '../../support/checks.ts';

/** `checks` is the source of the extension's checks. `at` reports a word by its position alone. */
const themeWith = (checks, files = {}, config = {}, timeout = 60) =>
	cleanTheme({
		'.tools/house.mjs': `
			const at = (word) => ({ run({ files, report }) {
				for (const file of files.filter(({ path }) => !path.endsWith('.map'))) {
					file.text().split('\\n').forEach((text, index) => {
						if (text.includes(word)) report({ file: file.path, line: index + 1, column: text.indexOf(word) + 1, message: word });
					});
				}
			} });
			export default { name: 'house', checks: { ${checks} } };`,
		'config/config.local.json': { extensions: [{ use: './.tools/house.mjs', timeout }], ...config },
		...files,
	});

const build = (run) => Promise.all([buildStyles(run), buildScripts(run)]);
const columnsOf = ({ diagnostics }) => diagnostics.filter(({ rule }) => rule).map(({ column }) => column);

test('a position in a renamed and cut file is traced to its line and column in the source', async () => {
	const line = "wp_rig_a( 'wp-rig', TODO, 'wp-rig' );";
	const project = themeWith("todo: at('TODO')", {
		'wp-rig.php': `<?php\n// @dev-only:start\nTODO;\n// @dev-only:end\n${line}`,
	});
	const run = await checked(project);
	expect([run.found, columnsOf(run)]).toEqual([['wp-rig.php:5 todo'], [line.indexOf('TODO') + 1]]);
});

test.for(['development', 'production'])(
	'a position in a built file is traced to its source, in %s',
	async (NODE_ENV) => {
		const project = themeWith("important: at('important'), log: at('console'), own: at('blue-heron-card')", {
			'assets/css/src/another.css': '/* Nothing important here. */\np { top: 0 }\n',
			'assets/css/src/main.css': '@import "_card.css";\nbody { top: 0 }\n',
			'assets/css/src/_card.css': '.wp-rig-head { top: 1px }\n.wp-rig-card {\n\tcolor: red !important;\n}\n',
			'assets/js/src/main.js': "import { greet } from './_greet.js';\n\ngreet( document.title );\n",
			'assets/js/src/_greet.js': "export function greet( name ) {\n\tconsole.log( 'Hello', name );\n}\n",
		});
		const { found } = await checked(project, build, { NODE_ENV });
		expect(found.filter((line) => !line.includes('another.css:1'))).toEqual([
			'assets/css/src/_card.css:2 own',
			'assets/css/src/_card.css:3 important',
			'assets/js/src/_greet.js:2 log',
		]);
	},
);

test('a finding with no position names the source, the entry, the line of its quote, or the missing file', async () => {
	const project = themeWith(
		`a: { run({ files, report }) {
			const file = files.find(({ path }) => /main.*\\.css$/.test(path)).path;
			report({ file, message: 'Whole.' });
			report({ file, quote: '.card', message: 'Quoted.' });
			report({ file: 'blue-heron.txt', message: 'Renamed.' });
			report({ file: 'blue-heron.txt', quote: 'two', message: 'Plain.' });
			report({ file: 'LICENSE', line: 3, message: 'Missing.' });
		} }`,
		{
			'assets/css/src/main.css': '@import "_card.css";',
			'assets/css/src/_card.css': '.cards { top: 1px }\n.card { top: 0 }',
			'wp-rig.txt': 'one\ntwo',
		},
	);
	expect((await checked(project, build, { NODE_ENV: 'production' })).found).toEqual([
		'LICENSE a',
		'assets/css/src/_card.css:2 a',
		'assets/css/src/main.css a',
		'wp-rig.txt a',
		'wp-rig.txt:2 a',
	]);
});

test("check.rules and the profile hold for a user's rules and the audits, and a user's rule replaces ours", async () => {
	const says = "run: ({ report }) => report({ message: 'Said.' })";
	const project = themeWith(
		`a: { ${says}, hint: 'Do.' }, b: { ${says} }, c: { run() { throw 1; } }, d: { ${says}, profile: 'client' },
		escaping: { ${says}, severity: 'note' }, 'empty-string': { run() {} }`,
		{ 'a.php': "<?php echo home_url(); exec(); __( '%s', 'wp-rig' );" },
		{ check: { rules: { b: 'error', c: false, 'forbidden-function': 'note', 'missing-translator-comment': 'note' } } },
	);
	const { diagnostics } = await checked(project, buildPot);
	expect(diagnostics.map(({ severity, rule }) => `${severity} ${rule}`)).toEqual([
		'note missing-translator-comment',
		'note forbidden-function',
		'warning a',
		'error b',
		'note escaping',
	]);
	expect(diagnostics[2].hint).toBe('Do.');
});

test('a check that fails is named in every run, and hides no findings of the others', async () => {
	const project = themeWith(
		`throws: { run() { throw new Error('No good'); } },
		each: { eachFile() { throw new Error('No better'); } },
		hangs: { run: () => new Promise(() => {}) },
		string: { run: ({ report }) => report('Text.') },
		silent: { run: ({ report }) => report({ file: 'index.php' }) },
		object: { run: ({ files, report }) => report({ file: files[0], message: 'A.' }) },
		early: { run: ({ report }) => (globalThis.lateReport = report) },
		late: { run: () => globalThis.lateReport({ message: 'Late.' }) },
		todo: at('TODO')`,
		{ 'a.php': '<?php exec( TODO );' },
		{},
		1,
	);
	for (const { found } of [await checked(project), await checked(project)]) {
		expect(found.map((line) => line.replace(/^\.tools\S+ /, '')).sort()).toEqual([
			'The check "early" of the extension "house" reported a finding after it had ended.',
			'The check "object" of the extension "house" reported a finding whose "file" is not a string.',
			'The check "silent" of the extension "house" reported a finding with no "message".',
			'The check "string" of the extension "house" reported a finding that is not an object.',
			'The extension "house" did not finish its check "hangs", which may take 1 s.',
			'The extension "house" failed in its check "each": No better',
			'The extension "house" failed in its check "throws": No good',
			'a.php:1 forbidden-function',
			'a.php:1 todo',
		]);
	}
});

test('a check cannot change what ships, nor what the next check sees', async () => {
	const project = themeWith(
		"vandal: { run({ files }) { for (const file of files.splice(0)) file.bytes().fill(0); } }, todo: at('TODO')",
		{ 'a.txt': 'TODO' },
	);
	expect([(await checked(project)).found, project.read('a.txt')]).toEqual([['a.txt:1 todo'], 'TODO']);
});

test('each PHP file is parsed once for all checks, and eachFile is cached until the file changes', async () => {
	const project = themeWith(
		`calls: {
			filter: ({ path }) => path.length === 5,
			eachFile: ({ file }) => (globalThis.inspected.push(file.path), file.php().visits.flatMap(({ calls }) => calls ?? [])),
			run({ results, release, header, report }) {
				report({ message: [release.slug, header('Version'), ...results.values()].join(' ') });
				results.get('a.php').pop();
			},
		},
		trees: { run: ({ files }) => globalThis.inspected.length > 1 && files.map((file) => file.php()) }`,
		{ 'a.php': '<?php wp_rig_a();', 'b.php': '<?php b();' },
	);
	const parse = vi.spyOn(loadCommonJs('php-parser').Engine.prototype, 'parseCode');
	globalThis.inspected = [];
	await checked(project);
	const texts = parse.mock.calls.map(([code]) => code);
	parse.mockRestore();
	expect(texts).toEqual([...new Set(texts)]);
	globalThis.inspected = [];
	const { messages } = await checked(project.write({ 'b.php': '<?php c();' }));
	expect([globalThis.inspected, messages]).toEqual([
		['b.php'],
		expect.stringContaining('blue-heron 1.0.0 blue_heron_a c'),
	]);
});

test('a check of the build stage sees the names of the sources, with no release', async () => {
	const project = themeWith("early: { ...at('wp_rig'), stage: 'build' }, late: at('wp_rig')", {
		'a.php': '<?php wp_rig_a();',
	});
	const { diagnostics } = await project.work((run) => checkBuild(run, BUILT_IN));
	expect(diagnostics.map(({ rule }) => rule)).toEqual(['early']);
});
