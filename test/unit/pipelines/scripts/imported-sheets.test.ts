import { describe, expect, test } from 'vitest';
import { built, MODES, scriptProject } from './built.ts';

const selectorsOf = (css) => [...css.matchAll(/\.([\w-]+)\s*\{/g)].map(([, name]) => name);

describe.each(MODES)('in %s', (_, args) => {
	test('imported sheets are joined in the order of their imports, through the styles chain, with an RTL stylesheet', async () => {
		const project = await built(
			{
				'/node_modules/slider/package.json': { exports: { '.': './index.js', './css': './s.css' }, sideEffects: false },
				'/node_modules/slider/index.js': 'export const used = 1; export { unused } from "./unused.js";',
				'/node_modules/slider/unused.js': 'import "./unused.css"; export const unused = 2;',
				'/node_modules/slider/unused.css': '.unused { color: red }',
				'/node_modules/slider/s.css': '.slider { background: url(arrow.png) }',
				'/node_modules/slider/arrow.png': 'png',
				'/assets/css/src/_custom-media.css': '@custom-media --wide (min-width: 60em);',
				'a.js': `import('./_lazy'); import { used } from 'slider'; import 'slider/css'; import './_card';
					import './last.css'; window.result = used;`,
				'_card.js': "import './card.scss'; import 'slider/css';",
				'_lazy.js': "import './lazy.css';",
				'card.scss': '$gap: 3px; .card { margin-left: $gap; }',
				'last.css': '@media (--wide) { .last { color: red } }',
				'lazy.css': '.lazy { color: red }',
			},
			args,
		);
		const css = project.output('a.min.css');
		expect(selectorsOf(css)).toEqual(['slider', 'card', 'last', 'lazy']);
		expect(css).toMatch(/min-width: ?60em/);
		expect(project.output(/url\((.*?)\)/.exec(css)[1])).toBe('png');
		expect(project.output('a-rtl.min.css')).toMatch(/margin-right: ?3px/);
	});

	test('a CSS module gives its script the names that its sheet has', async () => {
		const project = await built(
			{
				'a.js': `import card, { title } from './card.module.scss'; import other from './other.module.css';
					window.result = { ...card, named: title, other: other.title };`,
				'card.module.scss': `.title { composes: base from './base.module.css'; color: red; &-big { color: blue } }
					:global(.wp-block) { color: green }`,
				'base.module.css': '@value gap: 4px; .base { margin: gap }',
				'other.module.css': '@value gap from "./base.module.css"; .title { padding: gap }',
			},
			args,
		);
		const { result } = project.evaluate('a.min.js');
		const [title, base] = result.title.split(' ');
		const css = project.output('a.min.css');
		expect(selectorsOf(css)).toEqual([base, title, result['title-big'], 'wp-block', result.other]);
		expect([result.named, result.other === title]).toEqual([result.title, false]);
		expect(css).toMatch(/padding: ?4px/);
	});
});

test('an edit to a Sass partial changes the sheet and the version, and not the script; the sheet goes with its import', async () => {
	const project = await built({
		'/config/config.json': { pipelines: { scripts: { stylesDest: 'dist/css', suffix: '' } } },
		...{ 'a.js': "import './a.scss';", 'a.scss': '@use "part";', '_part.scss': '.a { color: red }' },
	});
	const before = project.snapshot();
	project.edit({ '_part.scss': '.a { color: blue }' });
	await project.build();
	expect(project.read('dist/css/a.css')).toContain('blue');
	expect(project.outputs().filter((name) => project.output(name) !== before[name])).toEqual(['a.asset.php']);
	project.edit({ 'a.js': 'export {};' });
	await project.build();
	expect(project.list('dist')).toEqual([]);
});

test.each([
	['a.css', '\na { color: red', /^error +assets\/js\/src\/a\.css:2:1 +Unclosed block/],
	['a.module.scss', '\n.a { color: $none }', /^error +assets\/js\/src\/a\.module\.scss:2:\d+ +Undefined variable/],
	['a.module.css', '.a { composes: b from "./a.module.css" }', /^error .*composes from one that composes from it/],
	['a.less', 'a {}', /^error +assets\/js\/src\/a\.less .*neither CSS nor Sass/],
])('a broken %s is an error in that file, and nothing is written', async (name, text, expected) => {
	const project = scriptProject({ 'a.js': `import './${name}';`, [name]: text });
	expect((await project.build()).messages).toMatch(expected);
	expect(project.outputs()).toEqual([]);
});
