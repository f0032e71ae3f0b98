// What PHP recorded during the visits, and what is wrong with an answer as a whole.
import path from 'node:path';
import { relativePath } from '../disk/paths.ts';
import { blamedFrame, type Frame, nearestFrame, raisedIn, type Trace } from '../site/trace.ts';
import { quoted, type ShippedLocation, type SiteFinding } from './findings.ts';
import { type Installed, whereWritten } from './installed.ts';
import type { Page } from './visit.ts';

const foldersOf = ({ content, projects }: Installed): string[] =>
	projects.map(({ folder }) => path.join(content, folder));

const locationOf = (frame: Frame | undefined, { content }: Installed): ShippedLocation =>
	frame ? { file: relativePath(content, frame.file), line: frame.line } : {};

/** From php/probe.php: a handle that nothing registers, and the asset that depends on it, if it is not itself enqueued. */
interface HandleTrace extends Trace {
	handle: string;
	by: string | null;
	src: string;
}

/** A fatal error fails the release whoever raised it, so the nearest line of the theme is better than none. */
function fatal(trace: Trace, installed: Installed): SiteFinding[] {
	const frame = nearestFrame(trace.frames, foldersOf(installed));
	const message = trace.message + (frame && frame === trace.frames[0] ? '' : raisedIn(trace));
	// A hook's callback that does not exist is in no frame.
	const callback = /valid callback, .*?["'](?:.*\\)?(\w+)["'](?!.*["'])/.exec(trace.message)?.[1];
	const added = callback ? whereWritten(installed, [...quoted(callback), `\\${callback}'`]) : undefined;
	return [{ rule: 'php-fatal', message, address: trace.address, ...(added ?? locationOf(frame, installed)) }];
}

function warning(trace: Trace, installed: Installed): SiteFinding[] {
	const frame = blamedFrame(trace.frames, foldersOf(installed));
	const { address } = trace;
	const message = trace.message.replace(/ Please see Debugging in WordPress for more information\./, '');
	if (frame) return [{ rule: 'php-warning', message, address, ...locationOf(frame, installed) }];
	// WordPress has warnings of its own, such as in the Customizer for any theme without widgets.
	const isCore = address.startsWith('/wp-admin/') && !message.includes('was called incorrectly');
	if (isCore || message.startsWith('PHP Deprecated')) return [];
	return [
		{
			rule: 'untraced-warning',
			message: `Not traced to the ${installed.projects.length > 1 ? 'projects' : installed.projects[0].run.project.kind}: ${message}${raisedIn(trace)}`,
			address,
		},
	];
}

function earlyOutput(trace: Trace, installed: Installed): SiteFinding[] {
	const frame = nearestFrame(trace.frames, foldersOf(installed));
	return [
		{
			rule: 'early-output',
			message: `Output starts before WordPress has sent its headers${frame ? '' : raisedIn(trace)}`,
			address: trace.address,
			...locationOf(frame, installed),
		},
	];
}

function missingHandle(trace: Trace, installed: Installed): SiteFinding[] {
	const { message: type, handle, by, src, address } = trace as HandleTrace;
	const about = installed.projects.find(({ folder }) => src.includes(`/${folder}/`))?.folder;
	if (src && !about) return [];
	// WordPress enqueues handles that it never registers, such as wp-block-button, which a theme has as a class name.
	const calls = quoted(handle).flatMap((text) =>
		['', ' '].map((gap) => `enqueue_${type.replace(' ', '_')}(${gap}${text}`),
	);
	const location = whereWritten(installed, by ? [...quoted(handle), ...(src ? quoted(by) : [])] : calls, `${about}/`);
	if (!location && !src) return [];
	return [
		{
			rule: 'unknown-handle',
			message: `WordPress has no ${type} "${handle}"${by ? `, so it leaves out "${by}", which depends on it` : ' to enqueue'}`,
			address,
			about,
			...location,
		},
	];
}

const KINDS: Record<string, (trace: Trace, installed: Installed) => SiteFinding[]> = {
	fatal,
	warning,
	'early-output': earlyOutput,
	handle: missingHandle,
};

export const phpFindings = (traces: Trace[], installed: Installed): SiteFinding[] =>
	traces.flatMap((trace) => KINDS[trace.kind]?.(trace, installed) ?? []);

/**
 * A template may answer with JSON or a fragment, so only a document that was begun has to be ended. HTML may do without
 * its closing tags, so a page is also whole once wp_footer() has run to its end.
 */
function isCutShort({ type, body }: Page, traces: Trace[]): boolean {
	if (traces.some(({ kind }) => kind === 'footer')) return false;
	const root = /html|xml/.test(type) && /<(html|rss|feed)[\s>]/i.exec(body.slice(0, 4096))?.[1];
	return Boolean(root) && !body.toLowerCase().includes(`</${root}>`.toLowerCase());
}

function whatIsWrong(page: Page, traces: Trace[]): Pick<SiteFinding, 'rule' | 'message' | 'hint'> | undefined {
	const { failure, status, body, visit, url } = page;
	if (failure) return { rule: 'broken-page', message: `The page ${failure}` };
	if (status >= 500) {
		const said = /class="wp-die-message">([^]*?)<\/(div|p)>/.exec(body)?.[1]?.replace(/<[^>]*>/g, '');
		return { rule: 'broken-page', message: `The page answers with HTTP ${status}${said ? `: ${said}` : ''}` };
	}
	if (status >= 300 && status < 400)
		return { rule: 'unchecked-page', message: 'Not checked: the page redirects to another site' };
	if (isCutShort(page, traces)) {
		const hint = 'This is the last line that wrote to it. Look for an exit after it, or a missing get_footer().';
		return { rule: 'broken-page', message: 'The page is cut short', hint };
	}
	if (body.trim() === '' && !visit.setting) return { rule: 'broken-page', message: 'The page is empty' };
	if (url.pathname.endsWith('/wp-login.php') && url.pathname !== visit.address) {
		return { rule: 'unchecked-page', message: 'Not checked: the page asks for a login' };
	}
	if (status >= 400 && visit.setting) {
		return { rule: 'missing-page', message: `This address of verify.urls answers with HTTP ${status}` };
	}
	return undefined;
}

export function pageFindings(page: Page, traces: Trace[], installed: Installed): SiteFinding[] {
	const own = traces.filter(({ address }) => address === page.label);
	const wrong = whatIsWrong(page, own);
	// A fatal error says more than the broken page that it leaves.
	if (!wrong || own.some(({ kind }) => kind === 'fatal')) return [];
	const frames = ['died', 'end'].flatMap((wanted) => own.find(({ kind }) => kind === wanted)?.frames ?? []);
	const location =
		wrong.rule === 'broken-page' ? locationOf(nearestFrame(frames, foldersOf(installed)), installed) : {};
	const { setting, about } = location.file ? { setting: undefined, about: undefined } : page.visit;
	return [{ ...wrong, ...location, address: page.label, setting, about }];
}
