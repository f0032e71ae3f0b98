// Downloads and unpacks the zips of WordPress and of plugins.
import { createWriteStream, existsSync, readdirSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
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

/** Writes a zip's files into a folder. yauzl refuses names that lead out of it, and links become plain files. */
export async function unzip(file: string, folder: string): Promise<void> {
	const { default: yauzl } = await import('yauzl');
	const zip = await yauzl.openPromise(file);
	for await (const entry of zip.eachEntry()) {
		if (entry.fileName.endsWith('/')) continue;
		const target = path.join(folder, entry.fileName);
		await mkdir(path.dirname(target), { recursive: true });
		await pipeline(await zip.openReadStreamPromise(entry), createWriteStream(target));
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
	await unzip(zip, folder).catch((error) => {
		throw new DownloadError(`not a whole zip: ${messageOf(error).split('.')[0]}`);
	});
	const inside = existsSync(folder) ? readdirSync(folder).map((name) => path.join(folder, name)) : [];
	const found = [folder, ...inside].find(isIt);
	if (!found) throw new DownloadError(`the zip holds no ${what}`);
	return found;
}
