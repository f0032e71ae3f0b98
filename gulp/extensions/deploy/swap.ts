// Puts uploaded folders live, under a lock and WordPress's maintenance mode, and clears up after any deploy.
//
// All that a deploy has done can be read from the server, so `tidy` needs no memory:
//   wp-content/.themewright-lock/      owner.json, a `beat` that is touched all the time, and a list of folders that is
//                                      called `swapping` while they are moved and `swapped` after that
//   themes/.themewright-<random>/      new-<slug> before the swap, and old-<slug> after it. Likewise in plugins/.
import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as php from '../../api/php.ts';
import { UserError } from '../../api/tasks.ts';
import { asJson, readJson, removeAll, sha256 } from './folders.ts';
import type { Site } from './target.ts';

/** OPcache looks for changes every two seconds, unless the site says otherwise. */
export const OPCACHE_SECONDS = 2;

/** OPcache counts in whole seconds, and still trusts its copy during the last one, so it can be late by a second. */
export const waitForOpcache = (seconds = OPCACHE_SECONDS): Promise<void> => sleep((seconds + 1) * 1000 + 100);

const BEAT_MS = 5000;
/** A deploy that has not touched its lock for this long has died. */
const DEAD_SECONDS = 45;

export const lockOf = ({ content }: Site): string => `${content}/.themewright-lock`;

const STAGING = /^\.themewright-[\da-f]{16}$/;
const FOLDER = /^(themes|plugins)\/\w[\w.-]*$/;
const SIGNATURE = '<?php // Themewright is swapping files.';

/** The web may be able to read the lock. */
const thisMachine = (): string => sha256(hostname());

function isRunning(pid: number): boolean {
	try {
		return process.kill(pid, 0);
	} catch (error) {
		return (error as NodeJS.ErrnoException).code === 'EPERM';
	}
}

/** Touches the lock until the returned function is called. */
function keepAlive(site: Site): () => Promise<void> {
	let last = Promise.resolve();
	const beat = (): void =>
		void (last = site.server.write(`${lockOf(site)}/beat`, Buffer.alloc(0), 0o644).catch(() => undefined));
	beat();
	const timer = setInterval(beat, BEAT_MS).unref();
	return () => (clearInterval(timer), last);
}

/**
 * WordPress ends maintenance ten minutes after `$upgrading`, so it ends by itself soon after a deploy has died, unless a
 * folder may be missing: WordPress would then switch themes for good. A request with the pass gets through. The code is
 * the same each time, since OPcache may keep it.
 */
const maintenanceCode = (
	site: Site,
	wordpress: string,
): string => `${SIGNATURE} Delete this file to end maintenance mode.
$themewright = __DIR__ . ${php.quote(`/${path.posix.relative(wordpress, lockOf(site))}`)};
$upgrading   = is_file( "$themewright/swapping" ) ? time() : (int) @filemtime( "$themewright/beat" ) - 600 + ${DEAD_SECONDS};
$themewright .= '/pass-' . hash( 'sha256', strval( $_SERVER['HTTP_X_THEMEWRIGHT_DEPLOY'] ?? '' ) );
if ( is_file( $themewright ) ) {
	$upgrading = 0;
	header( 'X-Themewright-Opcache: ' . ( ini_get( 'opcache.enable' ) ? ( ini_get( 'opcache.validate_timestamps' ) ? (int) ini_get( 'opcache.revalidate_freq' ) : 'never' ) : 0 ) );
}
unset( $themewright );
`;

async function maintenanceFile({ server, wordpress }: Site): Promise<'none' | 'ours' | 'theirs'> {
	if (!wordpress || !(await server.stat(`${wordpress}/.maintenance`))) return 'none';
	return (await server.read(`${wordpress}/.maintenance`)).toString().startsWith(SIGNATURE) ? 'ours' : 'theirs';
}

export async function refuseOthersMaintenance(site: Site): Promise<void> {
	if ((await maintenanceFile(site)) !== 'theirs') return;
	throw new UserError({
		message: 'The site is in maintenance mode already, so WordPress may be updating something.',
		hint: `Try again in a moment. If an update has left it behind, delete ${site.wordpress}/.maintenance.`,
	});
}

/** Returns the pass that lets a request through. */
export async function startMaintenance(site: Site): Promise<string | undefined> {
	const { server, wordpress } = site;
	if (!wordpress) return undefined;
	await refuseOthersMaintenance(site);
	const [pass, file] = [randomBytes(16).toString('hex'), `${wordpress}/.maintenance`];
	await server.write(`${lockOf(site)}/pass-${sha256(pass)}`, Buffer.alloc(0));
	try {
		await server.write(`${file}-themewright`, Buffer.from(maintenanceCode(site, wordpress)), 0o644);
		await server.replace(`${file}-themewright`, file);
	} catch (error) {
		if (server.isClosed) throw error;
		const hint =
			'If this account cannot write there, set "maintenance": false for the site. A visitor may then see a mixed page.';
		throw new UserError({ message: `Maintenance mode could not be started. ${(error as Error).message}`, hint });
	}
	return pass;
}

/** The folder in themes/ or plugins/ that holds a deploy's files. It is beside them, since a move cannot leave its disk. */
async function stagingIn({ server, content }: Site, kind: string): Promise<string | undefined> {
	const entries = (await server.stat(`${content}/${kind}`, true)) ? await server.list(`${content}/${kind}`) : [];
	const found = entries.find((entry) => entry.kind === 'folder' && STAGING.test(entry.name));
	return found && `${content}/${kind}/${found.name}`;
}

/** Where a folder, such as `themes/heron`, is live, and where its versions wait. WordPress skips a hidden folder. */
export async function placesOf(site: Site, folder: string): Promise<Record<'live' | 'fresh' | 'old' | 'bad', string>> {
	const [kind = '', slug] = folder.split('/');
	let staging = await stagingIn(site, kind);
	if (!staging) {
		if (!(await site.server.stat(`${site.content}/${kind}`, true)))
			await site.server.makeFolder(`${site.content}/${kind}`, 0o755);
		staging = `${site.content}/${kind}/.themewright-${randomBytes(8).toString('hex')}`;
		// Only our account may enter. The first bit keeps the group that the site gives to new files.
		await site.server.makeFolder(staging, 0o2700);
	}
	return {
		live: `${site.content}/${folder}`,
		fresh: `${staging}/new-${slug}`,
		old: `${staging}/old-${slug}`,
		bad: `${staging}/bad-${slug}`,
	};
}

/** Sends the moves together, so that the server does them all even if the connection is cut. */
async function moveAll({ server }: Site, moves: [from: string, to: string][]): Promise<void> {
	const results = await Promise.allSettled(moves.map(([from, to]) => server.rename(from, to)));
	for (const result of results) if (result.status === 'rejected') throw result.reason;
}

export async function swap(site: Site, folders: string[]): Promise<void> {
	const moves: [string, string][] = [];
	for (const folder of folders) {
		const { live, fresh, old } = await placesOf(site, folder);
		if (await site.server.stat(live)) moves.push([live, old]);
		moves.push([fresh, live]);
	}
	await site.server.write(`${lockOf(site)}/swapping`, asJson(folders), 0o644);
	await moveAll(site, [...moves, [`${lockOf(site)}/swapping`, `${lockOf(site)}/swapped`]]);
}

/** Takes back a swap that is half done, and with `always` also a whole one. Says whether it moved anything. */
async function swapBack(site: Site, always: boolean): Promise<boolean> {
	const { server } = site;
	const [swapping, swapped] = [`${lockOf(site)}/swapping`, `${lockOf(site)}/swapped`];
	const marker = (await server.stat(swapping)) ? swapping : swapped;
	const listed = [await readJson(server, marker)].flat().filter((one) => typeof one === 'string' && FOLDER.test(one));
	const moves: [string, string][] = [];
	let isHalfDone = marker === swapping;
	for (const folder of listed as string[]) {
		const { live, fresh, old, bad } = await placesOf(site, folder);
		const [isLive, isWaiting, hasOld, isBack] = await Promise.all(
			[live, fresh, old, bad].map((one) => server.stat(one)),
		);
		isHalfDone ||= Boolean(isWaiting);
		if (isLive && !isWaiting && !isBack) moves.push([live, bad]);
		if (hasOld) moves.push([old, live]);
	}
	const movesBack = moves.length > 0 && (always || isHalfDone);
	if (movesBack) {
		if (marker === swapped) await server.rename(swapped, swapping);
		await moveAll(site, moves);
	}
	if (await server.stat(movesBack ? swapping : marker)) await server.removeFile(movesBack ? swapping : marker);
	return movesBack;
}

/** Leaves the site whole and open, with nothing of a deploy on it. Says whether it put the old folders back. */
async function tidy(
	site: Site,
	stopBeating: () => Promise<void>,
	{ undoes = false, opcache = OPCACHE_SECONDS },
): Promise<boolean> {
	const { server, wordpress } = site;
	try {
		const hasMovedBack = await swapBack(site, undoes);
		if ((await maintenanceFile(site)) === 'ours') {
			if (hasMovedBack) await waitForOpcache(opcache);
			await server.removeFile(`${wordpress}/.maintenance`);
		}
		if (wordpress && (await server.stat(`${wordpress}/.maintenance-themewright`)))
			await server.removeFile(`${wordpress}/.maintenance-themewright`);
		for (const kind of ['themes', 'plugins'])
			for (let staging; (staging = await stagingIn(site, kind));) await removeAll(server, staging);
		await stopBeating();
		await removeAll(server, lockOf(site));
		return hasMovedBack;
	} finally {
		await stopBeating();
	}
}

interface Owner {
	format: number;
	id: string;
	machine: string;
	pid: number;
}

const ownerOf = (site: Site): Promise<Partial<Owner> | undefined> =>
	readJson(site.server, `${lockOf(site)}/owner.json`) as Promise<Partial<Owner> | undefined>;

/** Clears up after a deploy that has died. It throws if that deploy may still be at work. */
async function takeOver(site: Site): Promise<boolean> {
	const { server, content } = site;
	const [lock, entries, owner] = [
		await server.stat(lockOf(site)),
		await server.list(lockOf(site)),
		await ownerOf(site),
	];
	const takers = entries.filter(({ name }) => name.startsWith('taken-')).length;
	const busy = new UserError({
		message: 'Another deploy to this site is under way.',
		hint: `Try again when it has ended. If it has died, the site is free ${DEAD_SECONDS} seconds later.`,
	});
	if (owner?.format && owner.format !== 1) throw busy;
	if (takers > 0 || owner?.machine !== thisMachine() || isRunning(Number(owner.pid))) {
		// Only the server's own clock can be compared with its files' times.
		const clock = `${content}/.themewright-clock-${randomBytes(4).toString('hex')}`;
		await server.write(clock, Buffer.alloc(0));
		const now = (await server.stat(clock))?.time ?? 0;
		await server.removeFile(clock);
		if (now - Math.max(lock?.time ?? 0, ...entries.map(({ time }) => time)) < DEAD_SECONDS) throw busy;
	}
	// Of two deploys that have come this far, one can make this folder.
	await server.makeFolder(`${lockOf(site)}/taken-${takers}`, 0o755).catch(() => Promise.reject(busy));
	return tidy(site, keepAlive(site), {});
}

export interface Lock {
	/** Throws if another deploy has taken the site over, as after this machine has slept. */
	confirm: () => Promise<void>;
	/** Ends the deploy, over this connection or a new one. Says whether it put the old folders back. */
	release: (on: Site, how: Parameters<typeof tidy>[2]) => Promise<boolean>;
}

/** `say` is told if an earlier deploy had to be cleared up. */
export async function takeLock(site: Site, say: (note: string) => void): Promise<Lock> {
	const { server } = site;
	const make = (): Promise<void> => server.makeFolder(lockOf(site), 0o755);
	await make().catch(async (error: unknown) => {
		if (!(await server.stat(lockOf(site)))) throw error;
		const hasMovedBack = await takeOver(site);
		say(
			`An earlier deploy was cut short. ${hasMovedBack ? 'Its swap has been taken back' : 'What it left has been cleared up'}.`,
		);
		await make();
	});
	const owner: Owner = { format: 1, id: randomBytes(8).toString('hex'), machine: thisMachine(), pid: process.pid };
	await server.write(`${lockOf(site)}/owner.json`, asJson(owner), 0o644).catch(async (error: unknown) => {
		await removeAll(server, lockOf(site));
		throw error;
	});
	const stopBeating = keepAlive(site);
	async function confirm(on = site): Promise<void> {
		if ((await ownerOf(on))?.id === owner.id && !(await on.server.stat(`${lockOf(on)}/taken-0`))) return;
		throw new UserError({ message: 'This deploy was silent for too long, and another one has taken the site over.' });
	}
	return {
		confirm,
		async release(on, how) {
			await stopBeating();
			await confirm(on);
			return tidy(on, keepAlive(on), how);
		},
	};
}
