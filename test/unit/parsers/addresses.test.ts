import { describe, expect, it } from 'vitest';
import { cssAddresses, replaceAddresses } from '../../../gulp/parsers/css.ts';
import { htmlAddresses } from '../../../gulp/parsers/html.ts';

describe('the addresses in CSS', () => {
	it.each([
		['a{background:url(a.png),url( "b c.png" ),URL(d/*.png)}', ['url a.png', 'url b c.png', 'url d/*.png']],
		['a{}@import"a.css";@IMPORT /* b */ url(b.css) print;', ['import a.css', 'import b.css']],
		['\ufeff@import "a.css";', ['import a.css']],
		['-webkit-image-set("a.png" 1x, url(b.avif) type("image/avif"))', ['image-set a.png', 'url b.avif']],
		['/* url(a.png) */ a::after{content:"url(b.png) \\" url(c.png)"}', []],
		['url(a\\ b\\).png) url("\\61 .png") url("a\\\nb.png")', ['url a b).png', 'url a.png', 'url ab.png']],
		['a{background:50%url(a%20b.png)}', ['url a%20b.png']],
		['url(data:image/png;base64,AA==) url() url("") my-url(a.png)', ['url data:image/png;base64,AA==']],
		['@namespace svg url(http://www.w3.org/2000/svg);a{b:url(a.png)}', ['url a.png']],
		[
			'@supports (background:image-set("t.avif" type("image/avif"))){a{b:image-set("a.avif" 1x)}}',
			['image-set a.avif'],
		],
		['a{b:c}@SUPPORTS(mask:url(t.svg)) or (not (mask:url(u.svg))){a{mask:url(a.svg)}}', ['url a.svg']],
		['@import url(a.css) supports(mask:url(t.svg));@import "b.css";', ['import a.css', 'import b.css']],
		['.supports,a{b:url(a.png)}', ['url a.png']],
		['@font-face{src:local("A"),url(a.woff2)format("woff2")}', ['url a.woff2']],
	])('are found in %j', (css, expected) => {
		const found = cssAddresses(css);
		expect(found.map(({ kind, address }) => `${kind} ${address}`)).toEqual(expected);
		for (const { raw, start, end } of found) expect(css.slice(start, end)).toBe(raw);
	});

	it('can be replaced, and the rest stays as written', () => {
		const css = `URL( a.png ) /*rtl:ignore*/, image-set('b.png' 1x)`;
		const replaced = replaceAddresses(css, cssAddresses(css), ['../a.png', '../b.png']);
		expect(replaced).toBe(`URL( ../a.png ) /*rtl:ignore*/, image-set('../b.png' 1x)`);
	});
});

describe('the addresses in HTML', () => {
	it.each([
		['<IMG alt="a > b" SRC=a.png><video poster=" b.png "></video><object data="c.svg">', ['a.png', 'b.png', 'c.svg']],
		['<img srcset="a.png 1x,b,c.png 2x, d.png, e.png">', ['a.png', 'b,c.png', 'd.png', 'e.png']],
		['<style>@import "a.css";</style><p style="background:url(b.png)">', ['a.css', 'b.png']],
		['<script src="a.js">"<img src=b.png>"</script><!-- <img src="c.png"> -->', ['a.js']],
		['<template><img src="a.png"></template><textarea><img src="b.png"></textarea><img src="c.png">', ['c.png']],
		['<script type="importmap">{"imports":{"a":"/a.js"},"integrity":{"/a.js":"sha"}}</script>', ['/a.js']],
		['<svg><use xlink:href="a.svg#b"/></svg><base href="/c/"><p data="d" data-src="e.png">', ['a.svg#b']],
	])('are found in %j', (html, expected) => {
		const found = htmlAddresses(html);
		expect(found.map(({ address }) => address)).toEqual(expected);
		expect(found.map(({ start, end }) => html.slice(start, end))).toEqual(expected);
	});

	it('are decoded, and a link is told from what the page needs', () => {
		const html = '<a href="a.pdf?b&#038;c" style="background:url(&quot;d.png&quot;)">';
		expect(htmlAddresses(html)).toMatchObject([
			{ kind: 'link', address: 'a.pdf?b&c', start: 3, end: 24 },
			{ kind: 'resource', address: 'd.png' },
		]);
	});
});
