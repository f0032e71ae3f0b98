// The state that the dev server sends to open pages. The browser's script imports this file too.
/** A diagnostic, ready to be shown as text. */
export interface ShownError {
	location: string;
	message: string;
	frame: string;
	hint: string;
	isWarning: boolean;
}

/**
 * All that open pages are ever sent. It is a state and not an event, so a page that was loading or asleep during a
 * change catches up as soon as it connects. Revisions are times, and so also grow from one run of `dev` to the next.
 */
export interface PageState {
	revision: number;
	/** The last revision that needs a reload. */
	reload: number;
	/** The last revision of each changed stylesheet, by its path in the theme. */
	styles: Record<string, number>;
	errors: ShownError[];
	/** The errors of PHP and of scripts since the last reload, by the `pageKey` of the page that caused them. */
	raised: Record<string, ShownError[]>;
}

export interface PageUpdate {
	reload: boolean;
	styles: string[];
	errors: ShownError[];
}

/** Stands before the path of a plugin's stylesheet, since a site may give the plugin's folder any name. */
export const IN_A_PLUGIN = 'plugins/*/';

export const STATE_EVENT = 'themewright:state';

/** Where a page gets the script that listens for its errors, and where that posts them. */
export const ERRORS_PATH = '/browser-sync/themewright-errors.js';

/** An uncaught exception or an unhandled rejection, as a page posts it. */
export interface ErrorReport {
	/** The `pageKey` of the outermost page, which has the overlay. */
	page: string;
	/** The revision with which that page was served. */
	revision: number;
	message: string;
	/** Innermost first. Lines and columns count from 1. */
	frames: [address: string, line: number, column: number][];
}

/** The most that a report holds. The page keeps to it, and the server does not trust that. */
export const REPORT_LIMITS = { bytes: 32_000, message: 500, address: 1000, frames: 25 };

const fileOf = ({ location }: ShownError): string => location.replace(/(:\d+)+$/, '');

/** What a page shows. A file that does not parse fails the build and the request alike, and is shown once. */
export function errorsOn({ errors, raised }: PageState, pages: string[]): ShownError[] {
	const broken = new Set(errors.map(fileOf));
	const own = pages.flatMap((page) => raised[page] ?? []).filter((one) => !one.location || !broken.has(fileOf(one)));
	return [...new Map([...errors, ...own].map((one) => [JSON.stringify(one), one])).values()];
}

/** The admin is never reloaded: it may hold unsaved work. */
export const isAdmin = ({ pathname }: Pick<URL, 'pathname'>): boolean => pathname.includes('/wp-admin/');

/** Identifies a page. In the admin the query is left out, since the editors change it as the user moves about. */
export const pageKey = (address: Pick<URL, 'pathname' | 'search'>): string =>
	address.pathname + (isAdmin(address) ? '' : address.search);

export function firstState(): PageState {
	const revision = Date.now();
	return { revision, reload: revision, styles: {}, errors: [], raised: {} };
}

export function nextState(state: PageState, { reload, styles, errors }: PageUpdate): PageState {
	const revision = Math.max(Date.now(), state.revision + 1);
	const changed = Object.fromEntries(styles.map((file) => [file, revision]));
	return {
		...state,
		revision,
		styles: { ...state.styles, ...changed },
		errors,
		...(reload && { reload: revision, raised: {} }),
	};
}
