// Code in an endless loop lets no timer fire and no signal's listener run. So other threads keep the time, say what is
// being waited for, and hear Ctrl-C.
import { runInNewContext } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { codeOf, type UserError } from '../disk/diagnostic.ts';
import { formatDiagnostic } from '../disk/show-diagnostics.ts';
import { printable } from '../disk/terminal.ts';

/** The time for the main thread to report the failure by itself, if it can. */
const GRACE_MS = 3000;

const WATCHDOG = `
const { milliseconds, text } = require('node:worker_threads').workerData;
setTimeout(() => {
	require('node:fs').writeSync(2, text);
	process.kill(process.pid, 'SIGKILL');
}, milliseconds);`;

function startThread(code: string, workerData: unknown, onMessage?: () => void): Worker {
	const worker = new Worker(code, { eval: true, execArgv: [], env: {}, workerData });
	if (onMessage) worker.on('message', onMessage);
	worker.unref();
	return worker;
}

/** Calls a function. Node stops it if it has not returned in time, which covers all before its first `await`. */
export function callInTime<Value>(work: () => Value, seconds: number, stuck: () => UserError): Value {
	try {
		return runInNewContext('work()', { work }, { timeout: Math.ceil(seconds * 1000), displayErrors: false }) as Value;
	} catch (error) {
		throw codeOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? stuck() : error;
	}
}

/** For a loop after that: another thread shows the error and ends the process, unless the result is called in time. */
export function startWatchdog(seconds: number, error: UserError, root: string): () => void {
	const text = `\n${error.diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, root)).join('\n')}\n`;
	const workerData = { milliseconds: seconds * 1000 + GRACE_MS, text };
	const worker = startThread(WATCHDOG, workerData);
	return () => void worker.terminate();
}

/** A thread gets no signals, but `breakOnSigint` works in any. While that is on, it takes SIGINT from the listeners. */
const INTERRUPTER = `
const { parentPort, workerData: patience } = require('node:worker_threads');
const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
let deadline = Infinity;
while (Date.now() < deadline) {
	try {
		require('node:vm').runInNewContext('sleep(left)', { sleep, left: deadline - Date.now() }, { breakOnSigint: true });
	} catch {
		deadline = Math.min(deadline, Date.now() + patience);
		parentPort.postMessage('SIGINT');
	}
}
process.kill(process.pid, 'SIGINT');
sleep(500);
process.kill(process.pid, 'SIGKILL');`;

/**
 * Makes Ctrl-C end the process within a time, whatever the main thread is doing, until the result is called. SIGINT's
 * listeners run first if they can. There has to be one already, since adding the first would take the signal back.
 */
export function endOnInterrupt(milliseconds: number): () => void {
	const worker = startThread(INTERRUPTER, milliseconds, () => process.emit('SIGINT', 'SIGINT'));
	return () => void worker.terminate();
}

const LONG_WAIT_MS = 5000;
const SUBJECT_BYTES = 400;

/** Many sheets may wait for one plugin, so each subject is named once a minute at most. */
const ANNOUNCER = `
const { parentPort, workerData: patience } = require('node:worker_threads');
const [timers, named] = [new Map(), new Map()];
function announce(shared) {
	const subject = Buffer.from(shared).toString().split('\\0')[0];
	if (!subject || Date.now() - (named.get(subject) ?? 0) < 60000) return;
	named.set(subject, Date.now());
	require('node:fs').write(2, 'Still waiting for ' + subject + '. Ctrl-C stops.\\n', () => {});
}
parentPort.on('message', ({ id, shared }) => {
	clearInterval(timers.get(id));
	if (shared) timers.set(id, setInterval(announce, patience, shared));
	else timers.delete(id);
});`;

let announcer: Worker | undefined;
let waits = 0;

export interface Wait {
	/** Says what is waited for now, or nothing while that is our own code. It is cheap enough to call for each CSS rule. */
	on: (subject: string) => void;
	/** Starts the time again, after a sign of life. */
	restart: () => void;
	end: () => void;
}

/** Names what is being waited for, such as `the Gulp plugin "x"`, once that has taken long. It stops nothing. */
export function startWait(first: string): Wait {
	const thread = (announcer ??= startThread(ANNOUNCER, LONG_WAIT_MS));
	const [id, shared] = [++waits, new SharedArrayBuffer(SUBJECT_BYTES)];
	const text = Buffer.from(shared);
	let [current, hasEnded] = ['', false];
	const wait: Wait = {
		on(subject) {
			if (subject !== current) text.write(`${printable((current = subject))}\0`);
		},
		restart: () => void (hasEnded || thread.postMessage({ id, shared })),
		end() {
			hasEnded = true;
			thread.postMessage({ id });
		},
	};
	wait.on(first);
	wait.restart();
	return wait;
}
