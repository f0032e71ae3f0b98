// Downloads and unpacks the zips of WordPress and of plugins.
import { createWriteStream, existsSync, readdirSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as wait } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { codeOf, messageOf } from '../disk/diagnostic.ts';
import { printable } from '../disk/terminal.ts';
import { dispatcherFor } from './proxy.ts';
import type { Installer } from './user-cache.ts';

/** In seconds: the longest silence of a host, the pause before each new try, and the longest `Retry-After` to obey. */
const PATIENCE = { silence: 15, pauses: [0.25, 1], retryAfter: 60 };

/** A connection that was made and then lost. A host that cannot be reached at all is not worth a wait at each start. */
const LOST = /^(ECONNRESET|ECONNABORTED|EPIPE|UND_ERR_(SOCKET|PRX_CONN|RES_CONTENT_LENGTH_MISMATCH)|HPE_|Z_)/;

const DISK_FULL = /^(ENOSPC|EDQUOT)$/;

/** A download that did not arrive whole. Its message is a few words that fit inside a sentence. */
export class DownloadError extends Error {
	status?: number;
	/** Whether another try may go better. */
	isTransient?: boolean;
	/** The seconds that the host asked us to wait. */
	retryAfter?: number;
}

const failure = (message: string, facts: Partial<DownloadError>): DownloadError =>
	Object.assign(new DownloadError(message), facts);

function refusal(status: number, header: string | null): DownloadError {
	const seconds = /^\d+$/.test(header ?? '') ? Number(header) : (Date.parse(header ?? '') - Date.now()) / 1000;
	const isTransient = status === 408 || status === 429 || status >= 500;
	return failure(`HTTP ${status}`, { status, isTransient, retryAfter: seconds > 0 ? Math.ceil(seconds) : undefined });
}

/** fetch() says only "fetch failed", and keeps the reason in a chain of causes. */
const rootCause = (error: unknown): unknown => (error instanceof Error && error.cause ? rootCause(error.cause) : error);

/** One try. It gives up on a host that is silent, but never on one that is merely slow. */
async function save(url: string, file: string, { env, signal }: Installer, seconds: number): Promise<void> {
	const [{ fetch }, dispatcher] = await Promise.all([import('undici'), dispatcherFor(url, env)]);
	// undici's own timeouts leave out the wait for a proxy's tunnel.
	const silence = new AbortController();
	const timer = setTimeout(() => silence.abort(), seconds * 1000);
	async function* keepingWatch(body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
		timer.refresh();
		for await (const chunk of body) {
			timer.refresh();
			yield chunk;
		}
	}

	try {
		const { ok, status, headers, body } = await fetch(url, {
			dispatcher,
			signal: AbortSignal.any([silence.signal, ...(signal ? [signal] : [])]),
		});
		if (!ok || !body) throw refusal(status, headers.get('retry-after'));
		await pipeline(keepingWatch(body), createWriteStream(file));
	} catch (error) {
		signal?.throwIfAborted();
		if (error instanceof DownloadError) throw error;
		if (silence.signal.aborted) throw failure(`no answer in ${seconds} seconds`, { isTransient: true });
		const cause = rootCause(error);
		const code = codeOf(cause) ?? '';
		throw failure(messageOf(cause) || code, { isTransient: LOST.test(code) });
	} finally {
		clearTimeout(timer);
		silence.abort();
		await dispatcher.destroy();
	}
}

/**
 * Saves an address to a file, and returns what `check` makes of the file. A fault that may pass, in the download or in
 * `check`, starts both again.
 */
export async function download<Result>(
	url: string,
	file: string,
	installer: Installer,
	check: (file: string) => Promise<Result>,
	patience = PATIENCE,
): Promise<Result> {
	const { onProgress, signal } = installer;
	onProgress?.(`Downloading ${url} (once for all your projects)`);
	for (let tries = 0; ; tries++) {
		try {
			await save(url, file, installer, patience.silence);
			return await check(file);
		} catch (error) {
			const pause = patience.pauses[tries];
			if (!(error instanceof DownloadError) || !error.isTransient || pause === undefined) throw error;
			const seconds = error.retryAfter ?? pause;
			if (seconds > patience.retryAfter)
				throw failure(`${error.message}, with a wait of ${seconds} seconds`, { status: error.status });
			onProgress?.(
				`The download failed (${error.message}). Trying again${seconds > 1 ? ` in ${seconds} seconds` : ''}`,
			);
			await wait(seconds * 1000, undefined, { signal }).catch(() => signal?.throwIfAborted());
		}
	}
}

/** yauzl leaves the checksum to its caller. */
const checking = (entry: { fileName: string; crc32: number }) =>
	async function* (chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
		let sum = 0;
		for await (const chunk of chunks) {
			sum = crc32(chunk, sum);
			yield chunk;
		}
		if (sum !== entry.crc32) throw new Error(`the checksum of ${printable(entry.fileName)} is wrong`);
	};

/**
 * Writes a zip's files into a folder. yauzl refuses names that lead out of it, and links become plain files.
 * `placeOf` can send an entry elsewhere, or leave it out.
 */
export async function unzip(
	file: string,
	folder: string,
	placeOf = (name: string): string | undefined => path.join(folder, name),
): Promise<void> {
	const { default: yauzl } = await import('yauzl');
	const zip = await yauzl.openPromise(file);
	for await (const entry of zip.eachEntry()) {
		const target = placeOf(entry.fileName);
		if (!target || entry.fileName.endsWith('/')) continue;
		await mkdir(path.dirname(target), { recursive: true });
		await pipeline(await zip.openReadStreamPromise(entry), checking(entry), createWriteStream(target));
	}
}

/** Unpacks a zip inside `scratch`, and returns the folder that passes `isIt`: the top one, or one just below it. */
export async function unpackFolder(
	zip: string,
	scratch: string,
	what: string,
	isIt: (folder: string) => boolean,
): Promise<string> {
	const folder = path.join(scratch, 'unpacked');
	await rm(folder, { recursive: true, force: true });
	await unzip(zip, folder).catch((error) => {
		if (DISK_FULL.test(codeOf(error) ?? '')) throw new DownloadError('the disk is full');
		throw failure(`not a whole zip: ${messageOf(error).split('. ')[0]}`, { isTransient: true });
	});
	const inside = existsSync(folder) ? readdirSync(folder).map((name) => path.join(folder, name)) : [];
	const found = [folder, ...inside].find(isIt);
	if (!found) throw new DownloadError(`the zip holds no ${what}`);
	return found;
}
