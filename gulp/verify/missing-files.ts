// The theme files that pages and their stylesheets ask for, and that are not there.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { positionAt } from '../disk/diagnostic.ts';
import { isFolder } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { type Fault, findText, type Installed, type Place, quoted } from './fault.ts';
import type { Page } from './visit.ts';

interface Reference {
	address: string;
	offset: number;
}

/** Strings and data: addresses are matched too, so that a url() inside one is passed over. */
const IN_CSS =
	/\/\*[^]*?\*\/|(?:url\(\s*|@import\s*)(?:"([^"]*)"|'([^']*)')|url\(\s*([^\s"')]+)|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/gi;

const inCss = (css: string): Reference[] =>
	[...css.matchAll(IN_CSS)].flatMap(({ 1: double, 2: single, 3: bare, index }) => {
		const address = double ?? single ?? bare;
		return address ? { address: address.replace(/\\([^\da-f])/gi, '$1'), offset: index } : [];
	});

const ATTRIBUTE = /\s(src|href|xlink:href|poster|data|srcset|style)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi;

/** What a browser would fetch. The text of scripts is left out, where an address may be only the start of one. */
function inHtml(html: string): string[] {
	const addresses: string[] = [];
	const inert = /<!--[^]*?-->|(<(script|style|textarea|template)\b[^>]*>)([^]*?)<\/\2>/gi;
	const markup = html.replace(inert, (_, tag?: string, name?: string, text: string = '') => {
		if (name === 'style') addresses.push(...inCss(text).map(({ address }) => address));
		if (tag?.includes('importmap')) addresses.push(...(text.replaceAll('\\/', '/').match(/(?<=:\s*")[^"]+/g) ?? []));
		return tag ?? ' ';
	});
	for (const [tag] of markup.matchAll(/<[a-z][^>]*>/gi)) {
		for (const { 1: name, 2: double, 3: single, 4: bare } of tag.matchAll(ATTRIBUTE)) {
			const value = (double ?? single ?? bare ?? '')
				.replace(/&(#0?39|apos|quot);/g, "'")
				.replace(/&(amp|#0?38);/g, '&');
			if (name === 'style') addresses.push(...inCss(value).map(({ address }) => address));
			else
				addresses.push(
					...(name === 'srcset' ? value.split(/,\s+/).map((one) => one.trim().split(/\s/)[0] ?? '') : [value]),
				);
		}
	}
	return addresses;
}

/** The path below themes/ that an address stands for, if it is one of those. */
function themePath(address: string, base: URL): string | undefined {
	try {
		const { origin, pathname } = new URL(address, base);
		const inside = origin === base.origin && /^\/wp-content\/themes\/(.+\.\w+)$/.exec(pathname)?.[1];
		return inside ? path.posix.normalize(decodeURIComponent(inside)) : undefined;
	} catch {
		return undefined;
	}
}

/** Name by name, since this disk may ignore letter case where the live server does not. */
const isThere = (root: string, wanted: string): boolean =>
	wanted.split('/').every((name, index, names) => {
		const folder = path.join(root, ...names.slice(0, index));
		return isFolder(folder) && readdirSync(folder).includes(name);
	});

/** The code that most likely names a file. It may add the folder, a suffix or the extension itself. */
function whereNamed(wanted: string, theme: Installed): Place | undefined {
	const name = path.posix.basename(wanted);
	const stem = name.split('.')[0]?.replace(/-rtl$/, '') ?? name;
	const inside = wanted.slice(wanted.indexOf('/') + 1);
	return findText(theme, [inside, name, name.replace('-rtl', ''), `/${stem}.`, `/${stem}'`, ...quoted(stem)]);
}

export function missingFiles(pages: Page[], theme: Installed): Fault[] {
	const { slug, files } = theme.release;
	const shipped = new Map(files.map((file) => [`${slug}/${file.path}`, file]));
	// A theme may write a file while it runs, as one that compiles its Sass on the server does.
	const exists = (wanted: string): boolean => shipped.has(wanted) || isThere(path.dirname(theme.folder), wanted);
	const faults: Fault[] = [];
	const followed = new Set<string>();
	const places = new Map<string, Place | undefined>();

	function ask(address: string, base: URL, label: string, place?: Place): void {
		const wanted = themePath(address, base);
		if (!wanted) return;
		if (!exists(wanted)) {
			if (!place && !places.has(wanted)) places.set(wanted, whereNamed(wanted, theme));
			const isOwn = wanted.startsWith(`${slug}/`);
			const what = isOwn
				? `${wanted.slice(slug.length + 1)}, which the zip lacks`
				: `themes/${wanted}, which is not there`;
			const message = `${place ? 'This stylesheet' : 'The page'} asks for ${what}`;
			faults.push({ severity: 'error', message, address: label, ...(place ?? places.get(wanted)) });
		}
		const sheet = wanted.endsWith('.css') && !followed.has(wanted) && shipped.get(wanted);
		if (!sheet) return;
		followed.add(wanted);
		const css = readText(sheet.stored);
		for (const { address: inner, offset } of inCss(css)) {
			const quote = path.posix.basename(inner.replace(/[?#].*/, ''));
			if (!inner.startsWith('data:'))
				ask(inner, new URL(address, base), label, { path: sheet.path, line: positionAt(css, offset).line, quote });
		}
	}

	for (const { body, type, url, label } of pages.toSorted((a, b) => a.label.length - b.label.length)) {
		if (type.includes('html')) for (const address of new Set(inHtml(body))) ask(address, url, label);
	}
	return faults;
}
