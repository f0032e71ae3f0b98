import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';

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
