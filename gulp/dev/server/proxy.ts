// Puts BrowserSync in front of a site: chooses its port and its allowed hosts, and passes requests through rewrite.ts.
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http, { type ClientRequest, type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import https from 'node:https';
import { hostname } from 'node:os';
import util, { promisify } from 'node:util';
import type { Options } from 'browser-sync';
import type { Project } from '../../config/project.ts';
import { codeOf, messageOf, UserError } from '../../disk/diagnostic.ts';
import { packageFile } from '../../disk/installation.ts';
import { type Access, accessOf, isAllowedHost, refuse } from '../../site/access.ts';
import { freePort, LOOPBACK, MAX_HEADER_BYTES } from '../../site/port.ts';
import type { Certificate } from './certificate.ts';
import { ERRORS_PATH, STATE_EVENT } from './page-state.ts';
import type { Pages } from './pages.ts';
import { addressToSite, type Exchange, originOf, passReply, replyUnreachable } from './rewrite.ts';
import type { ScriptErrors } from './script-errors.ts';
import { agentFor } from './site-connection.ts';

/**
 * The default port. WP Rig's stock config names it too, so finding it in a config does not mean that the user chose it.
 */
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

function certifiedNames({ cert }: Certificate): string[] {
	const { subjectAltName = '' } = new X509Certificate(readFileSync(cert));
	return [...subjectAltName.matchAll(/(?:^|, )DNS:\*?([\w.-]+)/g)].map(([, name = '']) => name);
}

/** The proxy also answers to the names that other settings imply: the site's, the certificate's and the machine's. */
export function proxyAccess(project: Project, ownSite?: URL, certificate?: Certificate): Access {
	const access = accessOf(project);
	const machine = project.config.dev.browserSync.external ? [hostname(), `${hostname().split('.')[0]}.local`] : [];
	const implied = [...(ownSite ? [ownSite.hostname] : []), ...(certificate ? certifiedNames(certificate) : [])];
	return { ...access, hosts: [...access.hosts, ...machine, ...implied] };
}

interface ProxySettings {
	site: URL;
	/** Whether to listen on every interface, not on loopback alone. */
	external: boolean;
	port: number;
	certificate?: Certificate;
	access: Access;
	/** The folders that the site may serve as a theme or a plugin: each one's own, and its project's. */
	folders: string[];
	kinds?: Project['kind'][];
	pages: Pages;
	scriptErrors?: ScriptErrors;
	/** Called just before the proxy takes its port. */
	releasePort?: () => Promise<void>;
}

export interface Proxy {
	/** BrowserSync moves on to the next port if another program was quicker to take ours. */
	port: number;
	hasPages: () => boolean;
	stop: () => void;
}

interface Sockets {
	sockets: Map<string, unknown>;
	emit(event: string, data: unknown): void;
	on(event: 'connection', listener: (client: Sockets) => void): void;
}

async function clientScript(name: string): Promise<string> {
	const { build } = await import('esbuild');
	const entryPoints = [packageFile(`gulp/dev/server/client/${name}.ts`)];
	const { outputFiles } = await build({ entryPoints, bundle: true, write: false, target: 'es2020', tsconfigRaw: {} });
	return `\n;${outputFiles[0]?.text}`;
}

/**
 * BrowserSync's own rewriting cannot be undone on the way back: it drops schemes, and changes host names in plain text.
 * So every address is on its blacklist: `/`, which no glob counts for, and all that are not `none`. A glob of stars
 * would miss those with a dot after a slash.
 */
const EVERY_ADDRESS = ['/', '!none'];

export async function startProxy(settings: ProxySettings): Promise<Proxy> {
	const { site, kinds, external, port, certificate, access, folders, pages, scriptErrors } = settings;
	// http-proxy calls util._extend, for which Node 22 and later print a deprecation that a user can do nothing about.
	Object.assign(util, { _extend: Object.assign });
	const [{ default: browserSync }, client, errorListener] = await Promise.all([
		import('browser-sync'),
		clientScript('live'),
		clientScript('errors'),
	]);
	const exchanges = new WeakMap<IncomingMessage, Exchange>();

	function receive(request: IncomingMessage, response: ServerResponse, next: () => void): void {
		if (refuse(access, request, response, () => folders)) return;
		const proxy = originOf(request);
		// That is BrowserSync's remote control, which asks for no proof of who is calling.
		if (!proxy || /^\/__browser_sync__/i.test(request.url ?? '')) return void response.writeHead(404).end();
		if (request.url === ERRORS_PATH) return hearErrors(request, response);

		const onDocument = (html: string): void => scriptErrors?.served(request.url ?? '', html);
		exchanges.set(request, { request, response, proxy, site, kinds, revision: pages.state.revision, onDocument });
		pages.tag(request, response);
		addressToSite(request, proxy, site).then(next, () => response.destroy());
	}

	/** Serves the script that listens for a page's errors, and takes its reports. Any web page could post one. */
	function hearErrors(request: IncomingMessage, response: ServerResponse): void {
		const { method, headers } = request;
		if (method !== 'POST') response.writeHead(200, { 'content-type': 'text/javascript' }).end(errorListener);
		else if (!scriptErrors || URL.parse(headers.origin ?? '')?.host !== headers.host) response.writeHead(403).end();
		else void scriptErrors.receive(request).then((status) => response.writeHead(status, { connection: 'close' }).end());
	}

	/** BrowserSync lets any web page open its socket, and errors sent through it quote source code. */
	function allowRequest(
		{ headers: { host, origin } }: IncomingMessage,
		decide: (error: null, isAllowed: boolean) => void,
	): void {
		decide(null, isAllowedHost(access, host) && (!origin || URL.parse(origin)?.host === host));
	}

	function fail(request: IncomingMessage, error: unknown): void {
		const exchange = exchanges.get(request);
		if (exchange) replyUnreachable(exchange, codeOf(error) ?? messageOf(error));
	}

	function send(outgoing: ClientRequest, request: IncomingMessage): void {
		outgoing.on('error', (error) => fail(request, error));
	}

	function answer(reply: IncomingMessage, request: IncomingMessage): void {
		const exchange = exchanges.get(request);
		if (exchange) passReply(reply, exchange).catch((error) => fail(request, error));
	}

	const options = {
		proxy: {
			target: site.origin,
			proxyReq: [send],
			proxyRes: [answer],
			proxyOptions: { selfHandleResponse: true, agent: agentFor(site) },
			cookies: { stripDomain: false },
		},
		middleware: [{ route: '', handle: receive, override: true }],
		snippetOptions: { blacklist: EVERY_ADDRESS },
		plugins: [{ plugin: () => undefined, hooks: { 'client:js': client } }],
		socket: { socketIoOptions: { allowRequest }, socketIoClientConfig: { transports: ['websocket'] } },
		https: certificate ?? false,
		...(external ? {} : { listen: LOOPBACK }),
		port,
		// If this is not set, BrowserSync looks up an outside host to find out.
		online: false,
		// Mirrored clicks and forms would post each comment once for every open page.
		ghostMode: { scroll: true, clicks: false, forms: false, location: false },
		ui: false,
		open: false,
		notify: false,
		logLevel: 'silent',
	};
	const server = browserSync.create();
	await settings.releasePort?.();
	await promisify(server.init.bind(server))(options as unknown as Options);

	const { sockets, instance } = server as unknown as { sockets: Sockets; instance: { server: object } };
	// The cookies of every site on localhost come with each request. BrowserSync has no option for its server.
	Object.assign(instance.server, { maxHeaderSize: MAX_HEADER_BYTES });
	sockets.on('connection', (page) => page.emit(STATE_EVENT, pages.state));
	pages.on('state', (state) => sockets.emit(STATE_EVENT, state));
	return {
		port: server.getOption('port') as number,
		hasPages: () => sockets.sockets.size > 0,
		stop: () => server.exit(),
	};
}
