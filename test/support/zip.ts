import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { checkReleaseSettings } from '../../gulp/release/destination.ts';
import { publishRelease } from '../../gulp/release/zip.ts';

/** Reads a whole zip and checks every checksum. Paths in `files` are inside its top folder. */
export async function readZip(file: string) {
	const zip = await yauzl.openPromise(file);
	const entries = [];
	const files: Record<string, Buffer> = {};
	for await (const entry of zip.eachEntry()) {
		const { fileName: name, externalFileAttributes, compressionMethod } = entry;
		const time = entry.getLastModDate({ timezone: 'UTC', forceDosFormat: true });
		entries.push({ name, mode: (externalFileAttributes >>> 16) & 0o777, deflated: compressionMethod === 8, time });
		if (name.endsWith('/')) continue;
		const bytes = await buffer(await zip.openReadStreamPromise(entry));
		if (crc32(bytes) !== entry.crc32) throw new Error(`${name} is damaged in ${file}`);
		files[name.slice(name.indexOf('/') + 1)] = bytes;
	}
	return { entries, files, paths: Object.keys(files).sort(), text: (path: string) => files[path]?.toString() };
}

/** `bundle` without the build and the checks, for `project.work()`. */
export async function packageTheme(run) {
	await checkReleaseSettings(run);
	await publishRelease(run);
}

/** The bytes of every file in a project's folder, to compare before and after. */
export const snapshot = (project, folder = '.') =>
	Object.fromEntries(project.list(folder).map((file) => [file, project.bytes(`${folder}/${file}`).toString('latin1')]));
