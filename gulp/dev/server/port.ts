import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http, { type RequestListener } from 'node:http';
import https from 'node:https';
import type { Project } from '../../config/project.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { freePort, LOOPBACK } from '../../site/port.ts';
import type { Certificate } from './certificate.ts';

/** WP Rig's configs and the defaults name it, so it is nobody's choice. */
const USUAL_PORT = 8181;

/** The port that was asked for, or else the first free one from the usual. */
export async function portFor({ flags, config }: Project, usual = USUAL_PORT): Promise<number> {
	const wanted = flags.port ?? config.dev.browserSync.bypassPort;
	const last = flags.port === undefined && wanted === usual ? wanted + 100 : wanted;
	for (let candidate = wanted; candidate <= last; candidate++) {
		const port = await freePort(candidate);
		if (port) return port;
	}
	throw new UserError({
		message: `Port ${wanted} is taken. Stop what uses it, or choose another with --port or dev.browserSync.bypassPort.`,
	});
}

/** Keeps the port until the proxy is ready, with a page that tries again. Returns the function that lets it go. */
export async function holdPort(port: number, certificate?: Certificate): Promise<() => Promise<void>> {
	const answer: RequestListener = (_, response) =>
		response.writeHead(503, { 'content-type': 'text/plain', refresh: '2' }).end('The site is starting.\n');
	const tls = certificate && { key: readFileSync(certificate.key), cert: readFileSync(certificate.cert) };
	const server = tls ? https.createServer(tls, answer) : http.createServer(answer);
	await once(server.listen(port, LOOPBACK), 'listening');
	return () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections());
}
