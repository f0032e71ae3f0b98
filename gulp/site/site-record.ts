// What a site remembers between runs: site.json, and whether its database was fully installed.
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../disk/diagnostic.ts';
import { renamePatiently } from '../disk/write.ts';
import { freePort, LOOPBACK } from './port.ts';
import { reachDirectly } from './proxy.ts';
import { databaseFolder } from './site-files.ts';

/** Raised when a site's layout changes so that an older release could harm it. See docs/reference/embedded-wordpress.md. */
const FORMAT = 1;

/** site.json: what must stay the same from one run of a site to the next. */
export interface SiteRecord {
	format: number;
	password: string;
	/** Signs login cookies. */
	secret: string;
	/** Kept while it is free, because WordPress stores its address in posts. */
	port?: number;
	/** The process that runs the site, or that did until it was killed. */
	pid?: number;
	/** The address that the user opens, while `dev` runs the site. */
	seenAt?: string;
	/** Which copies of WordPress and of its SQLite driver the site holds. */
	core?: string;
	sqlite?: string;
}

const recordFile = (folder: string): string => path.join(folder, 'site.json');

function parse(text: string): Partial<SiteRecord> {
	try {
		return (JSON.parse(text) as Partial<SiteRecord> | null) ?? {};
	} catch {
		return {};
	}
}

/** The record of the site in a folder, or that of a new site. */
export function readRecord(folder: string): SiteRecord {
	const file = recordFile(folder);
	if (!existsSync(file)) {
		return { format: FORMAT, password: randomBytes(12).toString('hex'), secret: randomBytes(32).toString('hex') };
	}

	const { format, password, secret, ...rest } = parse(readFileSync(file, 'utf8'));
	if (typeof format === 'number' && format > FORMAT) {
		throw new UserError({
			file,
			message: `A later Themewright made this site (format ${format}; this release opens format ${FORMAT}).`,
			hint: "Upgrade Themewright, or move the site's folder away to start a new site.",
		});
	}
	if (format !== FORMAT || typeof password !== 'string' || typeof secret !== 'string') {
		throw new UserError({
			file,
			message: "The embedded site's record is damaged.",
			hint: 'Delete this one file. The site keeps its content and gets a new password.',
		});
	}
	return { format, password, secret, ...rest };
}

export function writeRecord(folder: string, record: SiteRecord): void {
	const file = recordFile(folder);
	writeFileSync(`${file}.tmp`, `${JSON.stringify(record, null, '\t')}\n`, { mode: 0o600 });
	renamePatiently(`${file}.tmp`, file);
}

export function isRunning(pid: number): boolean {
	try {
		return process.kill(pid, 0);
	} catch {
		return false;
	}
}

/**
 * The site's address, if it is running. It tests both the process and the port, since either may be reused after a
 * crash.
 */
export async function runningAt(folder: string): Promise<string | undefined> {
	const { port, pid } = readRecord(folder);
	if (!port || !pid || !isRunning(pid) || (await freePort(port))) return undefined;
	reachDirectly(port);
	return `http://${LOOPBACK}:${port}`;
}

/** For `dev`, whose proxy gives the running site another address. */
export const recordSeenAt = (folder: string, seenAt: string): void =>
	writeRecord(folder, { ...readRecord(folder), seenAt });

/** WordPress treats a database as installed long before it is complete, so this file exists until the install ends. */
const markerFile = (site: string): string => path.join(databaseFolder(site), 'unfinished');

/** Removes a database whose installation failed or was killed. Nobody has been able to put anything in it. */
export function dropUnfinishedDatabase(site: string): void {
	if (!existsSync(markerFile(site))) return;
	// The marker is deleted last, in case this run is killed too.
	const files = readdirSync(databaseFolder(site)).map((name) => path.join(databaseFolder(site), name));
	for (const file of [...files.filter((one) => one !== markerFile(site)), markerFile(site)])
		rmSync(file, { recursive: true, force: true, maxRetries: 5 });
}

/** Makes the database's folder, and marks it if WordPress is still to be installed there. */
export function prepareDatabase(site: string): void {
	mkdirSync(databaseFolder(site), { recursive: true });
	if (readdirSync(databaseFolder(site)).length === 0) writeFileSync(markerFile(site), '');
}

export const finishDatabase = (site: string): void => rmSync(markerFile(site), { force: true, maxRetries: 5 });
