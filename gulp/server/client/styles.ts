/** Links on their way out: each stays until its successor has loaded, so that the page is never unstyled. */
const replaced = new WeakSet<HTMLLinkElement>();
const predecessors = new WeakMap<HTMLLinkElement, HTMLLinkElement>();

/** The theme's folder may have any name on the site, so only the path inside it is compared. */
function isAddressOf(file: string, address: string): boolean {
	const { pathname } = new URL(address, location.href);
	const folders = decodeURIComponent(pathname.replace(/%(?![\da-f]{2})/gi, '%25'));
	if (!folders.endsWith(`/${file}`)) return false;
	return !/\/(plugins|mu-plugins|wp-includes|wp-admin)\//.test(folders.slice(0, -file.length));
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
			for (let old = predecessors.get(next); old; old = predecessors.get(old)) old.remove();
			predecessors.delete(next);
			resolve(event);
		};
		link.after(next);
	});
}

function importsOf(sheet: CSSStyleSheet | null): string[] {
	try {
		const rules = [...(sheet?.cssRules ?? [])].filter((rule) => rule instanceof CSSImportRule);
		return rules.flatMap(({ styleSheet }) => [styleSheet?.href ?? '', ...importsOf(styleSheet)]);
	} catch {
		// The rules of a sheet from another origin cannot be read.
		return [];
	}
}

let lastRefresh = 0;

/** WordPress prints small sheets, those of blocks above all, into the page. They are taken from a fresh copy of it. */
async function refreshInlineStyles(revision: number): Promise<void> {
	lastRefresh = revision;
	const html = await (await fetch(location.href)).text();
	if (lastRefresh !== revision) return;
	for (const style of new DOMParser().parseFromString(html, 'text/html').querySelectorAll('style[id]')) {
		const current = document.getElementById(style.id);
		if (current && current.textContent !== style.textContent) current.textContent = style.textContent;
	}
}

/** Brings in new versions of some of the theme's stylesheets, named by their paths in the theme. */
export async function swapStyles(files: string[], revision: number): Promise<void> {
	const all = [...document.querySelectorAll<HTMLLinkElement>('link[rel~="stylesheet"][href]')];
	const links = all.filter((link) => !replaced.has(link) && files.some((file) => isAddressOf(file, link.href)));
	const unlinked = files.filter(
		(file) => !file.endsWith('-rtl.css') && !links.some((link) => isAddressOf(file, link.href)),
	);
	await Promise.all(links.map((link) => swap(link, revision)));
	if (unlinked.length === 0) return;

	const imported = [...document.styleSheets].flatMap(importsOf);
	if (unlinked.some((file) => imported.some((address) => isAddressOf(file, address)))) location.reload();
	else await refreshInlineStyles(revision).catch(() => undefined);
}
