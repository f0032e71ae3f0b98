// Runs in the browser before any script of the page's, and posts what the page and its frames leave uncaught.
import { type ErrorReport, ERRORS_PATH, pageKey, REPORT_LIMITS } from '../page-state.ts';

type Frames = ErrorReport['frames'];
type Report = (message: string, frames: Frames) => void;

const REPORT = Symbol.for('themewright.report');
const MOST_REPORTS = 100;

const revision = Number(document.currentScript?.dataset.revision);
const page = pageKey(location);
const address = location.origin + ERRORS_PATH;
// The page may replace it, or wrap it for its own requests.
const post = fetch.bind(window);
const reported = new Set<string>();

const ownReport: Report = (message, frames) => {
	const key = frames.join();
	if (frames.length === 0 || reported.has(key) || reported.size >= MOST_REPORTS) return;
	reported.add(key);
	const body: ErrorReport = {
		page,
		revision,
		message: message.slice(0, REPORT_LIMITS.message),
		frames: frames.slice(0, REPORT_LIMITS.frames).map(([file, ...at]) => [file.slice(0, REPORT_LIMITS.address), ...at]),
	};
	// Under a page's own "no-referrer", the request would name no origin.
	const options = { method: 'POST', body: JSON.stringify(body), keepalive: true, referrerPolicy: 'origin' } as const;
	post(address, options).catch(() => undefined);
};

/** A frame reports through the page around it, which has the overlay. */
function outerReport(): Report | undefined {
	try {
		return (parent as unknown as Record<symbol, Report | undefined>)[REPORT];
	} catch {
		return undefined;
	}
}

// Chrome's ten frames do not reach from the depths of jQuery to the theme's call.
Object.assign(Error, { stackTraceLimit: REPORT_LIMITS.frames });

const report = outerReport() ?? ownReport;
Object.assign(window, { [REPORT]: report });

/** A line of a stack: `at name (address:1:2)` in Chrome, and `name@address:1:2` in Firefox and Safari. */
const STACK_LINE = /^(?: +at (?:.*? \(|async )?|[^@:\n]*@)(\S+):(\d+):(\d+)\)?$/gm;

function hear(prefix: string, thrown: unknown, event?: ErrorEvent): void {
	try {
		const stack = String((thrown as Error | undefined)?.stack).slice(0, 20_000);
		const frames: Frames = [...stack.matchAll(STACK_LINE)].map(([, file = '', line, column]) => [
			file,
			Number(line),
			Number(column),
		]);
		// A syntax error has no stack of its own, and nor has a value that is not an Error.
		if (frames.length === 0 && event?.filename) frames.push([event.filename, event.lineno, event.colno]);
		const said: unknown = thrown ?? event?.message;
		report(`${prefix} ${String(said)}`, frames);
	} catch {
		// What was thrown cannot be made text.
	}
}

const onError = (event: ErrorEvent): void => hear('Uncaught', event.error, event);
const onRejection = (event: PromiseRejectionEvent): void => hear('Uncaught (in promise)', event.reason);

/** Adding a listener again does nothing. */
function listenTo(view: Window | null): void {
	try {
		view?.addEventListener('error', onError);
		view?.addEventListener('unhandledrejection', onRejection);
	} catch {
		// It is another site's.
	}
}

// A frame that a script makes, as the classic editor does, passes no proxy and so has no listener of its own.
const frames = document.getElementsByTagName('iframe');
const listenToFrames = (): void => Array.from(frames).forEach((frame) => listenTo(frame.contentWindow));
listenTo(window);
new MutationObserver(listenToFrames).observe(document, { childList: true, subtree: true });
document.addEventListener('load', ({ target }) => target instanceof HTMLIFrameElement && listenToFrames(), true);
