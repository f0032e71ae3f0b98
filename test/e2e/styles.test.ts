import fs from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { projectAt, scratchFolder } from '../support/project.ts';
import { DEBIAN_THEMES, needs, requires } from '../support/requires.ts';
import { stylesProject } from '../support/styles.ts';
import { startWordPress } from '../support/wordpress.ts';

let browser;
requires('chromium')(async () => void (browser = await launchBrowser()));
afterAll(() => browser?.close());

test('Chromium reads the same rules from production CSS as from development CSS', async () => {
	const project = stylesProject({
		'a.css': `
			@layer second, first;
			@layer empty {}
			@keyframes spin { from { rotate: 0deg } 100% { rotate: 1turn } }
			@keyframes unused { to { top: 0% } }
			@font-face { font-family: "serif"; src: local("A  B") }
			@counter-style dots { system: cyclic; symbols: "•" }
			@property --gap { syntax: "<length>"; inherits: false; initial-value: 0px }
			:root { --zero: 0px; --colour: #FFFFFF }
			.a { z-index: 500; flex: 1 1 0%; animation: spin 0s; grid-template-areas: "head  head" "a b"; grid-area: head }
			.a { border: 1px solid; border-top: 0; all: revert; margin-inline: 1px; margin-left: 2px; min-width: initial }
			.b { width: calc(100% / 3 - 2 * (1px + 0.3333333em)); color: hsl(200.5 33.3% 41.7% / 0.55); transform: translate3d(0, 0, 0) }
			.b { font-family: "serif", "Font 2"; content: "a  /* b */ , c"; max-height: min(1px + 2em, 10% - -1px) }
			.c { background: url("data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 1 1'%3E%3Cg id='x'/%3E%3C/svg%3E") }
			.c :hover, .d/* joined */.e, [data-x="1a"], [data-y="a" i], li:nth-child(2n + 1 of .x) { top: 0 }
			.f:focus-visible { top: 0 } .f::-webkit-scrollbar { top: 0 }
			@media screen and (min-width: 1px) { .g { top: 0 } } .g { top: 1px } @media screen and (min-width: 1px) { .g { top: 2px } }
		`,
	});
	const page = await browser.newPage();
	const rulesOf = async (args) => {
		expect((await project.build(args)).messages).toBe('');
		return page.evaluate(
			async (css) => [...(await new CSSStyleSheet().replace(css)).cssRules].map((rule) => rule.cssText),
			project.css('a'),
		);
	};
	const development = await rulesOf([]);
	expect(development.length).toBeGreaterThan(18);
	expect(await rulesOf(['--prod'])).toEqual(development);
	expect(project.css('a')).not.toContain('\n');
});

test("Twenty Twenty-One's Sass styles its pages as its shipped stylesheet does", async (context) => {
	needs(context, 'debian-themes');
	const project = projectAt(path.join(scratchFolder(), 'twentytwentyone'));
	fs.cpSync(path.join(DEBIAN_THEMES, 'twentytwentyone'), project.root, { recursive: true });
	project.write({
		'config/config.json': { paths: { styles: { src: 'assets/sass', dest: '.', entries: 'style.scss', suffix: '' } } },
	});
	const site = await startWordPress();
	context.onTestFinished(() => site.stop());
	await site.mountTheme(project.root);
	await site.php(`wp_update_post( array( 'ID' => 1, 'post_content' => '<h2>Title</h2><blockquote class="wp-block-quote"><p>Quote</p><cite>Who</cite></blockquote>
		<ul><li><a href="#">Link</a></li></ul><figure class="wp-block-table"><table><tr><td>Cell</td></tr></table></figure><pre class="wp-block-code"><code>x</code></pre>
		<div class="wp-block-buttons"><div class="wp-block-button"><a class="wp-block-button__link">Go</a></div></div><select><option>One</option></select>' ) );`);

	const computedStyles = async () => {
		const page = await browser.newPage();
		const styles = [];
		for (const address of ['/', '/?p=1', '/?s=hello', '/?p=999']) {
			await page.goto(site.url + address);
			for (const width of [375, 1280]) {
				await page.setViewportSize({ width, height: 800 });
				const seen = await page.evaluate(async () => {
					await Promise.allSettled(document.getAnimations().map((animation) => animation.finished));
					return [...document.querySelectorAll('body, body *')].map((element) => {
						const style = getComputedStyle(element);
						const properties = [...style].filter((name) => !name.startsWith('--'));
						return `${element.tagName}.${element.className} ${properties.map((name) => `${name}:${style.getPropertyValue(name)}`).join(';')}`;
					});
				});
				styles.push(...seen);
			}
		}
		await page.close();
		return styles;
	};

	const shipped = await computedStyles();
	const { code, output } = await project.run(['styles', '--prod', '--adopt', '--strict']);
	expect(code, output).toBe(0);
	expect(project.read('style.css')).toMatch(/^\/\*\nTheme Name: Twenty Twenty-One\n[^]*themewright:/);
	const built = await computedStyles();
	expect(shipped.length).toBeGreaterThan(400);
	const differences = shipped.flatMap((style, index) =>
		style
			.split(';')
			.filter((part) => !built[index].includes(part))
			.map((part) => `${style.split(' ')[0]} ${part}`),
	);
	expect(differences).toEqual([]);
});
