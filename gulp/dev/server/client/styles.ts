// Runs in the browser, and swaps changed stylesheets without a reload: in the page, in its frames and in the editors.
import { IN_A_PLUGIN, isAdmin } from '../page-state.ts';

/** Links that are being replaced. Each stays until the new one has loaded, so that the page is never unstyled. */
const replaced = new WeakSet<HTMLLinkElement>();
const predecessors = new WeakMap<HTMLLinkElement, HTMLLinkElement>();

/** The theme's folder may have any name on the site, so only the path inside it is compared. */
function isAddressOf(file: string, address: string): boolean {
	const { pathname } = new URL(address, location.href);
	const folders = decodeURIComponent(pathname.replace(/%(?![\da-f]{2})/gi, '%25'));
	if (file.startsWith(IN_A_PLUGIN))
		return /\/plugins\/[^/]+\/(.+)/.exec(folders)?.[1] === file.slice(IN_A_PLUGIN.length);
	if (!folders.endsWith(`/${file}`)) return false;
	return !/\/(plugins|mu-plugins|wp-includes|wp-admin)\//.test(folders.slice(0, -file.length));
}

function rulesOf(sheet: CSSStyleSheet | null): CSSRule[] {
	try {
		return [...(sheet?.cssRules ?? [])];
	} catch {
		// The rules of a sheet from another origin cannot be read.
		return [];
	}
}

/** A new sheet fetches its fonts again, and one that is `optional` would come too late to be used. */
function waitForFonts(sheet: CSSStyleSheet | null): void {
	for (const rule of rulesOf(sheet)) {
		const { style } = rule as Partial<CSSFontFaceRule>;
		if (style?.getPropertyValue('font-display') === 'optional') style.setProperty('font-display', 'swap');
	}
}

function swap(link: HTMLLinkElement, revision: number): Promise<unknown> {
	const address = new URL(link.href);
	address.searchParams.set('themewright', String(revision));
	const next = link.cloneNode() as HTMLLinkElement;
	next.removeAttribute('integrity');
	next.href = address.href;
	replaced.add(link);
	predecessors.set(next, link);
	return new Promise((resolve) => {
		next.onload = next.onerror = (event) => {
			waitForFonts(next.sheet);
			for (let old = predecessors.get(next); old; old = predecessors.get(old)) old.remove();
			predecessors.delete(next);
			resolve(event);
		};
		link.after(next);
	});
}

function importsOf(sheet: CSSStyleSheet | null): string[] {
	const rules = rulesOf(sheet).filter((rule): rule is CSSImportRule => 'styleSheet' in rule);
	return rules.flatMap(({ styleSheet }) => [styleSheet?.href ?? '', ...importsOf(styleSheet)]);
}

const lastRefresh = new WeakMap<Document, number>();

/** WordPress prints small sheets, those of blocks above all, into the page. They are taken from a fresh copy of it. */
async function refreshInlineStyles(page: Document, revision: number): Promise<void> {
	lastRefresh.set(page, revision);
	const html = await (await fetch(page.URL)).text();
	if (lastRefresh.get(page) !== revision) return;
	// In the Customizer's preview, other styles may hold unsaved settings.
	const selector = isAdmin(location) ? 'style[id$="-inline-css"]' : 'style[id]';
	for (const style of new DOMParser().parseFromString(html, 'text/html').querySelectorAll(selector)) {
		const current = page.getElementById(style.id);
		if (!current || current.textContent === style.textContent) continue;
		current.textContent = style.textContent;
		waitForFonts((current as HTMLStyleElement).sheet);
	}
}

async function swapIn(page: Document, files: string[], revision: number): Promise<void> {
	const all = [...page.querySelectorAll<HTMLLinkElement>('link[rel~="stylesheet"][href]')];
	const links = all.filter((link) => !replaced.has(link) && files.some((file) => isAddressOf(file, link.href)));
	const unlinked = files.filter(
		(file) => !file.endsWith('-rtl.css') && !links.some((link) => isAddressOf(file, link.href)),
	);
	await Promise.all(links.map((link) => swap(link, revision)));
	// Asking again for a page of the admin can change the site: post-new.php makes a post.
	const address = new URL(page.URL);
	if (unlinked.length === 0 || !/^https?:/.test(address.protocol) || isAdmin(address)) return;

	const imported = [...page.styleSheets].flatMap(importsOf);
	const isImported = unlinked.some((file) => imported.some((sheet) => isAddressOf(file, sheet)));
	if (isImported && !isAdmin(location)) page.location.reload();
	else await refreshInlineStyles(page, revision);
}

/** Brings new versions of some of the theme's stylesheets, named by their paths in the theme, into a page and its frames. */
export function swapStyles(page: Document, files: string[], revision: number): void {
	swapIn(page, files, revision).catch(() => undefined);
	for (const { contentDocument: inner } of page.querySelectorAll('iframe')) {
		// A frame from another origin has no document for us, and one with our script looks after itself.
		if (inner && !inner.querySelector('script[data-themewright]')) swapStyles(inner, files, revision);
	}
}

/** A sheet of add_editor_style(). WordPress hands its text to the editor, which scopes it and prints it in each frame. */
interface EditorStyle {
	css?: string;
	baseURL?: string;
}

type Store = Partial<Record<string, (settings?: object) => { styles?: EditorStyle[] } | undefined>> | undefined;

declare const window: {
	wp?: {
		data?: { select(name: string): Store; dispatch(name: string): Store; subscribe(listener: () => void): void };
		customize?: { previewer?: { refresh(): void } };
	};
};

/** The editors' data stores. Which one the frames follow depends on the editor and on WordPress's version. */
const STORES = [
	['core/edit-site', 'getSettings', 'updateSettings'],
	['core/editor', 'getEditorSettings', 'updateEditorSettings'],
	['core/block-editor', 'getSettings', 'updateSettings'],
] as const;

const latest = new Map<string, string>();
const requests = new Map<string, Promise<string>>();

const stylesIn = ([name, getter]: (typeof STORES)[number]): EditorStyle[] =>
	window.wp?.data?.select(name)?.[getter]?.()?.styles ?? [];

function applyLatest(): void {
	for (const store of STORES) {
		const styles = stylesIn(store);
		const cssOf = ({ baseURL = '', css }: EditorStyle): string | undefined => latest.get(baseURL) ?? css;
		if (styles.every((style) => style.css === cssOf(style))) continue;
		const [name, , setter] = store;
		window.wp?.data?.dispatch(name)?.[setter]?.({ styles: styles.map((style) => ({ ...style, css: cssOf(style) })) });
	}
}

async function fetchStyle(address: string): Promise<void> {
	const request = fetch(address, { cache: 'no-store' }).then((reply) => (reply.ok ? reply.text() : ''));
	requests.set(address, request);
	const css = await request;
	if (requests.get(address) !== request) return;
	// An editor restores its first settings whenever it opens another post or template.
	if (latest.size === 0) window.wp?.data?.subscribe(applyLatest);
	latest.set(address, css);
	applyLatest();
}

export function swapEditorStyles(files: string[]): void {
	const addresses = new Set(STORES.flatMap(stylesIn).flatMap(({ baseURL }) => baseURL ?? []));
	for (const address of addresses) if (files.some((file) => isAddressOf(file, address))) void fetchStyle(address);
}

/** The Customizer sends its unsaved settings along, so its preview can be loaded again. */
export const refreshPreview = (): void => window.wp?.customize?.previewer?.refresh();
