import { beforeAll, describe, expect, test } from 'vitest';
import { styleConfig, stylesProject } from '../../../support/styles.ts';

const SHARED = ':root{--shadow:2px 3px 4px #000;--shared-pad:0 1px 0 2px;--shared-gap:4px}';

/** What it is about, a sheet, and its RTL stylesheet where that differs. */
const CASES = [
	[
		'a rule for a direction',
		'.rtl .note{direction:rtl}[dir=rtl] a{left:0}a:dir(rtl){left:0}a:lang(ar){float:right}.owl-rtl a{left:0}',
	],
	['a list of both kinds', 'a,.rtl b{left:0}', '.rtl b{left:0}\na{right:0}'],
	['a name that only holds the letters', '.shortlist,.ultra{left:0}', '.shortlist,.ultra{right:0}'],
	['a directive in such a rule', '.rtl a{left:0/*rtl:1px*/;}', '.rtl a{left:1px;}'],
	['its animation', '.rtl a{animation:in 1s}@keyframes in{to{left:0}}'],
	[
		'alignments',
		'.alignleft{float:left;margin-right:1em}p.has-text-align-right{text-align:right}[data-align=left]>*{float:left}',
	],
	['what is not aligned', 'a:not(.alignleft){left:0}', 'a:not(.alignleft){right:0}'],
	['what both alignments share', '.alignleft,.alignright{text-align:left}', '.alignleft,.alignright{text-align:right}'],
	[
		'names',
		'a{transition:var(--slide-left);direction:var(--ltr)}b{transition:--to-left 1s;top:var(--safe-area-inset-left)}',
	],
	[
		'a transition',
		'a{--slide-left:left 1s;left:0;transition:var(--slide-left)}',
		'a{--slide-left:right 1s;right:0;transition:var(--slide-left)}',
	],
	[
		'a position that starts with a variable',
		'a{background-position:var(--x) 0}b{background:url(/a) var(--x) 20%}i{background:url(/a) var(--at) / 20px}',
	],
	[
		'a position with other functions',
		'a{background-position:10px var(--y),0 0}b{object-position:min(1px,2%) 0}',
		'a{background-position:right 10px top var(--y),100% 0}b{object-position:calc(100% - (min(1px,2%))) 0}',
	],
	[
		'a position whose variable is set here',
		'a{--x:10%;background-position:var(--x) 0}',
		'a{--x:90%;background-position:var(--x) 0}',
	],
	['a position after a picture in a variable', 'a{background:var(--pic) 0 0}', 'a{background:var(--pic) 100% 0}'],
	['slots', 'a{margin:0 var(--a) 0 var(--b)}', 'a{margin:0 var(--b) 0 var(--a)}'],
	['variables that are set for a direction', '.rtl{--start:right}a{--start:left;float:var(--start)}'],
	['a shared length', 'a{translate:var(--shared-gap)}', 'a{translate:calc(-1 * var(--shared-gap))}'],
	['a shared shadow', 'a{left:0;box-shadow:var(--shadow)}', 'a{right:0;box-shadow:var(--shadow)}'],
	['the sheet that sets it', SHARED, SHARED.replace('2px 3px', '-2px 3px')],
	['a preset', 'a{left:0;background:var(--c);padding:var(--p)}', 'a{right:0;background:var(--c);padding:var(--p)}'],
	['an ignored use', 'a{--p:0 1px 0 2px;/*rtl:ignore*/padding:var(--p)}', 'a{--p:0 1px 0 2px;padding:var(--p)}'],
];

const WHOLE = [
	['shared', 'a{float:left;padding:var(--shared-pad)}'],
	['unknown', 'a{float:var(--side);margin-right:1em}'],
	['disputed', 'a{--v:1px 2px 3px 4px;left:0;margin:var(--v)}b{left:0;border-radius:var(--v)}'],
];

describe('the RTL stylesheet', () => {
	let project, run;
	beforeAll(async () => {
		const sheets = [
			...CASES.map(([, css], n) => [`${n}.css`, css]),
			...WHOLE.map(([name, css]) => [`${name}.css`, css]),
		];
		project = stylesProject(
			{ ...Object.fromEntries(sheets), '_custom-properties.css': SHARED },
			{ ...styleConfig({ features: { 'custom-properties': false } }), '.browserslistrc': 'chrome 130' },
		);
		run = await project.build([]);
	});
	const rtlOf = (name) => project.css(`${name}-rtl`).replace(/\n\/\*#.*/, '');

	test.each(CASES.map(([name, css, rtl = css], n) => [name, n, rtl]))('of %s', (_name, n, rtl) =>
		expect(rtlOf(n).replace(/\/\*rtl:[^*]*\*\//g, '')).toBe(rtl),
	);

	test.each(WHOLE)('leaves a rule whole, with a note, where a %s variable cannot be mirrored', (name, css) => {
		expect(rtlOf(name)).toBe(css);
		expect(run.messages).toMatch(new RegExp(`note .*${name}\\.css:1:\\d+ .*not mirrored`));
	});

	test('draws no other message', () => expect(run.diagnostics).toHaveLength(3));
});

test("only the sheets that WordPress finds by itself get an RTL stylesheet under WordPress's name", async () => {
	const names = ['a', 'list', 'chosen', 'plain', 'hand', 'hand-rtl', 'block-x', 'styles/y', 'styles/deep/z'];
	const project = stylesProject(Object.fromEntries(names.map((name) => [`${name}.css`, `${name.at(-1)}{left:0}`])), {
		'functions.php': `<?php wp_enqueue_style( 'a', 'assets/css/plain.min.css' );
			$sheets = array( './assets/css/list.min.css', 'assets/css/hand.min.css' );
			add_editor_style( $sheets );
			add_editor_style( pick( 'assets/css/chosen.min.css' ) );
			wp_enqueue_block_style( 'core/x', array( 'path' => __DIR__ . "/assets/css/block-{$name}.min.css" ) );
			foreach ( glob( __DIR__ . '/assets/css/styles/*.min.css' ) as $file ) wp_enqueue_block_style( 'a/b', array( 'path' => $file ) );`,
		'inc/pick.php': `<?php function pick( $file ) { return is_rtl() ? str_replace( '.min', '-rtl.min', $file ) : $file; }`,
	});
	const made = async () => {
		await project.build([]);
		return project.list('assets/css').flatMap((file) => /^(.*)\.min-rtl\.css$/.exec(file)?.[1] ?? []);
	};
	expect(await made()).toEqual(['block-x', 'hand', 'list', 'styles/y']);
	expect(project.read('assets/css/hand.min-rtl.css')).toContain('l{left:0}');
	project.write({ 'functions.php': `<?php add_editor_style( 'assets/css/a.min.css' );` });
	expect(await made()).toEqual(['a']);
	expect(project.read('assets/css/a.min-rtl.css')).toMatch(/^a\{left:revert\}\s*a\{right:0\}/);
});
