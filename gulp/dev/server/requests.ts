import type { IncomingMessage } from 'node:http';
import { moveAddresses } from './addresses.ts';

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
