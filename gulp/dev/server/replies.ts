import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { unzipSync } from 'node:zlib';
import { moveAddresses } from './addresses.ts';
import { isPageRequest } from './pages.ts';

/** One request on its way through the proxy. */
export interface Exchange {
	request: IncomingMessage;
	response: ServerResponse;
	proxy: URL;
	site: URL;
	/** The state of the theme when the request came, so that its page can tell what it has missed since. */
	revision: number;
}

const TEXT = /^(text\/(html|css|xml|javascript)|application\/(.*json|.*xml|(x-)?javascript))\b/i;

/** The login page has nothing of the theme's, and parts of the admin are fetched as fragments. */
const isLeftAlone = (url: string, page: string): boolean =>
	/^[^?]*\/wp-login\.php/.test(url) || (/^[^?]*\/wp-admin\//.test(url) && !/<\/body>/i.test(page));

function withClient(page: string, revision: number): string {
	const script = `<script async src="/browser-sync/browser-sync-client.js" data-themewright="${revision}"></script>`;
	const end = [...page.matchAll(/<\/body>/gi)].at(-1)?.index ?? page.length;
	return page.slice(0, end) + script + page.slice(end);
}

function headersFor(reply: IncomingMessage, { request, proxy, site }: Exchange): OutgoingHttpHeaders {
	const headers: OutgoingHttpHeaders = {};
	for (const [name, value] of Object.entries(reply.headers)) {
		if (typeof value === 'string') headers[name] = moveAddresses(value, site, proxy);
	}
	const cookies = reply.headers['set-cookie'];
	if (cookies) headers['set-cookie'] = cookies.map((cookie) => cookie.replace(/;\s*domain=[^;]*/i, ''));
	// The first three describe the other connection. The last would force HTTPS on every server on localhost.
	for (const name of ['connection', 'keep-alive', 'transfer-encoding', 'strict-transport-security'])
		delete headers[name];
	// A theme's files change while their ?ver= stays.
	if (request.url?.includes('/themes/')) headers['cache-control'] = 'no-cache';
	return headers;
}

/** Passes the site's reply on to the browser, with the proxy's address for the site's, and our script in each page. */
export async function passReply(reply: IncomingMessage, exchange: Exchange): Promise<void> {
	const { request, response, proxy, site, revision } = exchange;
	const { statusCode: status = 502 } = reply;
	const headers = headersFor(reply, exchange);
	const { 'content-type': type = '', 'content-encoding': encoding = 'identity' } = reply.headers;

	const hasWholeBody = request.method !== 'HEAD' && ![204, 206, 304].includes(status);
	const isDownload = reply.headers['content-disposition']?.startsWith('attachment');
	if (!hasWholeBody || isDownload || !TEXT.test(type) || !/^(identity|gzip)$/.test(encoding)) {
		return pipeline(reply, response.writeHead(status, headers));
	}

	const bytes = await buffer(reply);
	let text = moveAddresses((encoding === 'gzip' ? unzipSync(bytes) : bytes).toString('latin1'), site, proxy);
	if (/^text\/html/i.test(type) && isPageRequest(request) && !isLeftAlone(request.url ?? '', text)) {
		text = withClient(text, revision);
		if (!headers['cache-control']?.includes('no-store')) headers['cache-control'] = 'no-cache';
		delete headers.etag;
		delete headers['last-modified'];
	}
	delete headers['content-encoding'];
	response.writeHead(status, { ...headers, 'content-length': text.length }).end(text, 'latin1');
}

/** Answers in place of a site that does not. A page tries again by itself, unless that would send a form twice. */
export function replyUnreachable({ request, response, site }: Exchange, reason: string): void {
	if (response.headersSent) return void response.destroy();
	const retry = request.method === 'GET' ? { refresh: '2' } : {};
	response.writeHead(502, { 'content-type': 'text/plain; charset=utf-8', ...retry });
	response.end(`${site.origin} does not answer (${reason}).\n`);
}
