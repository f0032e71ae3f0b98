// Code in an endless loop lets no timer fire, so a time limit on it takes other means.
import { runInNewContext } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { codeOf, type UserError } from '../disk/diagnostic.ts';
import { formatDiagnostic } from '../disk/show-diagnostics.ts';

/** The time for the main thread to report the failure by itself, if it can. */
const GRACE_MS = 3000;

const WATCHDOG = `
const { milliseconds, text } = require('node:worker_threads').workerData;
setTimeout(() => {
	require('node:fs').writeSync(2, text);
	process.kill(process.pid, 'SIGKILL');
}, milliseconds);`;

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
	const worker = new Worker(WATCHDOG, { eval: true, execArgv: [], workerData });
	worker.unref();
	return () => void worker.terminate();
}
