import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { parsedRules } from '../support/parsed-rules.ts';
import { requires } from '../support/requires.ts';
import { styleConfig, stylesProject } from '../support/styles.ts';

let browser, page;
requires('chromium')(async () => {
	browser = await launchBrowser();
	page = await browser.newPage();
});
afterAll(() => browser?.close());

async function inBothModes(css) {
	const project = stylesProject({ 'a.css': css }, styleConfig({ rtl: false }));
	const rulesOf = async (args) => {
		expect((await project.build(args)).messages).toBe('');
		return parsedRules(page, project.css('a'));
	};
	return { development: await rulesOf([]), production: await rulesOf(['--prod']), text: project.css('a') };
}

test('empty keyframes stay, since their animation still starts and ends', async () => {
	const { text } = await inBothModes(
		'@keyframes seen { from {} to {} } @keyframes none {} @layer a { b {} } @media print { c {} } d { top: 0 }',
	);
	expect(text).toBe('@keyframes seen{from{}to{}}@keyframes none{}@layer a{}d{top:0}');
});

test('the sheets of Swiper and jQuery UI have the same rules in production', async () => {
	const { development, production } = await inBothModes(
		'@import "swiper/swiper-bundle.css";\n@import "jquery-ui/dist/themes/base/jquery-ui.css";',
	);
	expect(development.length).toBeGreaterThan(500);
	expect(production).toEqual(development);
});

test('strings, escapes, addresses and comments mean the same in production', async () => {
	const joined = (...parts) => fc.array(fc.constantFrom(...parts), { maxLength: 6 }).map((list) => list.join(''));
	const escapes = ['\\9', '\\9 ', '\\31 ', '\\2014', '\\\\', '\\"', "\\'", '\\ ', '\\,', '\\)', '\\;', '\\/'];
	const plain = ['a', 'é', '/*', '*/', '/* b */', ',', ';', ':', '{', '}', '!important', '/', '*'];
	const inside = joined(...escapes, ...plain, ' ', '  ', ' , ', '(', ')', '( ', '\\\n', 'url(');
	const string = fc.tuple(fc.constantFrom('"', "'"), inside).map(([quote, text]) => quote + text + quote);
	const word = joined(...escapes, 'a', '-', 'é').map((text) => `w${text}z`);
	const bare = joined('a', '/*', '*/', '//', ',', ';', '\\)', '\\ ', '%20', '=').map((text) => `url(data:${text})`);
	const url = fc.oneof(
		bare,
		inside.map((text) => `url( "data:${text}" )`),
	);
	const gap = fc.constantFrom(' ', '  ', '\n\t', '/**/', ' /* c */ ', '/* " */ ', " /* it's; } */", ' /*! k */ ');
	const rule = fc
		.tuple(word, string, string, url, gap, gap, fc.nat(5))
		.map(([name, one, two, address, a, b, kind]) =>
			[
				`.${name}${a},${b}[title=${one}]${a}{${b}content:${a}${one}${b}${two}${a}}`,
				`.${name} ${a}.b { background:${a}${address}${b}no-repeat${a}!important${b}; top: 0 }`,
				`a { font-family:${a}${name}${b}${name}${a},${b}${one}; top: 0 }`,
				`a { --x:${a}${one}${b}${address}${a}${name}${b}; top: 0 }`,
				`@keyframes ${a}${name}${b}{ to { content: ${one} } }`,
				`a { width: calc(${a}1px ${b}+ ${a}2%${b}); margin: 1px${a}2px; quotes: ${one}${a}${two} }`,
			].at(kind),
		);
	const rules = fc.sample(rule, { seed: 15, numRuns: 1200 });
	const { development, production } = await inBothModes(rules.join('\n'));
	expect(development.length).toBe(rules.length);
	expect(production.filter((text, index) => text !== development[index])).toEqual([]);
	expect(production.length).toBe(rules.length);
});
