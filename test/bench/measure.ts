// The stopwatch: for a command, for a save under a watcher, and for the first page of `dev`.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { freePort } from '../../gulp/site/port.ts';
import { makeCold } from './theme.ts';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** A Node program, in a process group of its own, so that stopping it stops what it has started. */
function start({ root, args }) {
	const child = spawn(process.execPath, args, { cwd: root, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
	const program = { pid: child.pid, output: '', isRunning: true };
	for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (program.output += text));
	const interrupt = () => program.isRunning && process.kill(-child.pid, 'SIGINT');
	process.on('exit', interrupt);
	const ended = once(child, 'close').then(([code]) => {
		program.isRunning = false;
		process.off('exit', interrupt);
		return code;
	});
	const failure = (what) => new Error(`${args.join(' ')} ${what} in ${root}:\n${program.output}`);
	return Object.assign(program, {
		succeeded: async () => (await ended) === 0 || Promise.reject(failure('failed')),
		stop: () => (interrupt(), ended),
		async until(condition, what) {
			for (const deadline = Date.now() + 120_000; !(await condition()); await sleep(4))
				if (Date.now() > deadline || !program.isRunning) throw failure(`gave no ${what}`);
		},
	});
}

/** The most that a program's processes hold at one time, with Sass and esbuild, in MB. Looking slows it down. */
async function peakMemory(program) {
	let peak = 0;
	for (; program.isRunning; await sleep(20)) {
		const { stdout } = await promisify(execFile)('ps', ['-A', '-o', 'pgid=,rss=']);
		const rows = stdout.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
		const held = rows.reduce((sum, [group, kilobytes]) => sum + (group === program.pid ? kilobytes : 0), 0);
		peak = Math.max(peak, held);
	}
	return peak / 1024;
}

/**
 * Runs the commands in turn, so that a slow minute of the machine falls on all alike. The first round warms the disk
 * and takes the memory, and the others take the time.
 */
export async function compare(runs, commands) {
	const results = commands.map(() => ({ megabytes: 0, times: [] }));
	for (let round = 0; round <= runs; round++) {
		for (const [index, command] of commands.entries()) {
			if (command.cold) makeCold(command.root);
			const started = performance.now();
			const program = start(command);
			if (round === 0) results[index].megabytes = await peakMemory(program);
			await program.succeeded();
			if (round > 0) results[index].times.push(performance.now() - started);
		}
	}
	return results.map(({ megabytes, times }) => ({ megabytes, ms: median(times) }));
}

/** The pause lets the last rebuild end, as it does between a person's saves. */
const PAUSE_MS = 1000;

/** Whether a file in a folder holds a text. A file is read only when it has changed, to leave the cores to the tool. */
function holds(folder, names, text) {
	const seen = new Map();
	return () =>
		(fs.existsSync(folder) ? fs.readdirSync(folder) : []).some((name) => {
			const file = path.join(folder, name);
			const stats = names.test(name) && fs.statSync(file, { throwIfNoEntry: false });
			if (!stats) return false;
			const state = `${stats.mtimeMs} ${stats.size}`;
			if (seen.get(name)?.state !== state) seen.set(name, { state, has: fs.readFileSync(file, 'utf8').includes(text) });
			return seen.get(name).has;
		});
}

/**
 * Starts a watcher, and gives for each kind of edit the median time from a save until all of its `outputs` hold the
 * new text. An edit's `beside` is other work, which is timed in the pauses.
 */
export async function measureSaves(command, saves, edits) {
	makeCold(command.root);
	const program = start(command);
	const results = [];
	try {
		await program.until(() => command.ready.test(program.output), 'first build');
		for (const { source, line, folder, outputs, beside } of edits) {
			const [times, others] = [[], []];
			for (let n = 0; n <= saves; n++) {
				await sleep(PAUSE_MS);
				const before = performance.now();
				await beside?.();
				const mark = `saved${n}x`;
				const conditions = outputs.map((names) => holds(path.join(command.root, folder), names, mark));
				const saved = performance.now();
				fs.appendFileSync(path.join(command.root, source), line(mark));
				await program.until(() => conditions.every((condition) => condition()), `output for ${source}`);
				times.push(performance.now() - saved);
				others.push(saved - before);
			}
			results.push({ ms: median(times.slice(1)), besideMs: median(others.slice(1)) });
		}
	} finally {
		await program.stop();
	}
	return results;
}

/** The time from starting `dev` until its front page and that page's stylesheet have arrived. */
export async function measureFirstPage({ root, args, cold }) {
	if (cold) makeCold(root);
	const port = await freePort(0);
	const get = (address) =>
		fetch(new URL(address, `http://127.0.0.1:${port}/`)).then(
			(response) => (response.ok ? response.text() : ''),
			() => sleep(20, ''),
		);
	const started = performance.now();
	const program = start({ root, args: [...args, '--port', String(port)] });
	try {
		await program.until(async () => {
			const [, sheet] = /href=['"]([^'"]*main\.min\.css[^'"]*)/.exec(await get('/')) ?? [];
			return sheet && (await get(sheet));
		}, 'page');
		return performance.now() - started;
	} finally {
		await program.stop();
	}
}
