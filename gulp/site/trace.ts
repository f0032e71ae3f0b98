// Reads PHP's errors from a site's log and stack traces, and finds the line of the theme that caused each one.
import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync, rmSync } from 'node:fs';
import path from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { isWithin, relativePath } from '../disk/paths.ts';
import { isNpmPackage } from '../disk/third-party.ts';
import { documentRoot, logFile, tracesFolder } from './site-files.ts';

/** Turns a path as WebAssembly PHP sees it into the path on this machine. */
export function onThisMachine(file: string, site: string, themes: Record<string, string>, system = path): string {
	const [, theme = '', inside = ''] = /^\/wordpress\/wp-content\/(?:themes|plugins)\/([^/]+)\/(.*)/.exec(file) ?? [];
	if (Object.hasOwn(themes, theme)) return system.join(themes[theme] ?? '', inside);
	if (file.startsWith('/wordpress/')) return system.join(documentRoot(site), file.slice('/wordpress'.length));
	const linked = /^\/internal\/symlinks(\/.*)/.exec(file)?.[1];
	if (!linked || system.sep === '/') return system.normalize(linked ?? file);
	// Playground writes C:\sites as /C/sites, and \\server\share as /server/share.
	return system.normalize(/^\/[a-z]\//i.test(linked) ? `${linked[1]}:${linked.slice(2)}` : `/${linked}`);
}

/** What `esc_html()` writes. The coding standards ask for it on an exception's message. */
const ESCAPES: Record<string, string> = { quot: '"', '#039': "'", lt: '<', gt: '>', amp: '&' };

/** What PHP said, without its stack trace and without WordPress's markup. */
export const plainMessage = (said: string): string =>
	said
		.replace(/ in (\/|[A-Z]:).*:\d+\r?\nStack trace:[^]*/, '')
		.replace(/<\/?(a|strong|code|em)\b[^>]*>/g, '')
		.replace(/&(quot|#039|lt|gt|amp);/g, (_, name: string) => ESCAPES[name] ?? '');

/** Parses part of PHP's log. What a theme writes with error_log() becomes a note. */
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

/** One frame of a PHP stack trace. */
export interface Frame {
	file: string;
	line?: number;
	class?: string;
	function?: string;
	/** Whether it only turns down what its caller asked for, as `__call()` does with a mistyped template tag. */
	refuses?: boolean;
}

/** A line that php/trace.php wrote. */
export interface Trace {
	/** `fatal`, `warning`, or the kind that another caller passed to trace(), such as `mail`. */
	kind: string;
	message: string;
	address: string;
	/** The page that the request was for, as the proxy tagged it. */
	page?: string | null;
	/** Innermost first, with this machine's paths. */
	frames: Frame[];
}

/** Reads and deletes the traces of finished requests. `themes` are the linked themes' folders, by name. */
export function takeTraces(site: string, themes: Record<string, string> = {}): Trace[] {
	return readdirSync(tracesFolder(site)).flatMap((name) => {
		const file = path.join(tracesFolder(site), name);
		// After the last line break comes nothing, or half a line if PHP was stopped.
		const lines = readFileSync(file, 'utf8').split('\n').slice(0, -1);
		rmSync(file);
		return lines.map((line) => {
			const trace = JSON.parse(line) as Trace;
			const frames = trace.frames.map((frame) => ({
				...frame,
				file: frame.file ? onThisMachine(frame.file, site, themes) : '',
			}));
			return { ...trace, message: plainMessage(trace.message), frames };
		});
	});
}

/** These calls run code that the caller did not choose: a hook's callbacks, or a template. */
const runsOthersCode = (frame: Frame): boolean => frame.class === 'WP_Hook' || frame.function === 'load_template';

/** A theme that is its project's root also contains the site and Themewright itself. */
const isTooling = (relative: string): boolean => relative.startsWith('.themewright/') || isNpmPackage(relative);

const isInTheme = (themes: string[], file: string): boolean =>
	Boolean(file) && themes.some((theme) => isWithin(theme, file) && !isTooling(relativePath(theme, file)));

/** The theme's line that is nearest to where something happened. */
export const nearestFrame = (frames: Frame[], themes: string[]): Frame | undefined =>
	frames.find(({ file, refuses }) => !refuses && isInTheme(themes, file)) ??
	frames.find(({ file }) => isInTheme(themes, file));

/**
 * The theme's line that is to blame, if one is. All of a page runs under some template's call, such as wp_head(), so
 * being among the frames is not enough: the theme has to have called the code that complained.
 */
export function blamedFrame(frames: Frame[], themes: string[]): Frame | undefined {
	const end = frames.findIndex(runsOthersCode);
	return nearestFrame(end < 0 ? frames : frames.slice(0, end), themes);
}

/** Names the file and line where PHP raised an error, for a message that is shown at the theme's line. */
export const raisedIn = ({ frames: [frame] }: Pick<Trace, 'frames'>): string =>
	frame && !frame.refuses
		? ` (in ${frame.file.replace(/^.*[\\/](?=wp-(includes|admin|content)[\\/])/, '')}:${frame.line})`
		: '';

/** Moves a log entry to each theme line that caused it. If there is none, it stays where PHP raised it. */
function atThemeLines(entry: Diagnostic, traces: Trace[], themes: string[]): Diagnostic[] {
	const own = traces.filter(({ frames: [first] }) => first && first.file === entry.file && first.line === entry.line);
	const moved = own.flatMap((trace) => {
		if (trace.kind !== 'fatal' && trace.message !== entry.message) return [];
		const find = trace.kind === 'fatal' ? nearestFrame : blamedFrame;
		const frame = find(trace.frames, themes);
		if (!frame || frame === trace.frames[0]) return [entry];
		return [{ ...entry, file: frame.file, line: frame.line, message: entry.message + raisedIn(trace) }];
	});
	return moved.length > 0 ? moved : [entry];
}

/** What PHP raised, as the terminal shows it. */
export function diagnosticsIn(trace: Trace, themes: string[]): Diagnostic[] {
	const {
		kind,
		message,
		frames: [first],
	} = trace;
	if (kind !== 'fatal' && kind !== 'warning') return [];
	const severity = kind === 'fatal' ? 'error' : 'warning';
	return atThemeLines({ severity, message, file: first?.file, line: first?.line }, [trace], themes);
}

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

	// A warning is traced before it is logged, and a fatal error after. So a log entry waits one poll, and a trace is
	// kept for three.
	let waiting = '';
	let polls: Trace[][] = [];
	const timer = setInterval(() => {
		try {
			polls = [...polls.slice(-2), takeTraces(site, themes)];
			for (const trace of polls.at(-1) ?? []) onTrace(trace);
			const logged = parseLog(waiting, site, themes);
			waiting = readMore();
			const traced = logged.flatMap((entry) => atThemeLines(entry, polls.flat(), Object.values(themes)));
			// A warning inside a loop is logged on every iteration.
			const entries = new Map(traced.map((entry) => [JSON.stringify(entry), entry]));
			if (entries.size > 0) report([...entries.values()]);
		} catch {
			// The site's folder was removed while it ran, so there is no log to follow.
		}
	}, 150);
	return () => clearInterval(timer);
}
