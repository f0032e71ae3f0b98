import { eachMapping, TraceMap } from '@jridgewell/trace-mapping';
import postcss from 'postcss';
import { compileString } from 'sass-embedded';
import { expect, test } from 'vitest';
import { printInParts } from '../../../../gulp/pipelines/styles/parts.ts';
import { stylesProject } from '../../../support/styles.ts';

const rules = (from, to) =>
	Array.from(
		{ length: to - from },
		(_, n) => `.a${from + n} {\n\tmargin-left: ${from + n + 1}px;\n\tuser-select: none;\n}\n`,
	).join('');

function placesIn(map) {
	const places = [];
	eachMapping(new TraceMap(map), (place) => places.push({ ...place, name: undefined }));
	return places;
}

test('a sheet that is printed in parts has the text and the map of one that is printed whole', async () => {
	const sass = compileString('@for $n from 1 through 9 {\n\t.s#{$n} { b { top: $n * 1px } }\n}', {
		url: new URL('file:///theme/loop.scss'),
		sourceMap: true,
		sourceMapIncludeSources: true,
	});
	const root = postcss.parse(`@import "x";\n/* note */\n\n${rules(0, 5)}@layer a;\n`, { from: '/theme/one.css' });
	root.append(
		postcss.parse(`\n${sass.css}`.trimStart(), { from: '/theme/loop.css', map: { prev: sass.sourceMap } }).nodes,
	);
	root.append(postcss.parse(`\n@media print {\n${rules(5, 7)}}\n${rules(7, 9)}`, { from: '/theme/two.css' }).nodes);
	root.each((node, index) => void (node.raws.before = index > 0 ? '\n' : ''));

	const whole = await printInParts(root, '/theme/out.css', Infinity);
	expect(JSON.parse(whole.map).sources).toEqual(
		expect.arrayContaining(['one.css', 'file:///theme/loop.scss', 'two.css']),
	);
	for (const size of [1, 4]) {
		const { css, map } = await printInParts(root, '/theme/out.css', size);
		expect(css).toBe(whole.css.trimEnd());
		expect(placesIn(map)).toEqual(placesIn(whole.map));
		expect({ ...JSON.parse(map), mappings: '' }).toEqual({ ...JSON.parse(whole.map), mappings: '' });
	}
});

test('a sheet that is large enough to be compacted is built as its halves are, and keeps its places', async () => {
	const [first, second] = [rules(0, 2600), `${rules(2600, 5200)}.last {\n\tbackground: url(gone.png);\n}\n`];
	const project = stylesProject({ 'whole.css': first + second, 'first.css': first, 'second.css': second });
	expect((await project.build()).messages).toContain('whole.css:20802:18  Cannot find "gone.png"');
	for (const kind of ['', '-rtl'])
		expect(project.css(`whole${kind}`)).toBe(project.css(`first${kind}`) + project.css(`second${kind}`));
	expect(project.css('whole-rtl')).toContain('.a5199{margin-right:5200px;');

	project.remove('assets/css/src/first.css');
	project.remove('assets/css/src/second.css');
	await project.build([]);
	const line = project.css('whole-rtl').split('\n').indexOf('\tmargin-right: 5200px;') + 1;
	expect(placesIn(project.read('assets/css/whole-rtl.min.css.map'))).toContainEqual({
		generatedLine: line,
		generatedColumn: 1,
		source: 'src/whole.css',
		originalLine: 20798,
		originalColumn: 1,
	});
});
