import { expect, test } from 'vitest';
import { launchBrowser, problemsOn } from '../../../support/browser.ts';
import { serve } from '../../../support/loopback.ts';
import { pipelinesProject } from '../../../support/pipelines.ts';
import { needs } from '../../../support/requires.ts';
import { MODES } from './built.ts';

const modules = { type: 'modules', src: 'src', dest: 'modules' };
const externals = { '@heron/cart': 'module', swiper: { global: 'Swiper' }, map: { global: 'L', handle: 'leaflet' } };
const projectOf = (files) => pipelinesProject({ modules }, files, { dev: { scripts: { externals } } });

const SOURCES = {
	'src/menu.ts': `import { store } from '@wordpress/interactivity';
		import Swiper from 'swiper';
		import icon from './icon.svg';
		const { __ } = wp.i18n;
		export const label: string = __('Menu', 'wp-rig');
		export async function start() {
			const [router, again, lazy] = await Promise.all([
				import('@wordpress/interactivity-router'), import('@wordpress/interactivity'), import('./_lazy')]);
			const worker = new Worker(new URL('./_worker.js', import.meta.url));
			const { data } = await new Promise((resolve) => (worker.onmessage = resolve));
			return [store, Swiper, router.name, again.name, lazy.text, await (await fetch(icon)).text(), data];
		}`,
	'src/_lazy.js': "import { name } from '@heron/cart'; export const text = `lazy ${name}`;",
	'src/_worker.js': "postMessage('worker');",
	'src/icon.svg': '<svg/>',
	'src/plain.js': 'var own = 1; window.address = import.meta.url;',
};

test('modules list static and dynamic dependencies apart, and run from an import map', async (context) => {
	needs(context, 'chromium');
	const browser = await launchBrowser();
	context.onTestFinished(() => browser.close());
	const project = projectOf(SOURCES);
	const ids = ['@wordpress/interactivity', '@wordpress/interactivity-router', '@heron/cart'];
	const imports = Object.fromEntries(
		ids.map((id) => [id, `data:text/javascript,export const store = 'store', name = '${id}';`]),
	);
	const html = `<link rel="icon" href="data:,"><script type="importmap">${JSON.stringify({ imports })}</script>
		<script>Swiper = 'swiper'; wp = { i18n: { __: (text) => text } };</script>`;
	const { url } = await serve((request, response) => {
		const { pathname } = new URL(request.url, 'http://localhost');
		response.setHeader('Content-Type', pathname.endsWith('.js') ? 'text/javascript' : 'text/html');
		response.end(pathname === '/' ? html : project.read(pathname));
	});
	for (const [, args] of MODES) {
		await project.build(args);
		expect(project.text('modules/menu.min.asset.php').replace(/'\w{20}'/, 'HASH')).toBe(
			"<?php return array('dependencies' => array('@wordpress/interactivity', " +
				"array('id' => '@heron/cart', 'import' => 'dynamic'), " +
				"array('id' => '@wordpress/interactivity-router', 'import' => 'dynamic')), 'version' => HASH, 'type' => 'module');",
		);
		expect(project.text('modules/menu.min.js')).toMatch(/\b__\(["']Menu/);
		const page = await browser.newPage();
		const problems = problemsOn(page);
		await page.goto(url);
		const result = await page.evaluate(`import('/modules/plain.min.js').then(() => import('/modules/menu.min.js?ver=1'))
			.then(async ({ label, start }) => [label, address, ...(await start())])`);
		const address = new URL('/modules/plain.min.js', url).href;
		expect(result).toEqual(['Menu', address, 'store', 'swiper', ids[1], ids[0], `lazy ${ids[2]}`, '<svg/>', 'worker']);
		expect(problems).toEqual([]);
	}
});

test('importing across the two kinds of script is an error at the import', async () => {
	const { messages } = await projectOf({
		'src/a.js': "\nimport { __ } from '@wordpress/i18n'; __('a');",
		'src/b.js': "\n\nimport('jquery');",
		'src/c.jsx': 'export default <p />;',
		'src/d.js': "import 'map';",
		'assets/js/src/e.js': "import '@heron/cart';",
	}).attempt();
	expect(messages).toMatch(/a\.js:2:1 +WordPress offers "@wordpress\/i18n" to classic scripts only/);
	expect(messages).toMatch(/b\.js:3:1 +WordPress offers "jquery" to classic scripts only/);
	expect(messages).toMatch(/c\.jsx\S* +JSX needs React/);
	expect(messages).toMatch(/d\.js:1:1 +WordPress offers "map" to classic/);
	expect(messages).toMatch(/e\.js:1:1 +WordPress offers "@heron\/cart" to script modules only/);
});
