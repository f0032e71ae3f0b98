import { readFileSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { connect } from 'node:net';
import path from 'node:path';
import { generate } from 'selfsigned';
import { beforeAll, describe, expect, test } from 'vitest';
import { download } from '../../../gulp/site/download.ts';
import { serve } from '../../support/loopback.ts';
import { scratchFolder } from '../../support/project.ts';

const NO_PAUSES = { silence: 60, pauses: [0, 0], retryAfter: 60 };

const get = (url, installer = {}, patience = NO_PAUSES) =>
	download(url, path.join(scratchFolder(), 'a'), { env: {}, ...installer }, (file) => readFile(file, 'utf8'), patience);

/** Gives these answers in turn, and "whole" from then on. */
async function host(answers = [], options = {}) {
	const asked = [];
	const server = await serve((request, response) => {
		const answer = answers[asked.push(request.url) - 1];
		if (answer) answer(response);
		else response.end('whole');
	}, options);
	return { ...server, asked };
}

const status = (code, headers?) => (response) => response.writeHead(code, headers).end();
const partly = (then) => (response) =>
	response.writeHead(200, { 'content-length': 99 }).write('a longer part', () => then(response));

describe('a download is tried again after', () => {
	test.for([
		['a 429', status(429)],
		['a 503 whose Retry-After is in the past', status(503, { 'retry-after': new Date(0).toUTCString() })],
		['a 500 whose Retry-After is nonsense', status(500, { 'retry-after': 'soon' })],
		['a connection that is cut before the reply', (response) => response.destroy()],
		['a connection that is reset', (response) => response.socket.resetAndDestroy()],
		['a connection that is cut halfway', partly((response) => response.destroy())],
		['a chunked reply that is cut', (response) => response.write('part', () => response.destroy())],
	])('%s', async ([, answer]) => {
		const { url, asked } = await host([answer, answer]);
		expect([await get(url), asked.length]).toEqual(['whole', 3]);
	});

	test.for([
		['silence', () => {}],
		['a reply that stalls', partly(() => {})],
	])('%s', async ([, answer]) => {
		const [{ url }, said] = [await host([answer]), []];
		expect(await get(url, { onProgress: (line) => said.push(line) }, { ...NO_PAUSES, silence: 1 })).toBe('whole');
		expect(said[1]).toContain('no answer in 1 seconds');
	});
});

test('a reply that takes 4.5 seconds to start is waited for', async () => {
	const { url } = await host([(response) => setTimeout(() => response.end('late'), 4500)]);
	expect(
		await download(url, path.join(scratchFolder(), 'a'), { env: {} }, async (file) => readFileSync(file, 'utf8')),
	).toBe('late');
});

test('the wait that Retry-After asks for is announced, and Ctrl-C ends it', async () => {
	const { url, asked } = await host([status(429, { 'retry-after': '50' })]);
	const stop = new AbortController();
	const onProgress = (line) =>
		line.includes('again in 50 seconds') && setImmediate(() => stop.abort(new Error('Stop')));
	await expect(get(url, { onProgress, signal: stop.signal })).rejects.toThrow('Stop');
	expect(asked).toHaveLength(1);
});

test.for([
	['HTTP 404', 1, status(404)],
	['HTTP 503', 3, status(503)],
	['HTTP 429, with a wait of 3600 seconds', 1, status(429, { 'retry-after': '3600' })],
	['HTTP 429, with a wait of', 1, status(429, { 'retry-after': 'Fri, 01 Jan 2100 00:00:00 GMT' })],
])('a lasting "%s" fails after %i tries', async ([message, tries, answer]) => {
	const { url, asked } = await host(Array(9).fill(answer));
	await expect(get(url)).rejects.toThrow(message);
	expect(asked).toHaveLength(tries);
});

describe('a proxy', () => {
	const cafile = path.join(scratchFolder(), 'ca.pem');
	let tls;
	beforeAll(async () => {
		const { cert, private: key } = await generate([{ name: 'commonName', value: 'test' }], {
			algorithm: 'sha256',
			extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
		});
		tls = { cert, key };
		writeFileSync(cafile, cert);
	});

	/** It answers plain requests itself, and tunnels to the one host that it is given. */
	async function proxyTo(target) {
		const seen = [];
		const note = ({ method, url, headers }) =>
			seen.push([method, url, headers['proxy-authorization']].join(' ').trim());
		const proxy = await serve((request, response) => (note(request), response.end('proxied')));
		proxy.server.on('connect', (request, socket) => {
			note(request);
			const onward = connect(target.port, '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
			for (const [from, to] of [
				[socket, onward],
				[onward, socket],
			])
				from.on('error', () => to.destroy()).pipe(to);
		});
		return { ...proxy, seen };
	}

	test.for([
		['proxied', { HTTP_PROXY: 'http://PROXY' }],
		['proxied', { http_proxy: 'PROXY' }],
		['proxied', { HTTPS_PROXY: 'http://PROXY' }],
		['proxied', { npm_config_proxy: 'http://PROXY', npm_config_noproxy: '' }],
		['proxied', { HTTP_PROXY: 'http://PROXY', NO_PROXY: 'example.test' }],
		['whole', { HTTP_PROXY: 'http://PROXY', NO_PROXY: 'example.test, 127.0.0.1' }],
		['whole', { HTTP_PROXY: 'http://PROXY', no_proxy: '*' }],
		['whole', { HTTP_PROXY: 'http://PROXY', npm_config_noproxy: 'example.test\n\n127.0.0.1' }],
		['whole', { HTTP_PROXY: '', npm_config_proxy: 'false' }],
	])('gives "%s" under %j', async ([text, variables]) => {
		const target = await host();
		const proxy = await proxyTo(target);
		const env = JSON.parse(JSON.stringify(variables).replace(/(?<!_)PROXY/, proxy.host));
		expect(await get(`${target.url}/a.zip`, { env })).toBe(text);
		expect(proxy.seen).toEqual(text === 'proxied' ? [`GET ${target.url}/a.zip`] : []);
	});

	test('in HTTPS_PROXY carries HTTPS through a tunnel, with its password, and one in HTTP_PROXY does not', async () => {
		const target = await host([status(302, { location: '/moved' })], { tls });
		const proxy = await proxyTo(target);
		const env = { HTTPS_PROXY: `http://ann:p%40ss@${proxy.host}`, npm_config_cafile: cafile };
		expect(await get(target.url, { env })).toBe('whole');
		expect(new Set(proxy.seen.splice(0))).toEqual(new Set([`CONNECT ${target.host} Basic ${btoa('ann:p@ss')}`]));

		expect(await get(target.url, { env: { HTTP_PROXY: proxy.url, npm_config_cafile: cafile } })).toBe('whole');
		expect(proxy.seen).toEqual([]);
		await expect(get(target.url, { env: { HTTPS_PROXY: proxy.url } })).rejects.toThrow('self-signed certificate');
	});

	test.for([
		['refuses', (socket) => socket.end('HTTP/1.1 407 No\r\n\r\n'), 'Proxy response (407)'],
		['is silent', (socket) => socket.on('end', () => socket.end()).resume(), 'no answer'],
	])('that %s is not passed by', async ([, answer, message]) => {
		const [target, proxy] = [await host([], { tls }), await serve(() => {})];
		proxy.server.on('connect', (_, socket) => answer(socket.on('error', () => {})));
		const patience = { ...NO_PAUSES, silence: message === 'no answer' ? 0.3 : 60 };
		await expect(get(target.url, { env: { HTTPS_PROXY: proxy.url } }, patience)).rejects.toThrow(message);
		expect(target.asked).toEqual([]);
	});

	test('whose address is malformed is named by its variable, without its password', async () => {
		const failed = get((await host()).url, { env: { HTTP_PROXY: 'http://ann:secret@' } });
		await expect(failed).rejects.toThrow(/^HTTP_PROXY is not the address of a proxy\.$/);
	});
});
