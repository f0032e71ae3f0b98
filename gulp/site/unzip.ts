import { createWriteStream, existsSync, readdirSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { messageOf } from '../disk/diagnostic.ts';
import { DownloadError } from './download.ts';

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

/** Unpacks a zip inside `scratch`, and gives the folder that is `what` was wanted: its top, or one just below. */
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
