// Rewrites traffic through the proxy: the proxy's address becomes the site's in requests, and the reverse in replies.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { ProjectKind } from '../../config/header.ts';
import { ERRORS_PATH } from './page-state.ts';
import { isPageRequest } from './pages.ts';
import { decoded } from './site-connection.ts';

const SLASH = String.raw`(?:\\{0,7}/|(?:%(?:25){0,2}5C){0,7}%(?:25){0,2}2F)`;
const COLON = '(?::|%(?:25){0,2}3A)';

/**
 * Changes every address on one origin's host to another origin, in the escaping in which it was written. A bare host
 * name in a sentence or an e-mail address is not an address, and stays.
 */
export function moveAddresses(text: string, from: URL, to: URL): string {
	const host = from.hostname.replace(/[.[\]]/g, '\\$&') + (from.port ? COLON + from.port : '');
	const address = new RegExp(
		String.raw`(?:(https?)(${COLON})|(?<!${COLON}\\*))(${SLASH}{2})${host}(?![\w-]|\.\w|${COLON}\d)`,
		'gi',
	);
	return text.replace(address, (_, scheme: string | undefined, colon: string, slashes: string) => {
		const percent = /%(?:25)*(?=2F$)/i.exec(slashes)?.[0];
		const start = scheme ? to.protocol.slice(0, -1) + colon : '';
		return start + slashes + (percent ? to.host.replaceAll(':', `${percent}3A`) : to.host);
	});
}

/** The origin under which the browser sees the proxy: localhost, or this machine's address on the network. */
export function originOf({ headers, socket }: IncomingMessage): URL | undefined {
	const address = `${'encrypted' in socket ? 'https' : 'http'}://${headers.host}`;
	// It is written into pages, so it must be a host and nothing more.
	return /^[\w.:[\]-]+$/.test(headers.host ?? '') && URL.canParse(address) ? new URL(address) : undefined;
}

/** Applies `move` to the fields of a multipart form. An uploaded file must arrive as it was sent. */
function moveInFields(body: Buffer, boundary: string, move: (bytes: Buffer) => Buffer): Buffer {
	const parts: Buffer[] = [];
	for (let start = 0; start < body.length;) {
		const next = body.indexOf(`\r\n--${boundary}`, start + 1);
		const part = body.subarray(start, next === -1 ? undefined : next);
		parts.push(part.subarray(0, part.indexOf('\r\n\r\n')).includes('filename=') ? part : move(part));
		start += part.length;
	}
	return Buffer.concat(parts);
}

/**
 * BrowserSync has no option for a changed body: it sends on what it reads from the request. So the body is read, and
 * its replacement is put back in the same tick as the last read, before the stream can end.
 */
function replaceBody(request: IncomingMessage, change: (body: Buffer) => Buffer): Promise<Buffer> {
	const pieces: Buffer[] = [];
	return new Promise((resolve, reject) => {
		function read(): void {
			while (request.readableLength > 0) pieces.push(request.read() as Buffer);
			if (!request.complete) return;
			request.off('readable', read);
			try {
				const body = change(Buffer.concat(pieces));
				request.unshift(body);
				resolve(body);
			} catch (error) {
				request.destroy(error as Error);
			}
		}
		request.on('readable', read).on('error', reject);
	});
}

/**
 * Turns the proxy's address back into the site's, all through a request. The editor was given the proxy's address in
 * each link and image of a post, and would save it to the database.
 */
export async function addressToSite(request: IncomingMessage, proxy: URL, site: URL): Promise<void> {
	const { headers } = request;
	const move = (text: string): string => moveAddresses(text, proxy, site);
	// Latin-1 maps each byte to itself, whatever the real encoding is.
	const moveBytes = (bytes: Buffer): Buffer => Buffer.from(move(bytes.toString('latin1')), 'latin1');

	request.url = move(request.url ?? '/');
	if (headers.referer) headers.referer = move(headers.referer);
	if (headers.origin) headers.origin = move(headers.origin);
	headers['accept-encoding'] = 'identity';
	// With this header, http-proxy leaves out the event through which a failure is answered.
	delete headers.expect;

	const type = headers['content-type'] ?? '';
	const boundary = /^multipart\/form-data;.*boundary="?([^";]+)/i.exec(type)?.[1];
	const isText = /^application\/(.*json|x-www-form-urlencoded)/i.test(type);
	const isUpload = headers['content-disposition'] !== undefined;
	if ((!boundary && !isText) || isUpload) return;

	const body = await replaceBody(request, (sent) =>
		boundary ? moveInFields(sent, boundary, moveBytes) : moveBytes(sent),
	);
	headers['content-length'] = String(body.length);
	delete headers['transfer-encoding'];
}

/** One request on its way through the proxy. */
export interface Exchange {
	kinds?: ProjectKind[];
	request: IncomingMessage;
	response: ServerResponse;
	proxy: URL;
	site: URL;
	/** The revision when the request arrived, so that the page can tell which changes it has missed. */
	revision: number;
	/** Told of a page's HTML, as the browser gets it, in Latin-1. */
	onDocument?: (html: string) => void;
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

/** It has to run before any script of the page's. It adds no line, and a policy against inline scripts lets it run. */
function withErrorListener(page: string, revision: number): string {
	for (const { 0: tag, index } of page.matchAll(/<!--[^]*?(?:-->|$)|<head(?:\s[^>]*)?>|<script[\s>]/gi)) {
		if (tag.startsWith('<!--')) continue;
		const at = /^<head/i.test(tag) ? index + tag.length : index;
		return `${page.slice(0, at)}<script src="${ERRORS_PATH}" data-revision="${revision}"></script>${page.slice(at)}`;
	}
	return page;
}

/** An editor makes its frame in the browser, from the script tags in its settings. So the listener is put first in those. */
function withListenerInFrames(page: string, proxy: URL): string {
	const [settings, key] = [page.indexOf('"__unstableResolvedAssets":{'), '"scripts":"'];
	const at = settings < 0 ? -1 : page.indexOf(key, settings);
	if (at < 0) return page;
	const tag = `\\u003Cscript src='${proxy.origin}${ERRORS_PATH}'>\\u003C/script>`;
	return page.slice(0, at + key.length) + tag + page.slice(at + key.length);
}

function headersFor(
	reply: IncomingMessage,
	{ request, proxy, site, kinds = ['theme'] }: Exchange,
): OutgoingHttpHeaders {
	const headers: OutgoingHttpHeaders = {};
	for (const [name, value] of Object.entries(reply.headers)) {
		if (typeof value === 'string') headers[name] = moveAddresses(value, site, proxy);
	}
	const cookies = reply.headers['set-cookie'];
	if (cookies) headers['set-cookie'] = cookies.map((cookie) => cookie.replace(/;\s*domain=[^;]*/i, ''));
	// The first three describe the connection to the site. The last would force HTTPS on every server on localhost.
	for (const name of ['connection', 'keep-alive', 'transfer-encoding', 'strict-transport-security'])
		delete headers[name];
	// The project's files change while their ?ver= stays.
	if (kinds.some((kind) => request.url?.includes(`/${kind}s/`))) headers['cache-control'] = 'no-cache';
	return headers;
}

/** Passes the site's reply on to the browser, with the proxy's address for the site's, and our script in each page. */
export async function passReply(reply: IncomingMessage, exchange: Exchange): Promise<void> {
	const { request, response, proxy, site, revision } = exchange;
	const { statusCode: status = 502 } = reply;
	const headers = headersFor(reply, exchange);
	const { 'content-type': type = '' } = reply.headers;

	const hasWholeBody = request.method !== 'HEAD' && ![204, 206, 304].includes(status);
	const isDownload = reply.headers['content-disposition']?.startsWith('attachment');
	if (!hasWholeBody || isDownload || !TEXT.test(type)) {
		return pipeline(reply, response.writeHead(status, headers));
	}

	const bytes = await buffer(reply);
	const body = decoded(bytes, reply);
	if (!body) return void response.writeHead(status, headers).end(bytes);
	let text = moveAddresses(body.toString('latin1'), site, proxy);
	const isDocument = /^text\/html/i.test(type) && request.headers.accept?.includes('text/html');
	if (isDocument && !isLeftAlone(request.url ?? '', text)) {
		text = withErrorListener(withListenerInFrames(text, proxy), revision);
		if (isPageRequest(request)) text = withClient(text, revision);
		exchange.onDocument?.(text);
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
