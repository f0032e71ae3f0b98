import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { launchBrowser } from '../../../support/browser.ts';
import { REPOSITORY } from '../../../support/project.ts';
import { needs } from '../../../support/requires.ts';
import { built, MODES, scriptProject } from './built.ts';

const installed = (name) => path.join(REPOSITORY, 'node_modules', name);

test('select2, jQuery UI and Owl Carousel work in Chromium, imported as their readmes say', async (context) => {
	needs(context, 'chromium');
	const project = scriptProject({
		'select.js': "import $ from 'jquery'; import 'select2'; $('select').select2();",
		'tabs.js': "import $ from 'jquery'; import 'jquery-ui/ui/widgets/tabs'; $('#tabs').tabs();",
		'owl.js':
			"import 'owl.carousel'; import 'owl.carousel/dist/assets/owl.carousel.css'; jQuery('#owl').owlCarousel();",
	});
	for (const name of ['select2', 'jquery-ui', 'owl.carousel'])
		fs.cpSync(installed(name), project.path(`node_modules/${name}`), { recursive: true });
	expect((await project.build(['--prod'])).messages).toBe('');
	const browser = await launchBrowser();
	try {
		const page = await browser.newPage();
		await page.setContent(`<select><option>a</select><div id="owl" class="owl-carousel"><p>1<p>2</div>
			<div id="tabs"><ul><li><a href="#one">1</a></ul><p id="one">One</div>`);
		await page.addScriptTag({ path: installed('jquery/dist/jquery.js') });
		for (const name of ['select', 'tabs', 'owl']) {
			expect(project.output(`${name}.min.asset.php`)).toContain("array('jquery')");
			await page.addScriptTag({ content: project.output(`${name}.min.js`) });
		}
		expect(await page.locator('.select2-container, #one[role=tabpanel], .owl-stage').count()).toBe(3);
	} finally {
		await browser.close();
	}
});

describe.each(MODES)('in %s', (_, args) => {
	test('a library takes its other branch where its AMD one would not work', async () => {
		const project = await built(
			{
				'/node_modules/tween/index.js': `if (typeof define === 'function' && define.amd) define(['TweenMax'], (t) => t);
					else module.exports = 'common';`,
				'/node_modules/old/index.js': `if (typeof define === 'function' && define.amd) define(() => 'old');
					else window.Old = 'global';`,
				'a.js': "import tween from 'tween'; import 'old'; window.result = `${tween} ${Old}`;",
				'b.js': "import old from 'old'; window.result = old;",
			},
			args,
		);
		expect(['a', 'b'].map((name) => project.evaluate(`${name}.min.js`).result)).toEqual(['common global', 'old']);
	});

	test('a bare import runs in spite of "sideEffects": false, and an unused export is dropped', async () => {
		const project = await built(
			{
				'/package.json': { sideEffects: false },
				'/node_modules/kit/package.json': { sideEffects: false },
				'/node_modules/kit/index.js': "import './register.js'; export { unused } from './unused.js';",
				'/node_modules/kit/register.js': "log.push('kit'); export {};",
				'/node_modules/kit/unused.js': "log.push('unused'); export const unused = 1;",
				'_menu.js': "log.push('menu'); export {};",
				'a.js': "import './_menu'; import 'kit';",
				'_late.js': "import './_menu';",
				'b.js': "import * as unused from './_menu'; import './_late';",
			},
			args,
		);
		expect(project.evaluate('a.min.js', { log: [] }).log).toEqual(['menu', 'kit']);
		expect(project.evaluate('b.min.js', { log: [] }).log).toEqual(['menu']);
	});
});

test('only a library that cannot do without jQuery adds its handle, and a bundled jQuery draws a warning', async () => {
	const project = await built({
		'/node_modules/needs/index.js': '(function ($) { $.fn.a = 1; })(window.jQuery || window.Zepto);',
		'/node_modules/may/index.js': 'if (window.jQuery) (function ($) { $.fn.a = 1; })(window.jQuery);',
		...{ 'a.js': "import 'needs';", 'b.js': "import 'may';" },
	});
	expect(['a', 'b'].map((name) => project.output(`${name}.min.asset.php`).includes('jquery'))).toEqual([true, false]);
	project.edit({ '/config/config.json': { dev: { scripts: { externals: { jquery: false } } } } });
	expect((await project.build()).messages).toMatch(
		/^warning +node_modules\/needs\/index\.js [^]*dev\.scripts\.provide/,
	);
});

test('a variable of process.env that nothing defines is a warning at its place, unless the script guards it', async () => {
	const project = scriptProject({
		'/config/config.json': { dev: { scripts: { define: { 'process.env.KNOWN': 1 } } } },
		'a.ts': 'export {};\nconst key: string = process.env.MAPS_KEY + process.env.KNOWN;',
		'b.js': 'const { TOKEN } = process.env;',
		'c.js': `var result = process.env.NODE_ENV; // process.env.NOTE
			try { process.env.TRIED } catch {} ((process) => process.env.OWN);`,
		'd.js': "var debug = typeof process !== 'undefined' && process.env.DEBUG;",
	});
	const { diagnostics } = await project.build(['--prod']);
	const lines = diagnostics.map((d) => `${d.severity} ${path.basename(d.file)}:${d.line} ${d.message.split(' ')[0]}`);
	expect(lines.sort()).toEqual(['warning a.ts:2 process.env.MAPS_KEY', 'warning b.js:1 process.env.TOKEN']);
	expect(diagnostics[0].hint).toContain('dev.scripts.define');
	expect(project.evaluate('c.min.js').result).toBe('production');
});

test("WooCommerce's irregular names are known, and a package that the project has installed is bundled", async () => {
	const project = await built({
		'/node_modules/@woocommerce/number/package.json': { name: '@woocommerce/number' },
		'/node_modules/@woocommerce/number/index.js': 'export const n = 1;',
		'a.js': `import { n } from '@woocommerce/number'; import { s } from '@woocommerce/settings';
			import { d } from '@woocommerce/block-data'; window.all = [n, s, d];`,
	});
	expect(project.output('a.min.asset.php')).toContain("array('wc-blocks-data-store', 'wc-settings')");
	expect(project.evaluate('a.min.js', { wc: { wcSettings: { s: 2 }, wcBlocksData: { d: 3 } } }).all).toEqual([1, 2, 3]);
});

test('a library that replaces Backbone in its AMD branch takes its other one', async () => {
	const project = await built({
		'/node_modules/backbone/index.js': `(function (root, factory) {
			if (typeof define === 'function' && define.amd) define(['exports'], function (exports) { root.Backbone = factory(exports); });
			else factory(exports);
		})(self, function (Backbone) { Backbone.VERSION = 'bundled'; return Backbone; });`,
		'a.js': "import { VERSION } from 'backbone'; window.version = VERSION;",
	});
	expect(project.evaluate('a.min.js', { Backbone: 'core' })).toMatchObject({ version: 'bundled', Backbone: 'core' });
});
