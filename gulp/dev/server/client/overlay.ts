// Runs in the browser, and shows build errors and PHP's errors over the page.
import type { ShownError } from '../page-state.ts';

const TAG = 'themewright-overlay';

const STYLES = `
	:host { all: initial; }
	div, .badge { position: fixed; z-index: 2147483647; direction: ltr; font: 15px/1.5 ui-monospace, Menlo, Consolas, monospace; }
	div { inset: 0; overflow: auto; padding: 5vh 5vw; outline: 0; background: rgb(20 22 28 / 95%); color: #e9ebf0; }
	section { max-width: 100ch; margin: 0 auto 2em; padding: 1em 1.5em; border-left: 4px solid #ff8585; background: #242833; }
	section.warning { border-color: #ffd98a; }
	h2 { margin: 0; color: #8fd3ff; font: inherit; }
	h2, p { white-space: pre-wrap; overflow-wrap: anywhere; }
	pre { overflow: auto; color: #ffd98a; font: inherit; tab-size: 4; }
	button { border: 0; cursor: pointer; }
	div button { position: fixed; top: 0.5em; right: 1em; background: none; color: inherit; font: inherit; }
	.badge { right: 1em; bottom: 1em; padding: 0.3em 0.9em; border-radius: 1em; background: #ffd98a; color: #14161c; }
	:empty { display: none; }`;

/** Strings become text nodes, so nothing in a file or a message can turn into markup. */
function element(tag: string, ...children: (Node | string)[]): HTMLElement {
	const node = document.createElement(tag);
	node.append(...children.filter(Boolean));
	return node;
}

const button = (label: string, onclick: () => void): HTMLElement =>
	Object.assign(element('button', label), { onclick });

function section({ location, message, frame, hint, isWarning }: ShownError): HTMLElement {
	const parts = [element('h2', location), element('p', message), element('pre', frame), element('p', hint)];
	return Object.assign(element('section', ...parts), { className: isWarning ? 'warning' : '' });
}

let shown: ShownError[] = [];
let isOpen = false;
let hadFocus: Element | null = null;

/** Draws in a shadow root, which the theme's CSS cannot reach. */
function draw(open: boolean): void {
	if (open && !isOpen) hadFocus = document.activeElement;
	document.querySelector(TAG)?.remove();
	if (isOpen && !open) (hadFocus as HTMLElement | null)?.focus({ preventScroll: true });
	isOpen = open;
	if (shown.length === 0) return;

	const errors = shown.filter(({ isWarning }) => !isWarning);
	const count = errors.length || shown.length;
	const label = `${count} ${errors.length > 0 ? 'error' : 'PHP warning'}${count > 1 ? 's' : ''}`;
	const sections = [...errors, ...shown.filter(({ isWarning }) => isWarning)].map(section);
	const view = open
		? Object.assign(
				element(
					'div',
					button('Close (Esc)', () => draw(false)),
					...sections,
				),
				{ role: 'alert', tabIndex: -1 },
			)
		: Object.assign(
				button(label, () => draw(true)),
				{ className: 'badge' },
			);
	const host = element(TAG);
	host.attachShadow({ mode: 'open' }).append(element('style', STYLES), view);
	document.documentElement.append(host);
	// Keys would otherwise go on to an editor's frame, Escape among them.
	if (open) view.focus();
}

addEventListener(
	'keydown',
	(event) => {
		if (event.key !== 'Escape' || !isOpen) return;
		event.stopPropagation();
		draw(false);
	},
	true,
);

/** Covers the page when there is a new error. Warnings, and errors that were closed, are a badge. */
export function showErrors(all: ShownError[]): void {
	if (JSON.stringify(all) === JSON.stringify(shown)) return;
	const errorsIn = (list: ShownError[]): string => JSON.stringify(list.filter(({ isWarning }) => !isWarning));
	const open = errorsIn(all) === errorsIn(shown) ? isOpen && all.length > 0 : errorsIn(all) !== '[]';
	shown = all;
	draw(open);
}
