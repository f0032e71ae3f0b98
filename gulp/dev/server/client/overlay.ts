// Runs in the browser, and shows the errors of the build, of PHP and of scripts over the page.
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
	dialog { padding: 0; border: 0; }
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
let host: HTMLElement | undefined;
let hadFocus: Element | null = null;

/** Draws in a shadow root, which the theme's CSS cannot reach. */
function draw(open: boolean): void {
	if (open && !isOpen) hadFocus = document.activeElement;
	host?.remove();
	if (isOpen && !open) (hadFocus as HTMLElement | null)?.focus({ preventScroll: true });
	isOpen = open;
	if (shown.length === 0) return;

	const errors = shown.filter(({ isWarning }) => !isWarning);
	const count = errors.length || shown.length;
	const label = `${count} ${errors.length > 0 ? 'error' : 'PHP warning'}${count > 1 ? 's' : ''}`;
	const sections = [...errors, ...shown.filter(({ isWarning }) => isWarning)].map(section);
	host = element(TAG);
	const shadow = host.attachShadow({ mode: 'open' });
	shadow.append(element('style', STYLES));
	document.documentElement.append(host);
	if (!open)
		return shadow.append(
			Object.assign(
				button(label, () => draw(true)),
				{ className: 'badge' },
			),
		);

	const close = button('Close (Esc)', () => draw(false));
	const view = Object.assign(element('div', close, ...sections), { role: 'alert', tabIndex: -1 });
	// A modal dialog lies above the page's own, and nothing behind it can take the focus.
	const dialog = Object.assign(element('dialog', view) as HTMLDialogElement, { ariaLabel: label });
	dialog.addEventListener('cancel', () => draw(false));
	shadow.append(dialog);
	dialog.showModal();
	view.focus();
}

/** From a dialog's last stop, Tab would go on to the browser's own controls. A frame of code is a stop if it scrolls. */
function moveFocus(shadow: ShadowRoot, step: number): void {
	const stops = Array.from(shadow.querySelectorAll<HTMLElement>('button, pre')).filter(
		(stop) => stop.localName === 'button' || stop.scrollWidth > stop.clientWidth,
	);
	const current = stops.indexOf(shadow.activeElement as HTMLElement);
	const next = stops[(Math.max(current, step > 0 ? -1 : 0) + step + stops.length) % stops.length];
	if (next) Object.assign(next, { tabIndex: 0 }).focus();
}

addEventListener(
	'keydown',
	(event) => {
		if (!isOpen || !host?.shadowRoot || !['Escape', 'Tab'].includes(event.key)) return;
		event.stopPropagation();
		event.preventDefault();
		if (event.key === 'Escape') draw(false);
		else moveFocus(host.shadowRoot, event.shiftKey ? -1 : 1);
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
