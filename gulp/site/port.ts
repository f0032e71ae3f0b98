import { type AddressInfo, createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** The port if nothing listens on it, else undefined. Port 0 asks the system for any free one. */
export function freePort(port: number): Promise<number | undefined> {
	return new Promise((resolve) => {
		const server = createServer().once('error', () => resolve(undefined));
		server.listen(port, LOOPBACK, () => {
			const taken = (server.address() as AddressInfo).port;
			server.close(() => resolve(taken));
		});
	});
}

/** More than a browser takes. Node's own 16 KB is too little for a site with many cookies, preloads or debugging headers. */
export const MAX_HEADER_BYTES = 1024 * 1024;
