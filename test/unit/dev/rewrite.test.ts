import fc from 'fast-check';
import { expect, test } from 'vitest';
import { moveAddresses } from '../../../gulp/dev/server/rewrite.ts';

const site = new URL('http://heron.test');
const proxy = new URL('https://localhost:8181');

test.for([
	['<a href="http://heron.test/a">', '<a href="https://localhost:8181/a">'],
	['Go to https://HERON.test.', 'Go to https://localhost:8181.'],
	['url(//heron.test/a.png)', 'url(//localhost:8181/a.png)'],
	['{"src":"//heron.test"}', '{"src":"//localhost:8181"}'],
])('%s becomes %s', ([before, after]) => {
	expect(moveAddresses(before, site, proxy)).toBe(after);
});

test.for([
	'"heron.test is my site"',
	'me@heron.test',
	'http://heron.test:8080/',
	'http%3A%2F%2Fheron.test%3A8080',
	'http://heron.test.example/',
	'http://heron.testing/',
	'http://www.heron.test/',
	'http://heronxtest/',
	'ftp://heron.test/',
])('%s is not an address of the site, and stays', (text) => {
	expect(moveAddresses(text, site, proxy)).toBe(text);
});

test('a port is matched whole', () => {
	expect(moveAddresses('https://localhost:81810/', proxy, site)).toBe('https://localhost:81810/');
});

test('an address moves there and back through any nesting of JSON and form encoding', () => {
	const asPhpJson = (text) => JSON.stringify(text).replaceAll('/', '\\/');
	const layers = fc.array(fc.constantFrom(asPhpJson, JSON.stringify, encodeURIComponent), { maxLength: 3 });
	fc.assert(
		fc.property(layers, fc.constantFrom('', '/', '/a/b?c=d', '?p=1', '#top'), (encodings, rest) => {
			const written = ({ origin }) => encodings.reduce((text, encode) => encode(text), `<a href="${origin}${rest}">`);
			expect(moveAddresses(written(site), site, proxy)).toBe(written(proxy));
			expect(moveAddresses(written(proxy), proxy, site)).toBe(written(site));
		}),
		{ seed: 1, numRuns: 400 },
	);
});
