// Runs in the browser, after BrowserSync's own client, and keeps a page in step with the theme.
import { STATE_EVENT, type PageState } from '../page-state.ts';
import { showErrors } from './overlay.ts';
import { swapStyles } from './styles.ts';

declare const ___browserSync___: { socket: { on(event: string, listener: (state: PageState) => void): void } };

let seen = Number(document.currentScript?.dataset.themewright);

/** A service worker may answer the reload with the same old page, which must not reload for ever. */
function reloadOnce(revision: number): void {
	try {
		if (sessionStorage.getItem(STATE_EVENT) === `${seen} ${revision}`) return;
		sessionStorage.setItem(STATE_EVENT, `${seen} ${revision}`);
	} catch {
		// The browser forbids storage here.
	}
	location.reload();
}

___browserSync___.socket.on(STATE_EVENT, (state) => {
	showErrors(state.errors);
	if (state.reload > seen) return reloadOnce(state.reload);
	const changed = Object.entries(state.styles).filter(([, revision]) => revision > seen);
	seen = state.revision;
	void swapStyles(
		changed.map(([file]) => file),
		state.revision,
	);
});
