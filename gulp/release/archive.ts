// gulp-zip compresses all of an archive or none of it, and gives folders the mode 0775. So it writes the files in
// two parts, one deflated and one stored, and their two directories are joined into one with the modes corrected.
// That relies on how yazl, which writes its bytes, ends a zip: with no comment and no 64-bit records. So both are pinned.
import {
	appendFileSync,
	createReadStream,
	createWriteStream,
	readFileSync,
	type Stats,
	statSync,
	truncateSync,
} from 'node:fs';
import path from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { deflateRaw } from 'node:zlib';
import type Vinyl from 'vinyl';
import { UserError } from '../disk/diagnostic.ts';
import { isCompressed } from '../disk/limits.ts';
import type { Environment } from '../disk/terminal.ts';

const DEFAULT = Date.UTC(2000, 0, 1);
/** The years that files are spread over. They are past everywhere: OPcache does not cache a file from the future. */
const SPAN = Date.UTC(2020, 0, 1) - DEFAULT;
/** A zip counts in steps of two seconds. */
const STEP = 2000;
/** A day inside what a zip can hold, because yazl clamps to those bounds in local time. */
const [EARLIEST, LATEST] = [Date.UTC(1980, 0, 2), Date.UTC(2107, 11, 30)];

/**
 * yazl writes both a date's instant and its local fields, so no ordinary date gives the same bytes in two time zones.
 * This one answers in UTC, which relies on the getters that the pinned yazl calls.
 */
function inUtc(instant: number): Date {
	const time = new Date(instant);
	return Object.assign(time, {
		getFullYear: () => time.getUTCFullYear(),
		getMonth: () => time.getUTCMonth(),
		getDate: () => time.getUTCDate(),
		getHours: () => time.getUTCHours(),
		getMinutes: () => time.getUTCMinutes(),
		getSeconds: () => time.getUTCSeconds(),
	});
}

/**
 * The time of a folder, or of the file with this hash. OPcache and `filemtime()` versions need it to differ when the
 * bytes do, not to grow, so it follows from the bytes alone and needs no clock, no git and no earlier release.
 */
export function zipTime({ SOURCE_DATE_EPOCH: epoch }: Environment, hash?: string): Date {
	if (epoch && !/^\d+$/.test(epoch.trim())) {
		throw new UserError({ message: `SOURCE_DATE_EPOCH must be a number of seconds, but is "${epoch}".` });
	}
	if (epoch) return inUtc(Math.min(Math.max(Number(epoch) * 1000, EARLIEST), LATEST));
	return inUtc(DEFAULT + (hash ? (parseInt(hash.slice(0, 12), 16) % (SPAN / STEP)) * STEP : 0));
}

export interface ArchiveEntry {
	/** With forward slashes. */
	name: string;
	/** A folder has none. */
	file?: string;
	size: number;
	/** Where it is not the time of the archive. */
	time?: Date;
}

/** The lengths of the zip format's records, and the offsets of the fields that are used here. */
const END = { length: 22, count: 8, total: 10, size: 12, offset: 16, comment: 20 };
const RECORD = { length: 46, name: 28, extra: 30, comment: 32, size: 24, mode: 40, offset: 42 };

const [FILE_MODE, FOLDER_MODE] = [0o100644, 0o40755];

/** yazl holds every buffer until its turn, so only this much is read ahead, and the rest is streamed. */
const READ_AHEAD_BYTES = 24 * 1024 * 1024;

async function* lazily(file: string): AsyncGenerator<Buffer> {
	yield* createReadStream(file, { highWaterMark: 256 * 1024 });
}

/** yazl starts to deflate each buffer at once, at 256 kB apiece. A job behind them in zlib's queue waits for a batch. */
async function* inBatches(files: Vinyl[]): AsyncGenerator<Vinyl> {
	for (const [index, file] of files.entries()) {
		if (index % 32 === 31) await promisify(deflateRaw)('');
		yield file;
	}
}

/** Appends a whole zip of these entries to a file. */
async function appendZip(
	target: string,
	entries: ArchiveEntry[],
	compress: boolean,
	modifiedTime: Date,
): Promise<void> {
	const [{ default: gulpZip }, { default: File }] = await Promise.all([import('gulp-zip'), import('vinyl')]);
	const output = createWriteStream(target, { flags: 'a' });
	const base = path.dirname(target);
	let ahead = 0;
	const toVinyl = ({ name, file, size, time = modifiedTime }: ArchiveEntry): Vinyl => {
		const stat = { mode: FILE_MODE, mtime: time, isDirectory: () => !file } as Stats;
		const fits = ahead + size <= READ_AHEAD_BYTES;
		if (fits) ahead += size;
		// yazl does not listen for a stream's errors, and would wait for ever.
		const stream = (from: string): Readable =>
			Readable.from(lazily(from), { objectMode: false }).on('error', (error) => output.destroy(error));
		const contents = file ? (fits ? readFileSync(file) : stream(file)) : null;
		return new File({ cwd: base, base, path: path.join(base, name), stat, contents });
	};
	const zipper = gulpZip('part.zip', { compress, buffer: false });
	await pipeline(inBatches(entries.map(toVinyl)), zipper, async (archives: AsyncIterable<Vinyl>) => {
		for await (const { contents } of archives) await pipeline(contents as Readable, output);
	});
}

/** The directory of the zip that starts at an offset of a file: where it lies, its records and its end. */
async function readDirectory(
	file: string,
	start: number,
	commentLength = 0,
): Promise<{ offset: number; records: Buffer[]; end: Buffer }> {
	const tail = END.length + commentLength;
	const end = await buffer(createReadStream(file, { start: statSync(file).size - tail }));
	const offset = start + end.readUInt32LE(END.offset);
	let rest = (await buffer(createReadStream(file, { start: offset }))).subarray(0, -tail);
	const records: Buffer[] = [];
	while (rest.length > 0) {
		const length = [RECORD.name, RECORD.extra, RECORD.comment].reduce(
			(sum, at) => sum + rest.readUInt16LE(at),
			RECORD.length,
		);
		records.push(rest.subarray(0, length));
		rest = rest.subarray(length);
	}
	return { offset, records, end };
}

/** Cuts that directory off, and returns it mended for its place in the joined zip. */
async function takeDirectory(file: string, start: number): Promise<{ records: Buffer[]; end: Buffer }> {
	const { offset, records, end } = await readDirectory(file, start);
	truncateSync(file, offset);
	for (const record of records) {
		record.writeUInt32LE(start + record.readUInt32LE(RECORD.offset), RECORD.offset);
		if (record.readUInt16LE(RECORD.mode) !== FILE_MODE) record.writeUInt16LE(FOLDER_MODE, RECORD.mode);
	}
	return { records, end };
}

/** The files in a zip of ours, by their paths inside its top folder. */
export async function listArchive(file: string, commentLength: number): Promise<{ path: string; size: number }[]> {
	return (await readDirectory(file, 0, commentLength)).records.flatMap((record) => {
		const name = record.toString('utf8', RECORD.length, RECORD.length + record.readUInt16LE(RECORD.name));
		return name.endsWith('/')
			? []
			: { path: name.slice(name.indexOf('/') + 1), size: record.readUInt32LE(RECORD.size) };
	});
}

/** Writes a zip of under 4 GB and 65,535 entries to a new file, up to the comment that the caller then appends. */
export async function writeArchive(
	file: string,
	entries: ArchiveEntry[],
	time: Date,
	commentLength: number,
): Promise<void> {
	const records: Buffer[] = [];
	let end: Buffer = Buffer.alloc(END.length);
	let length = 0;
	for (const compress of [true, false]) {
		const part = entries.filter(({ name }) => isCompressed(name) !== compress);
		if (part.length === 0) continue;
		await appendZip(file, part, compress, time);
		const directory = await takeDirectory(file, length);
		records.push(...directory.records);
		({ end } = directory);
		length = statSync(file).size;
	}
	const directory = Buffer.concat(records);
	end.writeUInt16LE(records.length, END.count);
	end.writeUInt16LE(records.length, END.total);
	end.writeUInt32LE(directory.length, END.size);
	end.writeUInt32LE(length, END.offset);
	end.writeUInt16LE(commentLength, END.comment);
	appendFileSync(file, Buffer.concat([directory, end]));
}
