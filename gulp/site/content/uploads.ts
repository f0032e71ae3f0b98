// An export names its uploads by their addresses. This lists them, and fetches them.
import { randomUUID } from 'node:crypto';
import { closeSync, copyFileSync, mkdirSync, openSync, readSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { unescape } from 'node:querystring';
import { UserError } from '../../disk/diagnostic.ts';
import { isFile } from '../../disk/paths.ts';
import { counted, printable } from '../../disk/terminal.ts';
import type { Progress } from '../../engine/progress.ts';
import { download, DownloadError } from '../download.ts';
import type { Installer } from '../user-cache.ts';
import { childrenOf, type Element, textIn } from './export-file.ts';
import { isPlainUpload } from './snapshot-file.ts';

interface Upload {
	/** From the folder of uploads. */
	name: string;
	url: string;
	/** The names of a picture's other sizes, which lie beside it. */
	sizes: string[];
}

const UPLOADS = '/wp-content/uploads/';

const leadsOut = (name: string): boolean => /(^|\/)\.\.(\/|$)|^\/|[\\:\0]/.test(name);
const withoutScheme = (url: string): string => url.replace(/^https?:/i, '');

export class UploadList {
	readonly #file: string;
	readonly #attachments = new Map<string, Upload>();
	/** The addresses that stand for the folder of uploads. */
	readonly #bases = new Set<string>();
	readonly #mentioned = new Set<string>();

	constructor(file: string) {
		this.#file = file;
	}

	/** Returns its name in the folder of uploads. */
	addAttachment(item: Element): string {
		const meta = (key: string): string =>
			childrenOf(item, 'wp:postmeta').flatMap((one) =>
				textIn(one, 'wp:meta_key').trim() === key ? textIn(one, 'wp:meta_value').trim() : [],
			)[0] ?? '';
		const url = (textIn(item, 'wp:attachment_url') || textIn(item, 'guid')).trim().replace(/[?#].*/s, '');
		// Old sites, and some hosts, store a whole path or none.
		const stored = meta('_wp_attached_file').replace(/^(\/|\w+:).*/s, '');
		const name = stored || unescape(/(\d{4}\/\d\d\/)?[^/]*$/.exec(url)?.[0] ?? '');
		const sizes = [...meta('_wp_attachment_metadata').matchAll(/"(?:file|original_image)";s:\d+:"([^"/]+)";/g)]
			.map(([, size = '']) => size)
			.filter((size) => size !== path.posix.basename(name));
		const outside = [name, ...sizes].find(leadsOut);
		if (outside !== undefined) {
			const message = `This export has an attachment that leads out of the folder of uploads: ${printable(outside)}`;
			throw new UserError({ file: this.#file, line: item.line, frame: '', message });
		}
		this.#attachments.set(name, { name, url, sizes: [...new Set(sizes)] });
		if (name && unescape(url).endsWith(`/${name}`))
			this.#bases.add(`${url.split('/').slice(0, -name.split('/').length).join('/')}/`);
		return name;
	}

	/** Fonts are no attachments, and an export of some posts may lack their pictures. */
	addMentioned(text: string): void {
		for (const [url] of text.replaceAll('\\/', '/').matchAll(/https?:\/\/[^\s"'<>()\\?#&,]+\.\w{2,5}\b/g))
			// A copy, since a part of a string keeps all of it in memory.
			this.#mentioned.add(Buffer.from(url).toString());
	}

	/** The longest first. One that is the site's own address would take in its pages too. */
	bases(home: string): string[] {
		const all = [...this.#bases, ...(home ? [home + UPLOADS] : [])].filter((base) => /^https?:\/\/./i.test(base));
		const bases = all.map(withoutScheme).filter((base) => !withoutScheme(`${home}/`).startsWith(base));
		return [...new Set(bases)].sort((a, b) => b.length - a.length);
	}

	all(home: string): Upload[] {
		const uploads = new Map(this.#attachments);
		const sizes = new Set([...uploads.values()].flatMap(({ name, sizes }) => sizes.map((size) => beside(name, size))));
		const bases = this.bases(home);
		for (const url of this.#mentioned) {
			const base = bases.find((one) => withoutScheme(url).startsWith(one));
			const name = base && unescape(withoutScheme(url).slice(base.length));
			if (name && !leadsOut(name) && !uploads.has(name) && !sizes.has(name))
				uploads.set(name, { name, url, sizes: [] });
		}
		return [...uploads.values()];
	}
}

const beside = (file: string, name: string): string => file.replace(/[^/]*$/, () => name);

/** A site behind a login, or a parked domain, answers every address with a page. */
function isWebPage(file: string): boolean {
	const [start, handle] = [Buffer.alloc(200), openSync(file, 'r')];
	readSync(handle, start);
	closeSync(handle);
	return /^\s*<(!doctype html|html)/i.test(start.toString('latin1'));
}

interface Fetching extends Installer {
	progress: Progress;
	/** Folders on this machine that may have the files already. */
	nearby: string[];
}

/** Puts the uploads that a folder lacks into it. Returns one sentence on those that could not be had, if there are any. */
export async function fetchUploads(
	uploads: Upload[],
	folder: string,
	{ env, signal, progress, nearby }: Fetching,
): Promise<string | undefined> {
	/** A host that gives no answer is not asked for each of a thousand files. */
	const silent = new Map<string, DownloadError>();
	const failures = new Map<string, string[]>();

	async function fetchOne(name: string, url: string): Promise<void> {
		if (!name || !isPlainUpload(name)) throw new DownloadError('a program or a hidden file');
		const target = path.join(folder, name);
		if (isFile(target)) return;
		mkdirSync(path.dirname(target), { recursive: true });
		const unfinished = path.join(path.dirname(target), `.${randomUUID()}`);
		const local = nearby.map((one) => path.join(one, name)).find(isFile);
		const host = /^https?:/i.test(url) && URL.canParse(url) ? new URL(url).host : undefined;
		try {
			if (local) copyFileSync(local, unfinished);
			else if (!host) throw new DownloadError('no address');
			else if (silent.has(host)) throw silent.get(host) as DownloadError;
			else
				await download(url, unfinished, { env, signal }, () => Promise.resolve()).catch((error: unknown) => {
					if (error instanceof DownloadError && !error.status) silent.set(host, error);
					throw error;
				});
			if (!local && !/\.html?$/i.test(name) && isWebPage(unfinished))
				throw new DownloadError('a web page in its place');
			renameSync(unfinished, target);
		} finally {
			rmSync(unfinished, { force: true });
		}
	}

	const failureOf = (name: string, url: string): Promise<DownloadError | void> =>
		fetchOne(name, url).catch((error: unknown) =>
			error instanceof DownloadError ? error : Promise.reject(error as Error),
		);

	const job = progress.start('attachments', uploads.length);
	async function fetchWithSizes({ name, url, sizes }: Upload): Promise<void> {
		const failure = await failureOf(name, url);
		if (failure) {
			const reason = failure.message.replace(/^getaddrinfo \w+ /, 'cannot reach ');
			failures.set(reason, [...(failures.get(reason) ?? []), name]);
		}
		for (const size of failure ? [] : sizes.filter(isPlainUpload))
			if (await failureOf(beside(name, size), beside(url, encodeURIComponent(size))))
				copyFileSync(path.join(folder, name), path.join(folder, beside(name, size)));
		job.step();
	}
	const { default: pMap } = await import('p-map');
	await pMap(uploads, fetchWithSizes, { concurrency: 4 }).finally(job.end);

	const count = [...failures.values()].flat().length;
	const reasons = [...failures].map(
		([reason, names]) => `${names.sort()[0]}${names.length > 1 ? ` and ${names.length - 1} more` : ''} (${reason})`,
	);
	const listed = `${reasons.slice(0, 5).join('; ')}${reasons.length > 5 ? '; and others' : ''}`;
	return count
		? printable(`${count} of ${counted(uploads.length, 'attachment')} could not be had: ${listed}.`)
		: undefined;
}
