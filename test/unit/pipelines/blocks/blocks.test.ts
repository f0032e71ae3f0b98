import { expect, test } from 'vitest';
import { pageUpdate } from '../../../../gulp/dev/server/pages.ts';
import { buildPot } from '../../../../gulp/i18n/pot.ts';
import { buildBlocks, buildStyles } from '../../../../gulp/pipelines/pipelines.ts';
import { importingBlock } from '../../../fixtures/blocks.ts';
import { pipelinesProject, rewriting } from '../../../support/pipelines.ts';
import { makeProject } from '../../../support/project.ts';
import { readEntries } from '../../../support/translations.ts';

const blocks = { type: 'blocks', src: 'src', dest: 'blocks' };
const RTL = { dev: { styles: { rtl: true } } };
const json = (project, file) => JSON.parse(project.text(file));

const HERO = {
	'src/cards/hero/block.json': {
		name: 'wp-rig/card',
		title: 'Card',
		editorScript: ['wp-blocks', 'file:./index.tsx'],
		viewScriptModule: 'file:./view.min.js',
		style: ['file:./look.scss', 'file:../../../assets/css/shared.min.css'],
		render: 'file:./render.php',
	},
	'src/cards/hero/index.tsx': `import { ReactComponent as Icon } from './icon.svg';
		export const icon: unknown = (window.icon = Icon({ width: 2 }));`,
	'src/cards/hero/icon.svg': '<svg class="a" width="1"><path fill-rule="evenodd" style="stop-color:red"/></svg>',
	'src/cards/hero/view.ts':
		"import { store } from '@wordpress/interactivity'; import url from './icon.svg'; store(url);",
	'src/cards/hero/look.scss': '$side: left; .card { float: $side; background: url(icon.svg) }',
	'src/cards/hero/look-rtl.css': '.card { order: 1 }',
	'src/cards/hero/render.php': "<?php esc_html_e( 'On the site', 'wp-rig' );",
	'src/cards/hero/README.md': '',
	'src/acf/block.json': { name: 'quote', acf: { renderTemplate: 'quote.php' } },
	'src/acf/quote.php': '<?php',
	'src/_shared.php': '<?php',
	'src/_draft/block.json': { name: 'wp-rig/card' },
	'src/_draft/draft.php': '<?php',
	'assets/css/src/shared.css': 'p { order: 2 }',
};

test('blocks build to the names in their block.json, ship without their sources, and rebuild one by one', async () => {
	const project = pipelinesProject({ blocks }, { ...importingBlock('src', 'hero', {}, 'css'), ...HERO }, RTL);
	const build = () => project.build(['--prod'], (run) => Promise.all([buildBlocks(run), buildStyles(run)]));
	await build();
	const inFolder = (folder, names) => names.split(' ').map((name) => `${folder}/${name}`);
	const outputs = [
		'_shared.php',
		'blocks-manifest.php',
		...inFolder('acf', 'block.json quote.php'),
		...inFolder('cards/hero', 'block.json icon.svg index.asset.php index.js look-rtl.css look.css render.php'),
		...inFolder('cards/hero', 'view.min.asset.php view.min.js'),
		...inFolder('hero', 'block.json index-rtl.css index.asset.php index.css index.js'),
		...inFolder('hero', 'style-index-rtl.css style-index.css view.asset.php view.js'),
	].sort();
	expect(project.list('blocks')).toEqual(outputs);
	expect(project.text('blocks/hero/style-index-rtl.css')).toBe('.wp-block-wp-rig-hero{border-right:4px solid}');
	expect(project.text('blocks/hero/index.css')).toMatch(/^[^}]*outline[^}]*\}$/);
	expect(project.text('blocks/hero/view.js')).not.toContain('found');
	expect(project.text('blocks/cards/hero/look-rtl.css')).toBe('.card{order:1}');
	expect(project.text('blocks/cards/hero/view.min.asset.php')).toMatch(
		/array\('@wordpress\/interactivity'\).*'module'/,
	);
	expect(project.text('blocks/cards/hero/view.min.js')).toContain('data:image/svg+xml;base64,');
	const window = { React: { createElement: (...given) => given } };
	new Function('window', project.text('blocks/cards/hero/index.js'))(window);
	expect(window.icon).toEqual([
		'svg',
		{ className: 'a', width: 2 },
		['path', { fillRule: 'evenodd', style: { stopColor: 'red' } }],
	]);
	const card = json(project, 'blocks/cards/hero/block.json');
	expect([card.editorScript, card.style[0]]).toEqual([['wp-blocks', 'file:./index.js'], 'file:./look.css']);
	const keys = [...project.text('blocks/blocks-manifest.php').matchAll(/^\t'(.*?)'/gm)].map(([, key]) => key);
	expect(keys).toEqual(['acf', 'cards/hero', './hero']);

	await project.build(['--prod'], buildPot);
	const entries = readEntries(project.read('languages/wp-rig.pot'));
	expect(Object.keys(entries)).toEqual(expect.arrayContaining(['On the site', 'block title|Card']));
	expect(entries['In the editor'].comments.reference).toContain('blocks/hero/index.js');
	const shipped = (await project.ship()).paths.filter((file) => /^(src|blocks)\//.test(file));
	expect(shipped).toEqual(outputs.map((file) => `blocks/${file}`));

	const { version } = json(project, 'blocks/hero/block.json');
	expect(version).toMatch(/^0\.1\.0-\w{10}$/);
	project.write({ 'src/hero/style.css': 'p { order: 3 }' });
	const run = await build();
	expect(run.made.filter((file) => !file.startsWith('blocks/hero/'))).toEqual(['blocks/blocks-manifest.php']);
	expect(json(project, 'blocks/hero/block.json').version).not.toBe(version);
	expect(project.text('blocks/blocks-manifest.php')).toContain(json(project, 'blocks/hero/block.json').version);
	const sources = [project.path('src/hero/style.css')];
	expect(pageUpdate({ project: run.project, sources, outputs: run.written, errors: [] }).reload).toBe(false);

	project.write({ 'assets/css/src/shared.css': 'p { order: 4 }' }).remove('src/hero');
	await build();
	expect(json(project, 'blocks/cards/hero/block.json').version).not.toBe(card.version);
	expect(project.exists('blocks/hero')).toBe(false);
});

test('each mistake in a block.json is an error at its line', async () => {
	const block = (name, more) => ({ [`src/${name}/block.json`]: { name: `wp-rig/${name}`, ...more } });
	const project = pipelinesProject(
		{ blocks },
		{
			...block('a', { viewScript: ['jquery', 'file:./gone.js'] }),
			...block('b', { name: 'wp-rig/a' }),
			...block('c', { style: 'file:./style-index.css' }),
			...block('d', { style: 'file:./style.css' }),
			'src/d/style.css': '',
			'src/d/style.scss': '',
			...block('e', { render: 'file:./render.php' }),
			...block('f', { name: 'My Block' }),
			...block('g', { style: 'file:../../assets/css/none.css' }),
			...block('h', { script: 'file:./a.js', style: 'file:./a.css' }),
			'src/h/a.js': "import './b.css';",
			'src/h/a.css': '',
			'src/h/b.css': '',
			'src/i/block.json': '{\n"name": }',
		},
	);
	const { diagnostics } = await project.attempt([], buildBlocks);
	expect(diagnostics.map(({ file, line, message }) => `${file.split('/').at(-2)}:${line} ${message}`).sort()).toEqual([
		'a:5 "file:./gone.js" has no source.',
		'b:2 The block "wp-rig/a" is also in src/a/block.json.',
		'c:3 "file:./style-index.css" has no source.',
		'd:3 "file:./style.css" could be built from style.css or style.scss.',
		'e:3 Cannot find "file:./render.php".',
		'f:2 WordPress refuses "My Block" as the name of a block.',
		'g:3 "file:../../assets/css/none.css" has no source.',
		'h:4 "file:./a.css" is made of what a script imports, which leaves out a.css.',
		'i:2 This is not valid JSON: value expected.',
	]);
});

test('plugins see the sheets of blocks, and a committed build is known without the record', async () => {
	const plugins = [{ use: './plugin.mjs', files: '**/*.css' }];
	const project = pipelinesProject(
		{ blocks: { ...blocks, plugins } },
		{
			'plugin.mjs': rewriting("text.replace('1', '2')"),
			'src/a/block.json': { name: 'wp-rig/a', style: 'file:./a.css' },
			'src/a/a.css': 'p { order: 1 }',
		},
	);
	await project.build(['--prod'], buildBlocks);
	expect(project.text('blocks/a/a.css')).toBe('p{order:2}');
	project.remove('.themewright');
	await project.build([], buildBlocks);
	expect(project.text('blocks/a/a.css')).toContain('order: 2');
});

test("WP Rig's blocks are built in place by either task, with no manifest", async () => {
	const project = makeProject({
		'config/config.default.json': { theme: { slug: 'wp-rig', PHPNamespace: 'WP_Rig\\WP_Rig' } },
		'assets/blocks/a/block.json': { name: 'wp-rig/a', style: 'file:./style.css', script: 'file:./build/view.js' },
		'assets/blocks/a/style.css': 'p { left: 0 }',
		'assets/blocks/a/src/view.js': 'var isGlobal = 1;',
	});
	const sources = project.list('assets/blocks');
	expect((await project.work(buildStyles, ['--prod'])).messages).toBe('');
	const built = ['style-rtl.css', 'style.css', 'view.asset.php', 'view.js'].map((name) => `a/build/${name}`);
	expect(project.list('assets/blocks')).toEqual([...sources, ...built].sort());
	expect(project.read('assets/blocks/a/build/view.js')).toMatch(/^var isGlobal/);
	expect((await project.work(buildBlocks, ['--prod'])).outputs).toHaveLength(4);
});
