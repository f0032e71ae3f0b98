import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { launchBrowser, problemsOn } from '../../../support/browser.ts';
import { serve } from '../../../support/loopback.ts';
import { needs } from '../../../support/requires.ts';
import { built, MODES } from './built.ts';

const SOURCES = {
	'wp-rig-menu.js': `import icon from './_WpRig Icon.svg';
		import('./_wpRig.share').then(({ text }) => report(text));
		import(/* webpackChunkName: "wp_rig" */ './_named').then(({ text }) => report(text));
		fetch(icon).then((reply) => reply.text()).then(report);`,
	'deep/other.js': `const name = String('de'); import(\`./_locales/\${ name }.js\`).then(({ text }) => report(text));
		new Worker(new URL('./_worker.js', import.meta.url)).onmessage = ({ data }) => report(data);`,
	'_wpRig.share.js': "import 'jquery'; export const text = 'share wp-rig';",
	'_named.js': "export const text = 'named wp-rig';",
	'_WpRig Icon.svg': '<svg/>',
	'deep/_locales/de.js': "export const text = 'de wp-rig';",
	'deep/_worker.js': "import('../_named').then(({ text }) => postMessage(`worker ${ text }`));",
};

test("chunks have the same plain names in development and production, and their needs are the entry's", async () => {
	const [development, production] = await Promise.all(MODES.map(([, args]) => built(SOURCES, args)));
	expect(production.outputs()).toEqual(development.outputs().filter((name) => !name.endsWith('.map')));
	expect(production.outputs()).toContainEqual(expect.stringMatching(/^wp-rig-menu-wprig-\w{6}\.min\.js$/));
	expect(production.output('wp-rig-menu.min.asset.php')).toContain("array('jquery')");
});

test("import.meta.url is the script's address, and no path of the build machine", async () => {
	const project = await built({ 'a.js': 'const { url } = import.meta; window.found = [import.meta.url, url];' });
	expect(project.output('a.min.js')).not.toContain(project.root);
	const document = { currentScript: { tagName: 'SCRIPT', src: 'http://site.test/js/a.min.js?ver=1' } };
	expect([...project.evaluate('a.min.js', { document }).found]).toEqual(Array(2).fill(document.currentScript.src));
});

test('an edited chunk gets a new address and a new version for its entry, and a dropped one goes', async () => {
	const project = await built({ 'a.js': "import('./_b');", '_b.js': 'alert(1);' }, ['--prod']);
	const version = () => /\?ver=(\w+)/.exec(project.output('a.min.js'))[1];
	const before = version();
	project.edit({ '_b.js': 'alert(2);' });
	await project.build(['--prod']);
	expect(version()).not.toBe(before);
	expect(project.output('a.min.asset.php')).toContain(version());
	project.edit({ 'a.js': '' });
	await project.build(['--prod']);
	expect(project.outputs()).toEqual(['a.min.asset.php', 'a.min.js']);
});

test('two renamed themes from the same sources each load their own chunks on one page', async (context) => {
	needs(context, 'chromium');
	const site = new Map();
	const tags = [];
	for (const slug of ['heron', 'egret']) {
		const project = await built({ ...SOURCES, '/config/config.json': { theme: { slug } } }, ['--prod']);
		expect(await project.run(['bundle', '--prod'])).toMatchObject({ code: 0 });
		const folder = `/site/content/themes/${slug}/assets/js`;
		for (const name of project.list(`dist/${slug}/assets/js`)) {
			site.set(`${folder}/${name}`, fs.readFileSync(path.join(project.root, `dist/${slug}/assets/js`, name)));
		}
		tags.push(`${folder}/${slug}-menu.min.js?ver=1/2`, `${folder}/deep/other.min.js`);
	}
	const scripts = tags.map((src) => `<script defer src="${src}"></script>`).join('');
	site.set(
		'/a/post/',
		`<link rel="icon" href="data:,"><script>reports = []; report = (text) => reports.push(text)</script>${scripts}`,
	);
	const { url } = await serve((request, reply) => {
		const file = request.url.split('?')[0];
		reply.writeHead(site.has(file) ? 200 : 404, {
			'content-type': file.endsWith('.js') ? 'text/javascript' : 'text/html',
		});
		reply.end(site.get(file));
	});
	const browser = await launchBrowser();
	context.onTestFinished(() => browser.close());
	const page = await browser.newPage();
	const problems = problemsOn(page);
	await page.goto(`${url}/a/post/`);
	const expected = ['heron', 'egret'].flatMap((slug) => [
		'<svg/>',
		...['share', 'named', 'de', 'worker named'].map((text) => `${text} ${slug}`),
	]);
	await expect
		.poll(async () => [problems, (await page.evaluate('reports')).sort()], { timeout: 30_000 })
		.toEqual([[], expected.sort()]);
});
