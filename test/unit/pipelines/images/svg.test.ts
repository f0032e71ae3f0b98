import sharp from 'sharp';
import { expect, test } from 'vitest';
import { built } from './samples.ts';

const svg = (inside, attributes = 'viewBox="0 0 24 24" width="24" height="24"') =>
	`<?xml version="1.0" encoding="UTF-8"?>\n<!-- Made in an editor -->\n<svg xmlns="http://www.w3.org/2000/svg" ${attributes}>\n\t${inside}\n</svg>\n`;

async function optimised(source) {
	const project = await built({ 'a.SVG': source });
	expect(project.messages).toBe('');
	return project.output('a.SVG').toString();
}

test("an editor's leftovers go, and the picture stays, even in a viewBox of one unit", async () => {
	const source = svg(
		`<metadata>junk</metadata><g inkscape:label="Layer 1" fill="red">
		<path d="M 0.00010,0.00020 L 0.00930,0.00140 C 0.0090,0.0050 0.0071,0.0093 0.00240,0.00880 Z"/></g>`,
		'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" viewBox="0 0 0.01 0.01" width="200" height="200"',
	);
	const output = await optimised(source);
	expect(output).not.toMatch(/junk|inkscape|editor|<\?xml|0\.00010/);
	const [before, after] = await Promise.all([source, output].map((text) => sharp(Buffer.from(text)).raw().toBuffer()));
	expect(before.some(Boolean)).toBe(true);
	expect(after.equals(before)).toBe(true);
});

test.each([
	['a sprite', '<defs><symbol id="icon-menu" viewBox="0 0 8 8"><path d="M0 0h8"/></symbol><g id="spare"/></defs>'],
	['a title and roles', '<title id="t">Home</title><desc>Created with care</desc><g role="img" aria-labelledby="t"/>'],
	['what the page may style', '<g class="a"><rect width="4" height="4" fill="#000000" display="none"/></g>'],
	['its CSS', '<style>@media (prefers-color-scheme:dark){.a:hover{fill:#ffffff}}</style><circle class="a" r="4"/>'],
	['what a selector counts', '<style>path:nth-child(3){fill:red}</style><metadata/><path d="M 0,0 L 5,5"/>'],
	[
		'a morphing path',
		'<path d="M 0,0 L 0,5 L 0,9"><animate attributeName="d" to="M 0,0 L 5,5 L 0,9" dur="1s"/></path>',
	],
	['a view', '<view id="half" viewBox="0 0 12 24"/>'],
	['spaces in text', '<text y="9">a <tspan>b</tspan> <tspan>c</tspan></text>'],
	['a licence', '<!--Icons under the MIT License--><g/>'],
])('an SVG gets smaller and keeps its viewBox and %s', async (_, inside) => {
	expect(await optimised(svg(inside))).toBe(
		`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" width="24" height="24">${inside}</svg>`,
	);
});

test.each([
	['a script', '<script>document.documentElement.firstChild.remove()</script>'],
	['an event handler', '<rect onclick="go() // now\nstop()"/>'],
	['HTML', '<foreignObject><p xmlns="http://www.w3.org/1999/xhtml"><b>a</b> <i>b</i></p></foreignObject>'],
])('an SVG with %s stays as it is', async (_, inside) => {
	expect(await optimised(svg(inside))).toBe(svg(inside));
});

test('a broken SVG is an error with its position', async () => {
	const { messages, outputs } = await built({
		'cut.svg': svg('<g><path d="M0 0h8"/></g>').slice(0, -20),
		'crossed.svg': svg('<g></a>'),
		'empty.svg': '',
	});
	expect(messages).toMatch(/crossed\.svg:4:8 +This is not valid SVG/);
	expect(messages).toMatch(/cut\.svg:4:\d+ +This is not valid SVG/);
	expect(messages).toMatch(/empty\.svg +This file has no <svg> element/);
	expect(outputs()).toEqual([]);
});
