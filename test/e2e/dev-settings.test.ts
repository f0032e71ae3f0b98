import { expect, onTestFinished, test } from 'vitest';
import { localCertificate } from '../../gulp/dev/server/certificate.ts';
import { freePort } from '../../gulp/site/port.ts';
import { canInspectProcesses, devConfig, familyOf, listenersOf, startTask } from '../support/dev.ts';
import { send, serve } from '../support/loopback.ts';
import { makeProject } from '../support/project.ts';

const ownSite = () => serve((_, response) => response.end('My own site'));

async function start(project, options?) {
	const dev = await startTask(project, 'dev', options);
	onTestFinished(() => dev.stop());
	return dev;
}

async function errorOf(project, port?) {
	const { code, output } = await project.run(['dev', '--port', String(port ?? (await freePort(0)))]);
	expect(code).toBe(1);
	expect(output).not.toMatch(/^\s+at /m);
	return output.trim();
}

test('a port that is taken, and a site that does not answer, each end dev with one line', async () => {
	const { port, url, close } = await ownSite();
	expect(await errorOf(makeProject(devConfig()), port)).toMatch(new RegExp(`^error +Port ${port} is taken.*--port.*$`));
	await close();
	expect(await errorOf(makeProject(devConfig({ proxyURL: url })))).toMatch(
		new RegExp(`^error +No site answers at ${url}/.*proxyURL.*$`),
	);
});

test('settings that cannot work are refused by name', async () => {
	expect(await errorOf(makeProject(devConfig({ https: true, keyPath: 'a.key' })))).toContain(
		'Set both dev.browserSync.keyPath and certPath',
	);
	expect(await errorOf(makeProject(devConfig({}, { phpVersion: '5.6' })))).toContain('phpVersion is one of 7.4,');
});

test("keyPath and certPath serve the developer's own certificate", async () => {
	const { url } = await ownSite();
	const project = makeProject(
		devConfig({ proxyURL: url, https: true, keyPath: 'tls/localhost.key', certPath: 'tls/localhost.crt' }),
	);
	await localCertificate(project.path('tls'));
	const dev = await start(project);
	expect((await send(dev.url, '/', { ca: project.read('tls/localhost.crt') })).text).toBe('My own site');
	expect(project.exists('.themewright/certificate')).toBe(false);
});

test('external opens the proxy and nothing else, and prints its address on the network', async () => {
	const { url } = await ownSite();
	const project = makeProject(devConfig({ proxyURL: url, external: true }));
	const dev = await start(project);
	expect(dev.output()).toMatch(new RegExp(`Network +(http://[\\d.]+:${dev.port}/|none)`));
	expect((await send(dev.url, '/')).text).toBe('My own site');
	if (canInspectProcesses) expect(listenersOf(familyOf(dev.pid))).toEqual([{ port: dev.port, isLoopback: false }]);
	await dev.change(devConfig({ proxyURL: url }), 'apply when dev is started again');
});

test('a child theme needs its parent beside it, and "latest" falls back to the npm copy in one line', async () => {
	const project = makeProject({ ...devConfig(), 'style.css': '/*\nTheme Name: Chick\nTemplate: heron\n*/\n' });
	project.remove('index.php');
	expect(await errorOf(project)).toMatch(/style\.css:3 +The parent theme "heron" is missing[^]*hint .*\.\.\/heron/);

	const mirror = await serve((_, response) => response.writeHead(503).end());
	project.write({
		...devConfig({}, { core: 'latest' }),
		'../heron/style.css': '/*\nTheme Name: Heron\n*/\n',
		'../heron/index.php': '<?php echo get_stylesheet(), " from ", get_template();',
	});
	const dev = await start(project, { env: { THEMEWRIGHT_WORDPRESS_MIRROR: mirror.url } });
	expect(dev.output()).toMatch(/^warning +Could not download .* from npm is used\.$/m);
	expect((await send(dev.url, '/')).text).toBe('my-theme from heron');
});
