import path from 'node:path';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { documentRoot } from './site-files.ts';

/** Turns a path as WebAssembly PHP sees it into the path on this machine. */
export function onThisMachine(file: string, site: string, themes: Record<string, string>, system = path): string {
	const [, theme = '', inside = ''] = /^\/wordpress\/wp-content\/themes\/([^/]+)\/(.*)/.exec(file) ?? [];
	if (Object.hasOwn(themes, theme)) return system.join(themes[theme] ?? '', inside);
	if (file.startsWith('/wordpress/')) return system.join(documentRoot(site), file.slice('/wordpress'.length));
	const linked = /^\/internal\/symlinks(\/.*)/.exec(file)?.[1];
	if (!linked || system.sep === '/') return system.normalize(linked ?? file);
	// Playground writes C:\sites as /C/sites, and \\server\share as /server/share.
	return system.normalize(/^\/[a-z]\//i.test(linked) ? `${linked[1]}:${linked.slice(2)}` : `/${linked}`);
}

/** What PHP said, without its stack trace and without WordPress's markup. */
export const plainMessage = (said: string): string =>
	said.replace(/ in (\/|[A-Z]:).*:\d+\r?\nStack trace:[^]*/, '').replace(/<\/?(a|strong|code|em)\b[^>]*>/g, '');

/** The entries of a stretch of PHP's log. What a theme writes with error_log() is a note. */
export function parseLog(text: string, site: string, themes: Record<string, string>): Diagnostic[] {
	const entries = text.split(/^\[\d\d-\w{3}-\d{4} [^\]]*\] /m).map((entry) => entry.trim());
	return entries.filter(Boolean).map((entry): Diagnostic => {
		const [, level, said = '', file = '', line] = /^(PHP [\w ]+): +([^]*) in (.+) on line (\d+)$/.exec(entry) ?? [];
		if (!level) return { severity: 'note', message: `PHP: ${entry}` };
		return {
			severity: /error$/i.test(level) ? 'error' : 'warning',
			message: `${level}: ${plainMessage(said)}`,
			file: onThisMachine(file, site, themes),
			line: Number(line),
		};
	});
}
