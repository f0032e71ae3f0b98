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
	/** PHP's errors since the last reload, by the `pageKey` of the page that caused them. */
	raised: Record<string, ShownError[]>;
}

export interface PageUpdate {
	reload: boolean;
	styles: string[];
	errors: ShownError[];
}

export const STATE_EVENT = 'themewright:state';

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
