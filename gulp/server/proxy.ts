import type { ClientRequest, IncomingMessage, ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import type { Options } from 'browser-sync';
import { codeOf, messageOf } from '../project/diagnostic.ts';
import { packageFile } from '../project/installation.ts';
import { LOOPBACK } from '../wordpress/port.ts';
import type { Certificate } from './certificate.ts';
import { firstState, nextState, STATE_EVENT, type PageUpdate } from './page-state.ts';
import { passReply, replyUnreachable, type Exchange } from './replies.ts';
import { addressToSite, isPrivate, originOf } from './requests.ts';

export interface ProxySettings {
	site: URL;
	/** Whether to listen on every interface, not on loopback alone. */
	external: boolean;
	port: number;
	certificate?: Certificate;
}

export interface Proxy {
	/** BrowserSync moves on to the next port if another program was quicker to take ours. */
	port: number;
	update: (update: PageUpdate) => void;
	stop: () => void;
}

interface Sockets {
	emit(event: string, data: unknown): void;
	on(event: 'connection', listener: (client: Sockets) => void): void;
}

async function clientScript(): Promise<string> {
	const { build } = await import('esbuild');
	const entryPoints = [packageFile('gulp/server/client/live.ts')];
	const { outputFiles } = await build({ entryPoints, bundle: true, write: false, target: 'es2020', tsconfigRaw: {} });
	return `\n;${outputFiles[0]?.text}`;
}

/** BrowserSync lets any web page open its socket, and errors sent through it quote source code. */
function allowRequest({ headers }: IncomingMessage, decide: (error: null, isAllowed: boolean) => void): void {
	decide(null, !headers.origin || URL.parse(headers.origin)?.host === headers.host);
}

/**
 * BrowserSync's own rewriting cannot be undone on the way back: it drops schemes, and changes host names in plain text.
 * So every address is on its blacklist: `/`, which no glob counts for, and all that are not `none`. A glob of stars
 * would miss those with a dot after a slash.
 */
const EVERY_ADDRESS = ['/', '!none'];

/** Puts BrowserSync in front of a site. */
export async function startProxy({ site, external, port, certificate }: ProxySettings): Promise<Proxy> {
	const [{ default: browserSync }, client] = await Promise.all([import('browser-sync'), clientScript()]);
	let state = firstState();
	const exchanges = new WeakMap<IncomingMessage, Exchange>();

	function receive(request: IncomingMessage, response: ServerResponse, next: () => void): void {
		const { url = '/' } = request;
		const proxy = originOf(request);
		// The second is BrowserSync's remote control, which asks for no proof of who is calling.
		const isRefused = !url.startsWith('/') || /^\/__browser_sync__/i.test(url) || isPrivate(url);
		if (!proxy || isRefused) return void response.writeHead(404).end();

		exchanges.set(request, { request, response, proxy, site, revision: state.revision });
		addressToSite(request, proxy, site).then(next, () => response.destroy());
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
			proxyOptions: { selfHandleResponse: true },
			cookies: { stripDomain: false },
		},
		middleware: [{ route: '', handle: receive, override: true }],
		snippetOptions: { blacklist: EVERY_ADDRESS },
		plugins: [{ plugin: () => undefined, hooks: { 'client:js': client } }],
		socket: { socketIoOptions: { allowRequest }, socketIoClientConfig: { transports: ['websocket'] } },
		https: certificate ?? false,
		...(external ? {} : { listen: LOOPBACK }),
		port,
		// Left unset, it is found out by looking up an outside host.
		online: false,
		// Mirrored clicks and forms would post each comment once for every open page.
		ghostMode: { scroll: true, clicks: false, forms: false, location: false },
		ui: false,
		open: false,
		notify: false,
		logLevel: 'silent',
	};
	const server = browserSync.create();
	await promisify(server.init.bind(server))(options as unknown as Options);

	const { sockets } = server as unknown as { sockets: Sockets };
	sockets.on('connection', (page) => page.emit(STATE_EVENT, state));
	return {
		port: server.getOption('port') as number,
		update(update) {
			state = nextState(state, update);
			sockets.emit(STATE_EVENT, state);
		},
		stop: () => server.exit(),
	};
}
