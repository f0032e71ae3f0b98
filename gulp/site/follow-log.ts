import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { parseLog } from './debug-log.ts';
import { logFile } from './site-files.ts';
import { atThemeLines, takeTraces, type Trace } from './trace.ts';

/** Reports what a site with `trace` logs, from the start of its log, until the returned function is called. */
export function followLog(
	site: string,
	themes: Record<string, string>,
	report: (entries: Diagnostic[]) => void,
	onTrace: (trace: Trace) => void,
): () => void {
	const decoder = new StringDecoder();
	let position = 0;

	function readMore(): string {
		const file = openSync(logFile(site), 'a+');
		try {
			const { size } = fstatSync(file);
			if (size < position) position = 0;
			const bytes = Buffer.alloc(size - position);
			position += readSync(file, bytes, 0, bytes.length, position);
			return decoder.write(bytes);
		} finally {
			closeSync(file);
		}
	}

	// A warning is traced before it is logged and a fatal error after, so an entry waits a turn, and a trace lasts three.
	let waiting = '';
	let turns: Trace[][] = [];
	const timer = setInterval(() => {
		try {
			turns = [...turns.slice(-2), takeTraces(site, themes)];
			for (const trace of turns.at(-1) ?? []) onTrace(trace);
			const logged = parseLog(waiting, site, themes);
			waiting = readMore();
			const traced = logged.flatMap((entry) => atThemeLines(entry, turns.flat(), Object.values(themes)));
			// A warning inside a loop is logged at every turn of it.
			const entries = new Map(traced.map((entry) => [JSON.stringify(entry), entry]));
			if (entries.size > 0) report([...entries.values()]);
		} catch {
			// The site's folder was removed while it ran, so there is no log to follow.
		}
	}, 150);
	return () => clearInterval(timer);
}
