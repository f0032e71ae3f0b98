import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { localCertificate } from '../../../gulp/dev/server/certificate.ts';
import { findOwnSite } from '../../../gulp/dev/server/own-site.ts';
import { Pages } from '../../../gulp/dev/server/pages.ts';
import { startProxy } from '../../../gulp/dev/server/proxy.ts';
import { freePort } from '../../../gulp/site/port.ts';
import { send, serve } from '../../support/loopback.ts';
import { scratchFolder } from '../../support/project.ts';

const PAGE = { headers: { accept: 'text/html' } };

async function proxyTo(handler, certificate?) {
	const received = [];
	const tls = certificate && { key: readFileSync(certificate.key), cert: readFileSync(certificate.cert) };
	const site = await serve(
		async (request, response) => {
			received.push({ url: request.url, headers: request.headers, body: Buffer.concat(await request.toArray()) });
			handler(response, site.url);
		},
		{ tls },
	);
	const port = await freePort(0);
	const proxy = await startProxy({
		site: new URL(site.url),
		external: false,
		pages: new Pages(),
		port,
		certificate,
		access: { hosts: ['.Tunnel.test'], secrets: [] },
		folders: [scratchFolder()],
	});
	onTestFinished(proxy.stop);
	const url = `${tls ? 'https' : 'http'}://localhost:${port}`;
	return { site, url, received, get: (target, options?) => send(url, target, { ca: tls?.cert, ...options }) };
}

const html = (response) => response.setHeader('content-type', 'text/html');

test("a page gets the proxy's address and our script, and keeps every other byte", async () => {
	const bytes = (origin) => Buffer.concat([Buffer.from(`<a href="${origin}/">青空</a>`), Buffer.from([0xe9, 0xff])]);
	const { get, url } = await proxyTo((response, site) => {
		html(response);
		for (const byte of bytes(site)) response.write(Buffer.of(byte));
		response.end('</body>');
	});
	const page = await get('/', PAGE);
	expect(page.bytes.subarray(0, bytes(url).length)).toEqual(bytes(url));
	expect(page.text).toMatch(/<script [^>]*browser-sync-client\.js[^>]*><\/script><\/body>$/);
});

test('the login page, the Customizer preview and fragments fetched by scripts get no script', async () => {
	const { get } = await proxyTo((response) => html(response).end('<body></body>'));
	for (const target of ['/wp-login.php', '/?a=1&customize_messenger_channel=preview-0']) {
		expect((await get(target, PAGE)).text).toBe('<body></body>');
	}
	expect((await get('/')).text).toBe('<body></body>');
	expect((await get('/wp-admin/?from=/wp-login.php', PAGE)).text).toContain('<script');
});

test('a site on self-signed HTTPS that always compresses has its body, redirect and cookie moved', async () => {
	const { get, url } = await proxyTo(
		(response, site) => {
			const headers = {
				'content-type': 'application/json',
				'content-encoding': 'gzip',
				location: `${site}/b`,
				'strict-transport-security': 'max-age=9',
			};
			response.writeHead(302, { ...headers, 'set-cookie': 'a=b; Domain=heron.test; Secure' });
			response.end(gzipSync(JSON.stringify({ site })));
		},
		await localCertificate(scratchFolder()),
	);
	const { text, headers } = await get('/a');
	expect(JSON.parse(text)).toEqual({ site: url });
	expect(headers).toMatchObject({ location: `${url}/b`, 'set-cookie': ['a=b; Secure'] });
	expect(headers).not.toHaveProperty('strict-transport-security');
});

test("the site never sees the proxy's address, except inside an uploaded file", async () => {
	const { url, site, received } = await proxyTo((response) => response.end());
	const form = new FormData();
	form.set('link', `${url}/a`);
	form.set('upload', new Blob([`${url}/a`, Buffer.of(0xff)]), 'notes.txt');
	const json = {
		body: JSON.stringify({ link: url }),
		headers: { 'content-type': 'application/json', origin: url, referer: `${url}/edit` },
	};
	for (const init of [json, { body: new URLSearchParams({ link: url }) }, { body: form }]) {
		await fetch(`${url}/save?back=${encodeURIComponent(url)}`, { method: 'POST', ...init });
	}

	const [first, ...forms] = received;
	expect(first).toMatchObject({
		url: `/save?back=${encodeURIComponent(site.url)}`,
		headers: { host: site.host, origin: site.url, referer: `${site.url}/edit` },
	});
	expect(JSON.parse(first.body)).toEqual({ link: site.url });
	const [plain, multipart] = await Promise.all(
		forms.map(({ body, headers }) => new Response(body, { headers }).formData()),
	);
	expect([plain.get('link'), multipart.get('link')]).toEqual([site.url, `${site.url}/a`]);
	expect(Buffer.from(await multipart.get('upload').arrayBuffer())).toEqual(Buffer.from(`${url}/a\xff`, 'latin1'));
});

test("BrowserSync's own rewriting touches no page, whatever its address", async () => {
	const { get, site } = await proxyTo((response, origin) => html(response).end(`<body>"${new URL(origin).host}"`));
	for (const target of ['/', '/?', '/a/', '//a', '/none', '/.well-known/a', '/?to=/../.a', '/a.php?b[]={c}']) {
		const [page, ...scripts] = (await get(target, PAGE)).text.split('<script');
		expect([page, scripts.length], target).toEqual([`<body>"${site.host}"`, 1]);
	}
});

test('a body arrives whole, be it empty, long or sent in pieces', async () => {
	const { url, site, received } = await proxyTo((response) => response.end());
	const long = (origin) => `"${origin}/a",`.repeat(50_000);
	const inPieces = (...pieces) => Readable.from(pieces).map((piece) => setTimeout(10, Buffer.from(piece)));
	const headers = { 'content-type': 'application/json' };
	await fetch(url, { headers });
	for (const body of ['', inPieces(), long(url), inPieces(`"${url.slice(0, 9)}`, `${url.slice(9)}"`)]) {
		await fetch(url, { method: 'POST', headers, body, duplex: 'half' });
	}
	expect(received.map(({ body }) => body.toString())).toEqual(['', '', '', long(site.url), `"${site.url}"`]);
});

test("a project's private files, BrowserSync's remote control and its socket are closed to strangers", async () => {
	const { get, url, received } = await proxyTo((response) => response.end());
	for (const target of [
		'/themes/a/.env',
		'/themes/a/%2Egit/config',
		'/a/config/config.local.json',
		'/__browser_sync__?method=exit',
	]) {
		expect((await get(target)).status, target).toBe(404);
	}
	expect((await get('/', { headers: { host: 'a"><b' } })).status).toBe(403);
	expect(received).toEqual([]);

	const socket = '/browser-sync/socket.io/?EIO=4&transport=polling';
	const status = async (target, host, origin = `http://${host}`) =>
		(await get(target, { headers: { host, origin } })).status;
	expect(await status(socket, new URL(url).host, 'http://stranger.test')).toBe(403);
	for (const target of ['/', socket, '/browser-sync/browser-sync-client.js']) {
		for (const host of ['foreign.example', 'localhost.foreign.example', '127.0.0.1.foreign.example', 'mytunnel.test'])
			expect(await status(target, host), host + target).toBe(403);
		for (const host of ['localhost:1', 'a.localhost', '192.168.1.2:81', '[::1]:81', 'tunnel.test', 'a.tunnel.test'])
			expect(await status(target, host), host + target).toBe(200);
	}
});

test('a site that stops answering gives a page that says so and tries again', async () => {
	const { get, site } = await proxyTo((response) => response.end());
	await site.close();
	expect(await get('/', PAGE)).toMatchObject({
		status: 502,
		headers: { refresh: '2' },
		text: `${site.url} does not answer (ECONNREFUSED).\n`,
	});
	expect((await get('/', { method: 'POST' })).headers.refresh).toBeUndefined();
});

test.each([
	['br', brotliCompressSync],
	['deflate', deflateSync],
	['deflate', deflateRawSync],
	['X-Gzip', gzipSync],
	['gzip, br', (text) => brotliCompressSync(gzipSync(text))],
])('a page that comes as %s gets our address and script', async (encoding, compress) => {
	const { get, url } = await proxyTo((response, site) =>
		html(response)
			.setHeader('content-encoding', encoding)
			.end(compress(`<body>${site}/a</body>`)),
	);
	const page = await get('/', PAGE);
	expect(page.headers['content-encoding']).toBeUndefined();
	expect(page.text).toMatch(new RegExp(`${url}/a<script .*browser-sync-client`));
});

test.each([
	['gzip', ''],
	['br', ''],
	['gzip', 'Moved'],
])('a redirect that is marked as %s, with the body "%s", is followed', async (encoding, body) => {
	const { get, url } = await proxyTo((response, site) =>
		html(response)
			.writeHead(302, { 'content-encoding': encoding, location: `${site}/b` })
			.end(body),
	);
	expect(await get('/', PAGE)).toMatchObject({ status: 302, headers: { location: `${url}/b` } });
});

test('headers of over 16 KB pass in a reply, in the first look at the site, and in a request', async () => {
	const large = 'a'.repeat(100_000);
	const { get, site } = await proxyTo((response) => html(response).setHeader('x-debug', large).end('<body></body>'));
	const page = await get('/', { ...PAGE, maxHeaderSize: 200_000 });
	expect([page.headers['x-debug'], page.text]).toEqual([large, expect.stringContaining('browser-sync-client')]);
	expect((await findOwnSite(site.url)).url.origin).toBe(site.url);
	expect((await get('/browser-sync/themewright-errors.js', { headers: { cookie: large } })).status).toBe(200);
});

test.each([
	['<!doctype html><header></header><!-- <head> --><head lang="en">', '<script>a</script>'],
	['<!doctype html><!--[if IE]><script></script><![endif]-->', '<script>a</script>'],
])("the listener for errors comes before the page's scripts, after %s", async (start, rest) => {
	const { get } = await proxyTo((response) => html(response).end(start + rest));
	expect((await get('/', PAGE)).text).toContain(`${start}<script src="/browser-sync/themewright-errors.js"`);
});
