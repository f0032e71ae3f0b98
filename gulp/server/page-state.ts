/** A build error, ready to be shown as text. */
export interface ShownError {
	place: string;
	message: string;
	frame: string;
	hint: string;
}

/**
 * All that open pages are ever sent. It is a state and not an event, so a page that was loading or asleep during a
 * change catches up as soon as it connects. Revisions are times, and so also grow from one run of `dev` to the next.
 */
export interface PageState {
	revision: number;
	/** The last revision that a page can only take in by reloading. */
	reload: number;
	/** The last revision of each stylesheet changed since then, by its path in the theme. */
	styles: Record<string, number>;
	errors: ShownError[];
}

export interface PageUpdate {
	reload: boolean;
	styles: string[];
	errors: ShownError[];
}

export const STATE_EVENT = 'themewright:state';

export function firstState(): PageState {
	const revision = Date.now();
	return { revision, reload: revision, styles: {}, errors: [] };
}

export function nextState(state: PageState, { reload, styles, errors }: PageUpdate): PageState {
	const revision = Math.max(Date.now(), state.revision + 1);
	if (reload) return { revision, reload: revision, styles: {}, errors };
	const changed = Object.fromEntries(styles.map((file) => [file, revision]));
	return { revision, reload: state.reload, styles: { ...state.styles, ...changed }, errors };
}
