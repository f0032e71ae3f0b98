// The format of a snapshot: a zip, or a folder, with snapshot.json, database/ and uploads/. See docs/reference/content.md.
import { randomUUID } from 'node:crypto';
import { cpSync, createReadStream, createWriteStream, mkdirSync, readdirSync, readFileSync, statfsSync } from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { codeOf, firstLineOf, UserError } from '../../disk/diagnostic.ts';
import { isCompressed, LIMITS } from '../../disk/limits.ts';
import { isFile, isFolder, relativePath } from '../../disk/paths.ts';
import { formatSize, printable } from '../../disk/terminal.ts';
import type { Progress } from '../../engine/progress.ts';
import { unzip } from '../download.ts';
import { runPhpFile } from '../run-php.ts';
import { databaseFolder, uploadsFolder } from '../site-files.ts';
import type { Site } from '../site.ts';

/** Raised when an older release could misread a snapshot. Every later release must open the earlier formats. */
const FORMAT = 1;

export const MANIFEST = 'snapshot.json';
export const manifestText = (): string => `${JSON.stringify({ themewright: 'snapshot', format: FORMAT })}\n`;

const DATABASE = 'database/wordpress.sqlite';
const MOST = { bytes: 20e9, files: 500_000 };

export const OTHER_KIND = {
	message: 'This is neither a snapshot nor a WordPress export.',
	hint: 'Make one with "snapshot --to FILE", or with Tools > Export in wp-admin. An SQL dump is for "wp db import".',
};

/** The site's server would run a program among its uploads, and serves no hidden file. */
export const isPlainUpload = (relative: string): boolean => !/(^|\/)\.|\.(ph(p\d?|tml|ar))[. ]*$/i.test(relative);

/** Copies the database of a running site, without its secrets. The caller removes the copy. */
export async function copyDatabase(site: Pick<Site, 'folder' | 'url'>): Promise<string> {
	const name = `copy-${randomUUID()}.sqlite`;
	await runPhpFile(site, 'copy-database.php', { input: name, installing: true });
	return path.join(site.folder, name);
}

/** Returns the number of uploads. */
export async function writeSnapshot(
	file: string,
	database: string,
	uploads: string,
	progress: Progress,
): Promise<number> {
	const { ZipFile } = await import('yazl');
	const names = (isFolder(uploads) ? readdirSync(uploads, { recursive: true, withFileTypes: true }) : [])
		.filter((entry) => entry.isFile())
		.map((entry) => relativePath(uploads, path.join(entry.parentPath, entry.name)))
		.filter(isPlainUpload)
		.sort();
	const zip = new ZipFile();
	const job = progress.start('uploads', names.length);
	const failed = new Promise((_, reject) => zip.once('error', reject));
	zip.addBuffer(Buffer.from(manifestText()), MANIFEST);
	zip.addFile(database, DATABASE);
	for (const name of names)
		zip.addReadStreamLazy(`uploads/${name}`, { compress: !isCompressed(name) }, (give) =>
			give(
				null,
				createReadStream(path.join(uploads, name))
					.once('end', job.step)
					.once('error', (error) => zip.emit('error', error)),
			),
		);
	zip.end();
	await Promise.race([failed, pipeline(zip.outputStream, createWriteStream(file))]).finally(job.end);
	return names.length;
}

function checkManifest(file: string, json: string | undefined): void {
	const { themewright, format } = (JSON.parse(json ?? '{}') ?? {}) as Record<string, unknown>;
	if (themewright !== 'snapshot' || typeof format !== 'number') throw new UserError({ file, ...OTHER_KIND });
	if (format <= FORMAT) return;
	throw new UserError({
		file,
		message: `A later Themewright made this snapshot (format ${format}; this release opens format ${FORMAT}).`,
		hint: 'Upgrade Themewright.',
	});
}

export const damaged = (file: string, reason: string): UserError =>
	new UserError({
		file,
		message: `This snapshot is damaged: ${printable(reason)}.`,
		hint: 'Copy it again, or make a new one.',
	});

/** Judges a zip by its list of entries, and returns how many it has. yauzl holds each entry to its stated size. */
async function inspect(file: string, site: string): Promise<number> {
	const { default: yauzl } = await import('yauzl');
	const zip = await yauzl.openPromise(file);
	const { bavail, bsize } = statfsSync(site);
	let [bytes, largest, hasDatabase] = [0, 0, false];
	let manifest: string | undefined;
	for await (const entry of zip.eachEntry()) {
		bytes += entry.uncompressedSize;
		largest = Math.max(largest, entry.uncompressedSize);
		hasDatabase ||= entry.fileName === DATABASE;
		if (entry.fileName === MANIFEST && entry.uncompressedSize < 1e6)
			manifest = await text(await zip.openReadStreamPromise(entry));
	}
	checkManifest(file, manifest);
	const excess = [
		zip.entryCount > MOST.files && `it has over ${MOST.files.toLocaleString('en')} files`,
		largest > LIMITS.fileBytes && `it holds a file of ${formatSize(largest)}, and the limit is 2 GB`,
		bytes > MOST.bytes && `it unpacks to ${formatSize(bytes)}, and the limit is 20 GB`,
		bytes > bavail * bsize && `it unpacks to ${formatSize(bytes)}, and the disk has ${formatSize(bavail * bsize)} free`,
	].find(Boolean);
	if (excess) throw new UserError({ file, message: `This snapshot is too large: ${excess}.` });
	if (!hasDatabase) throw damaged(file, 'it has no database');
	return zip.entryCount;
}

/** Unpacks a snapshot into a site that has no database and no uploads. */
export async function unpackSnapshot(file: string, site: string, progress: Progress): Promise<void> {
	try {
		if (isFolder(file)) {
			const [manifest, uploads] = [path.join(file, MANIFEST), path.join(file, 'uploads')];
			checkManifest(file, isFile(manifest) ? readFileSync(manifest, 'utf8') : undefined);
			cpSync(path.join(file, 'database'), databaseFolder(site), { recursive: true });
			const filter = (one: string): boolean => isPlainUpload(relativePath(uploads, one));
			if (isFolder(uploads)) cpSync(uploads, uploadsFolder(site), { recursive: true, filter });
			return;
		}
		const job = progress.start('unpacking', await inspect(file, site));
		mkdirSync(uploadsFolder(site), { recursive: true });
		await unzip(file, site, (name) => {
			job.step();
			if (name.startsWith('uploads/') && isPlainUpload(name)) return path.join(uploadsFolder(site), name.slice(8));
			return name === DATABASE ? path.join(site, name) : undefined;
		}).finally(job.end);
	} catch (error) {
		if (error instanceof UserError || /^(ENOSPC|EDQUOT|EACCES|EPERM)$/.test(codeOf(error) ?? '')) throw error;
		const reason = firstLineOf(error).split('. ')[0] ?? '';
		const [, outside] = /^(?:invalid relative|absolute) path: (.*)/.exec(reason) ?? [];
		if (!outside) throw damaged(file, reason);
		throw new UserError({ file, message: `This zip has an entry that leads out of its folder: ${printable(outside)}` });
	}
}
