// From an error that PHP reports inside WordPress, to the line of the theme that caused it.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { isWithin, relativePath } from '../disk/paths.ts';
import { onThisMachine, plainMessage } from './debug-log.ts';
import { tracesFolder } from './site-files.ts';

/** A place in the code, and what is called there. */
export interface Frame {
	file: string;
	line?: number;
	class?: string;
	function?: string;
}

/** A line that php/trace.php wrote. */
export interface Trace {
	/** `fatal`, `warning`, or a kind of whoever else calls its trace(). */
	kind: string;
	message: string;
	address: string;
	/** The mark that the proxy gave the request. */
	page?: string | null;
	/** Innermost first, with this machine's paths. */
	frames: Frame[];
}

/** Takes what the finished requests of a site with `trace` have recorded. `themes` are the linked ones, by name. */
export function takeTraces(site: string, themes: Record<string, string> = {}): Trace[] {
	return readdirSync(tracesFolder(site)).flatMap((name) => {
		const file = path.join(tracesFolder(site), name);
		// What follows the last line break is nothing, or half a line from a PHP that was stopped.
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

/** Past these calls, code runs that the caller did not choose: what is hooked, or another's template. */
const handsOver = (frame: Frame): boolean => frame.class === 'WP_Hook' || frame.function === 'load_template';

/** A theme that is its project's root also holds the site, and us. */
const isInTheme = (theme: string, file: string): boolean =>
	Boolean(file) && isWithin(theme, file) && !/^(\.themewright|node_modules)\//.test(relativePath(theme, file));

/** The theme's line that is nearest to where something happened. */
export const nearestFrame = (frames: Frame[], theme: string): Frame | undefined =>
	frames.find(({ file }) => isInTheme(theme, file));

/**
 * The theme's line that is to blame, if one is. All of a page runs under some template's call, such as wp_head(), so
 * being among the frames is not enough: the theme has to have called the code that complained.
 */
export function blamedFrame(frames: Frame[], theme: string): Frame | undefined {
	const end = frames.findIndex(handsOver);
	return nearestFrame(end < 0 ? frames : frames.slice(0, end), theme);
}

/** Names the place where PHP raised an error, for a message that is shown at another. */
export const raisedIn = ({ frames: [frame] }: Trace): string =>
	frame ? ` (in ${frame.file.replace(/^.*[\\/](?=wp-(includes|admin|content)[\\/])/, '')}:${frame.line})` : '';

/** An entry of the log, at each line of these themes that caused it. With none, it stays where PHP raised it. */
export function atThemeLines(entry: Diagnostic, traces: Trace[], themes: string[]): Diagnostic[] {
	const own = traces.filter(({ frames: [first] }) => first && first.file === entry.file && first.line === entry.line);
	const moved = own.flatMap((trace) => {
		if (trace.kind !== 'fatal' && trace.message !== entry.message) return [];
		const find = trace.kind === 'fatal' ? nearestFrame : blamedFrame;
		const frame = trace.frames.find((one) => themes.some((theme) => find(trace.frames, theme) === one));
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
