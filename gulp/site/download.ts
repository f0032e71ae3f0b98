import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { codeOf, messageOf } from '../disk/diagnostic.ts';

const SECONDS_TO_ANSWER = 4;
const SECONDS_TO_STALL = 15;

/** A download that did not arrive whole. Its message is a few words that fit inside a sentence. */
export class DownloadError extends Error {
	status?: number;
}

/** Saves an address to a file. It gives up on a host that is silent, but never on one that is merely slow. */
export async function download(url: string, file: string, signal?: AbortSignal): Promise<void> {
	const silence = new AbortController();
	let timer: NodeJS.Timeout | undefined;
	const allow = (seconds: number): void => {
		clearTimeout(timer);
		timer = setTimeout(() => silence.abort(new Error(`no answer in ${seconds} seconds`)), seconds * 1000);
	};
	async function* keepingWatch(body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
		allow(SECONDS_TO_STALL);
		for await (const chunk of body) {
			allow(SECONDS_TO_STALL);
			yield chunk;
		}
	}

	try {
		allow(SECONDS_TO_ANSWER);
		const { ok, status, body } = await fetch(url, {
			signal: AbortSignal.any([silence.signal, ...(signal ? [signal] : [])]),
		});
		if (!ok || !body) throw Object.assign(new DownloadError(`HTTP ${status}`), { status });
		await pipeline(keepingWatch(body as unknown as AsyncIterable<Uint8Array>), createWriteStream(file));
	} catch (error) {
		signal?.throwIfAborted();
		if (error instanceof DownloadError) throw error;
		const cause = (error as Error).cause ?? error;
		throw new DownloadError(messageOf(cause) || codeOf(cause));
	} finally {
		clearTimeout(timer);
		silence.abort();
	}
}
