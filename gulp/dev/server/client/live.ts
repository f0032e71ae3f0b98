// Runs in the browser, after BrowserSync's own client, and keeps a page in step with the theme.
import { errorsOn, isAdmin, pageKey, type PageState, STATE_EVENT } from '../page-state.ts';
import { showErrors } from './overlay.ts';
import { refreshPreview, swapEditorStyles, swapStyles } from './styles.ts';

declare const ___browserSync___: { socket: { on(event: string, listener: (state: PageState) => void): void } };

let seen = Number(document.currentScript?.dataset.themewright);
const servedAs = pageKey(location);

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
	showErrors(errorsOn(state, [servedAs, pageKey(location)]));
	if (state.reload > seen) {
		if (!isAdmin(location)) return reloadOnce(state.reload);
		refreshPreview();
	}
	const changed = Object.keys(state.styles).filter((file) => (state.styles[file] ?? 0) > seen);
	seen = state.revision;
	if (changed.length === 0) return;
	swapStyles(document, changed, state.revision);
	swapEditorStyles(changed);
});
