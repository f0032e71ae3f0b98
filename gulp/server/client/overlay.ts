import type { ShownError } from '../page-state.ts';

const TAG = 'themewright-overlay';

const STYLES = `
	:host { all: initial; }
	div { position: fixed; inset: 0; z-index: 2147483647; overflow: auto; padding: 5vh 5vw; direction: ltr;
		background: rgb(20 22 28 / 95%); color: #e9ebf0; font: 15px/1.5 ui-monospace, Menlo, Consolas, monospace; }
	section { max-width: 100ch; margin: 0 auto 2em; padding: 1em 1.5em; border-left: 4px solid #ff8585; background: #242833; }
	h2 { margin: 0; color: #8fd3ff; font: inherit; }
	h2, p { white-space: pre-wrap; overflow-wrap: anywhere; }
	pre { overflow: auto; color: #ffd98a; font: inherit; tab-size: 4; }
	button { position: fixed; top: 0.5em; right: 1em; border: 0; background: none; color: inherit; font: inherit; cursor: pointer; }
	:empty { display: none; }`;

/** Strings become text nodes, so nothing in a file or a message can turn into markup. */
function element(tag: string, ...children: (Node | string)[]): HTMLElement {
	const node = document.createElement(tag);
	node.append(...children.filter(Boolean));
	return node;
}

/** Covers the page with these errors, or uncovers it if there are none. The theme's CSS cannot reach the overlay. */
export function showErrors(errors: ShownError[]): void {
	document.querySelector(TAG)?.remove();
	if (errors.length === 0) return;

	const overlay = element(TAG);
	const close = element('button', 'Close');
	close.addEventListener('click', () => overlay.remove());
	const sections = errors.map(({ place, message, frame, hint }) =>
		element('section', element('h2', place), element('p', message), element('pre', frame), element('p', hint)),
	);
	const panel = element('div', close, ...sections);
	panel.setAttribute('role', 'alert');
	overlay.attachShadow({ mode: 'open' }).append(element('style', STYLES), panel);
	document.documentElement.append(overlay);
}
