import { eachMapping, TraceMap } from '@jridgewell/trace-mapping';
import { expect, test } from 'vitest';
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

test('a large sheet is built as its halves are, and keeps its places', async () => {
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
