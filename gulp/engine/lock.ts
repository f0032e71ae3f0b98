import { mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../disk/diagnostic.ts';
import { statOf } from '../disk/paths.ts';

/** A holder touches its lock all the time. One this old is abandoned, whoever has its process number now. */
const ABANDONED_MS = 60_000;
const MOMENT_MS = 2000;

const ageOf = (file: string): number => Date.now() - (statOf(file)?.mtimeMs ?? Date.now());

/** Whether an action succeeded, where failing with this code is an answer and not an error. */
function succeeds(action: () => unknown, ...expected: string[]): boolean {
	try {
		action();
		return true;
	} catch (error) {
		if (expected.includes(codeOf(error) ?? '')) return false;
		throw error;
	}
}

function isAbandoned(file: string): boolean {
	let holder = '';
	if (!succeeds(() => (holder = readFileSync(file, 'utf8')), 'ENOENT')) return false;
	const [, pid, host] = /^([1-9]\d{0,8}) (.*)$/.exec(holder) ?? [];
	if (ageOf(file) > (pid ? ABANDONED_MS : MOMENT_MS)) return true;
	return host === hostname() && !succeeds(() => process.kill(Number(pid), 0), 'ESRCH', 'EPERM');
}

/** Removes a dead run's lock, behind a second lock so that two waiting runs cannot both take it over. */
function clearAbandoned(file: string): boolean {
	const guard = `${file}-takeover`;
	if (ageOf(guard) > MOMENT_MS) rmSync(guard, { recursive: true, force: true });
	if (!isAbandoned(file) || !succeeds(() => mkdirSync(guard), 'EEXIST')) return false;
	if (isAbandoned(file)) rmSync(file, { force: true });
	rmSync(guard, { recursive: true, force: true });
	return true;
}

/** Waits until no other run works on the project, and returns the function that lets the next one in. */
export async function acquireLock(state: string, onWait: () => void): Promise<() => void> {
	const file = path.join(state, 'lock');
	const take = (): void => writeFileSync(file, `${process.pid} ${hostname()}`, { flag: 'wx' });
	for (let waits = 0; !succeeds(take, 'EEXIST');) {
		if (clearAbandoned(file)) continue;
		if (waits++ === 10) onWait();
		await sleep(50);
	}
	const touch = (): void => utimesSync(file, new Date(), new Date());
	const heartbeat = setInterval(() => succeeds(touch, 'ENOENT'), MOMENT_MS).unref();
	return () => {
		clearInterval(heartbeat);
		rmSync(file, { force: true });
	};
}
