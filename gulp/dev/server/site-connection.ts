// How the dev server talks to the site behind it: the size of headers, and compressed replies.
import http, { type ClientRequest, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { buffer } from 'node:stream/consumers';
import zlib from 'node:zlib';
import { MAX_HEADER_BYTES } from '../../site/port.ts';

interface Agent {
	protocol: string;
	defaultPort: number;
	addRequest: (request: ClientRequest, ...rest: unknown[]) => void;
}

/**
 * http-proxy passes no `maxHeaderSize` on, and an agent is the only part that sees a request before it is sent. The real
 * agent stays hidden, since BrowserSync sends all its options to each page, and would overflow the stack on a socket.
 */
export function agentFor({ protocol }: URL): Agent {
	const agent = new (protocol === 'https:' ? https : http).Agent() as unknown as Agent;
	return {
		protocol,
		defaultPort: agent.defaultPort,
		addRequest: (request, ...rest) =>
			agent.addRequest(Object.assign(request, { maxHeaderSize: MAX_HEADER_BYTES }), ...rest),
	};
}

type Decoder = (bytes: Buffer) => Buffer;

const DECODERS: Record<string, Decoder | undefined> = {
	identity: (bytes) => bytes,
	gzip: zlib.gunzipSync,
	'x-gzip': zlib.gunzipSync,
	br: zlib.brotliDecompressSync,
	// Some servers leave out zlib's header, whose first byte ends in 8.
	deflate: (bytes) => (((bytes[0] ?? 0) & 15) === 8 ? zlib.inflateSync : zlib.inflateRawSync)(bytes),
	// Node has it from 22.15.
	zstd: (zlib as { zstdDecompressSync?: Decoder }).zstdDecompressSync,
};

/** A site may compress although it is asked not to. Gives nothing for a body that cannot be decoded. */
export function decoded(bytes: Buffer, { headers }: IncomingMessage): Buffer | undefined {
	if (bytes.length === 0) return bytes;
	const encodings = headers['content-encoding']?.toLowerCase().match(/[\w-]+/g) ?? [];
	try {
		return encodings.reduceRight<Buffer | undefined>((body, name) => body && DECODERS[name]?.(body), bytes);
	} catch {
		return undefined;
	}
}

const SECONDS_TO_ANSWER = 10;

/** The file that the site serves at a path, if it does. `authorization` is for a site that is behind a password. */
export function fileOnSite(site: URL, path: string, authorization?: string): Promise<Buffer | undefined> {
	return new Promise((resolve) => {
		const options = {
			path,
			agent: false,
			headers: authorization ? { authorization } : {},
			maxHeaderSize: MAX_HEADER_BYTES,
			rejectUnauthorized: false,
			signal: AbortSignal.timeout(SECONDS_TO_ANSWER * 1000),
		};
		const fail = (): void => resolve(undefined);
		const read = (reply: IncomingMessage): void =>
			void buffer(reply).then((bytes) => resolve(reply.statusCode === 200 ? decoded(bytes, reply) : undefined), fail);
		(site.protocol === 'https:' ? https : http).get(site.origin, options, read).on('error', fail);
	});
}
