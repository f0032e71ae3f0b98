import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import path from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import type { Diagnostic } from '../project/diagnostic.ts';
import { documentRoot, logFile } from './site-files.ts';

/** Turns a path as WebAssembly PHP sees it into the path on this machine. */
function onThisMachine(file: string, site: string, themes: Record<string, string>): string {
	const [, theme = '', inside = ''] = /^\/wordpress\/wp-content\/themes\/([^/]+)\/(.*)/.exec(file) ?? [];
	if (Object.hasOwn(themes, theme)) return path.join(themes[theme] ?? '', inside);
	if (file.startsWith('/wordpress/')) return path.join(documentRoot(site), file.slice('/wordpress'.length));
	return path.normalize(file.replace(/^\/internal\/symlinks(\/(?=[A-Z]:))?/, ''));
}

/** The entries of a stretch of PHP's log. What a theme writes with error_log() is a note. */
export function parseLog(text: string, site: string, themes: Record<string, string> = {}): Diagnostic[] {
	const entries = text.split(/^\[\d\d-\w{3}-\d{4} [^\]]*\] /m).map((entry) => entry.trim());
	return entries.filter(Boolean).map((entry): Diagnostic => {
		const [, level, said = '', file = '', line] = /^(PHP [\w ]+): +([^]*) in (.+) on line (\d+)$/.exec(entry) ?? [];
		if (!level) return { severity: 'note', message: `PHP: ${entry}` };
		const message = said
			.replace(/ in (\/|[A-Z]:).*:\d+\r?\nStack trace:[^]*/, '')
			.replace(/<\/?(a|strong|code|em)\b[^>]*>/g, '');
		return {
			severity: /error$/i.test(level) ? 'error' : 'warning',
			message: `${level}: ${message}`,
			file: onThisMachine(file, site, themes),
			line: Number(line),
		};
	});
}

/** Reports what a site logs, from the start of its log, until the returned function is called. */
export function followLog(
	site: string,
	themes: Record<string, string>,
	report: (entries: Diagnostic[]) => void,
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

	const timer = setInterval(() => {
		try {
			// A warning inside a loop is logged at every turn of it.
			const entries = new Map(parseLog(readMore(), site, themes).map((entry) => [JSON.stringify(entry), entry]));
			if (entries.size > 0) report([...entries.values()]);
		} catch {
			// The site's folder was removed while it ran, so there is no log to follow.
		}
	}, 250);
	return () => clearInterval(timer);
}
