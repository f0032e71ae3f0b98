// The addresses in a page.
import { loadCommonJs } from '../disk/packages.ts';
import { cssAddresses } from './css.ts';

export interface HtmlAddress {
	/** A browser fetches a `resource` to show the page, and a `link` once it is followed. */
	kind: 'resource' | 'link';
	/** Without the escapes of HTML, and of the CSS or JSON that it stands in. */
	address: string;
	/** Where it is written. If escapes hide that, these span the attribute or the element's text. */
	start: number;
	end: number;
}

/** A candidate's address runs to the next space, so it may hold commas. Its descriptors run to the next comma. */
const inSrcset = (value: string): string[] =>
	[...value.matchAll(/([^\s,](?:\S*[^\s,])?)(?:,+|\s[^,]*|$)/g)].map(([, address = '']) => address);

const inCss = (css: string): string[] => cssAddresses(css).map(({ address }) => address);

function inAttribute(tag: string, name: string, value: string): string[] {
	if (name === 'style') return inCss(value);
	if (name === 'srcset' || name === 'imagesrcset') return inSrcset(value);
	const isAddress = /^(src|poster|(xlink:)?href)$/.test(name) ? tag !== 'base' : name === 'data' && tag === 'object';
	return isAddress ? [value.trim()] : [];
}

function inImportMap(json: string): string[] {
	const strings = (value: unknown): string[] =>
		typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(strings);
	try {
		const { imports, scopes } = JSON.parse(json) as Record<string, unknown>;
		return strings([imports, scopes]);
	} catch {
		return [];
	}
}

/** In order. Comments, templates and the text of scripts are left out: there an address may be only the start of one. */
export function htmlAddresses(html: string): HtmlAddress[] {
	const found: HtmlAddress[] = [];
	let tag = '';
	let templates = 0;
	/** The open element, if its text holds addresses. */
	let open: { start: number; read: (text: string) => string[] } | undefined;

	function add(kind: HtmlAddress['kind'], addresses: string[], start: number, end: number, from = 0): void {
		const written = html.slice(start, end);
		for (const address of templates > 0 ? [] : addresses.filter(Boolean)) {
			const at = written.indexOf(address, from);
			if (at >= 0) from = at + address.length;
			found.push(at < 0 ? { kind, address, start, end } : { kind, address, start: start + at, end: start + from });
		}
	}

	const { Parser } = loadCommonJs('htmlparser2');
	const parser = new Parser({
		onopentagname: (name) => void (tag = name),
		onattribute(name, value) {
			const kind = /^(a|area)$/.test(tag) && name.endsWith('href') ? 'link' : 'resource';
			add(kind, inAttribute(tag, name, value), parser.startIndex, parser.endIndex, name.length);
		},
		onopentag(name, { type }) {
			if (name === 'template') templates++;
			const isImportMap = name === 'script' && type?.toLowerCase() === 'importmap';
			if (name === 'style' || isImportMap)
				open = { start: parser.endIndex + 1, read: isImportMap ? inImportMap : inCss };
		},
		onclosetag(name) {
			if (name === 'template') templates--;
			if (open) add('resource', open.read(html.slice(open.start, parser.startIndex)), open.start, parser.startIndex);
			open = undefined;
		},
	});
	parser.end(html);
	return found;
}
