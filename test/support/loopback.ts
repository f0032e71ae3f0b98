import http from 'node:http';
import https from 'node:https';
import { onTestFinished } from 'vitest';

/** A server on loopback that lasts as long as the test. With `tls`, a key and certificate, it speaks HTTPS. */
export async function serve(handler, { tls, port = 0 } = {}) {
	const server = tls ? https.createServer(tls, handler) : http.createServer(handler);
	await new Promise((resolve) => server.listen(port, '127.0.0.1', resolve));
	const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
	onTestFinished(close);
	const host = `127.0.0.1:${server.address().port}`;
	return { server, host, port: server.address().port, url: `${tls ? 'https' : 'http'}://${host}`, close };
}

/** One request, sent as it is written: fetch() would tidy the path, and refuse a Host header or our own authority. */
export function send(origin: string, target: string, { body, ...options } = {}) {
	return new Promise((resolve, reject) => {
		const client = origin.startsWith('https') ? https : http;
		const request = client.request(origin, { path: target, agent: false, ...options }, async (reply) => {
			const bytes = Buffer.concat(await reply.toArray());
			resolve({ status: reply.statusCode, headers: reply.headers, bytes, text: bytes.toString() });
		});
		request.on('error', reject).end(body);
	});
}
