// Which line of the theme printed an element or an inline script. The page is asked for once more, and
// php/printed.php then answers with a record of each echo and each block.
import { loadCommonJs } from '../../disk/packages.ts';
import { quoted, type ShippedLocation } from '../findings.ts';
import { openPage } from '../visit.ts';
import type { BlockSource, ShippedText } from './shipped-text.ts';
import type { Tab } from './tab.ts';

/** One echo, with the nearest line of the theme. It is foreign if a plugin or the parent theme was nearer. */
interface Piece extends ShippedLocation {
	text: string;
	isForeign?: boolean;
}

interface RenderedBlock {
	name: string;
	html: string;
	/** Its attributes and its markup in the source. */
	written: string;
	source: BlockSource;
}

interface Tag {
	name: string;
	attributes: Record<string, string>;
	start: number;
	end: number;
}

interface Printed {
	pieces: Piece[];
	blocks: RenderedBlock[];
	/** Each post's content. */
	contents: { written: string; html: string }[];
	html: string;
	tags: Tag[];
}

/** `isOwn` is false for markup that the theme only asks for, or has nothing to do with. */
export interface Origin {
	location?: ShippedLocation;
	isOwn: boolean;
	/** A plugin or the parent theme printed it. */
	isForeign?: boolean;
}

async function fetchRecord({ visitor, visit }: Tab): Promise<Printed> {
	const { body } = await openPage(visitor, { ...visit, recordsOutput: true });
	const json = /\n(\{"pieces":.*\})/.exec(body)?.[1];
	// A page that ends before its template has no record.
	const { pieces, blocks, contents } = json ? (JSON.parse(json) as Printed) : { pieces: [], blocks: [], contents: [] };
	const html = pieces.map(({ text }) => text).join('');
	const tags: Tag[] = [];
	const parser = new (loadCommonJs('htmlparser2').Parser)({
		onopentag: (name, attributes) =>
			void tags.push({ name, attributes, start: parser.startIndex, end: parser.endIndex + 1 }),
	});
	parser.end(html);
	return { pieces, blocks, contents, html, tags };
}

const records = new WeakMap<object, Promise<Printed>>();

function recordOf(tab: Tab): Promise<Printed> {
	if (!records.has(tab.visit)) records.set(tab.visit, fetchRecord(tab));
	return records.get(tab.visit) as Promise<Printed>;
}

/** The piece that has an offset of the page, and the line of the theme where that very text is written, if it is. */
function printerAt(
	{ pieces }: Printed,
	offset: number,
	shipped: ShippedText,
): { piece?: Piece; literal?: ShippedLocation } {
	const piece = pieces.find(({ text }) => (offset -= text.length) < 0);
	if (!piece?.file) return { piece };
	const [before, after] = [piece.text.slice(0, offset), piece.text.slice(offset)];
	const expected = (piece.line ?? 1) + before.split('\n').length - 1;
	const [nearest] = shipped
		.find(after.split('\n', 1)[0]?.slice(0, 60) ?? '', [piece.file])
		.sort((a, b) => Math.abs(a.line - expected) - Math.abs(b.line - expected));
	return { piece, literal: nearest && { file: nearest.file, line: nearest.line, column: nearest.column } };
}

const CODE = /\.(php|html|twig|m?js)$/;

/** The line that has the first of some texts that only one line has. */
function onlyLineWith(texts: string[], files: string[], shipped: ShippedText): ShippedLocation | undefined {
	for (const text of texts) {
		const [only, other] = shipped.find(text, files);
		if (only && !other) return { file: only.file, line: only.line, column: only.column };
	}
	return undefined;
}

interface Described {
	name: string;
	attributes: Record<string, string>;
	/** Among the page's elements of that name. */
	index: number;
}

/** Runs in the page. The element comes first, then those around it. */
function describe(selector: string): Described[] {
	const line: Described[] = [];
	for (let element = document.querySelector(selector); element; element = element.parentElement) {
		const named = [...document.getElementsByTagName(element.localName)];
		const attributes = Object.fromEntries([...element.attributes].map(({ name, value }) => [name, value]));
		line.push({ name: element.localName.toLowerCase(), attributes, index: named.indexOf(element) });
	}
	return line;
}

/** The tag that an element was parsed from. A script may have added attributes and classes since, and other elements. */
function tagOf({ name, attributes, index }: Described, tags: Tag[]): Tag | undefined {
	const partsOf = (given: Tag['attributes']): string[] =>
		Object.entries(given).flatMap(([key, value]) =>
			key === 'class' ? value.split(/\s+/).filter(Boolean) : `${key}=${value}`,
		);
	const has = new Set(partsOf(attributes));
	const [best] = tags
		.filter((tag) => tag.name === name)
		.map((tag, at) => {
			const parts = partsOf(tag.attributes);
			const shared = parts.filter((part) => has.has(part)).length;
			const score =
				shared > 0 || parts.length + has.size === 0 ? (shared || 1) / (parts.length + has.size - shared || 1) : 0;
			return { tag, score, far: Math.abs(at - index) };
		})
		.sort((a, b) => b.score - a.score || a.far - b.far);
	return best && (best.score >= 0.34 || (best.far === 0 && Object.keys(best.tag.attributes).length === 0))
		? best.tag
		: undefined;
}

/** The innermost block that rendered a tag. What follows the tag tells it from others like it. */
function blockWith({ html, blocks }: Printed, { start, end }: Tag): RenderedBlock | undefined {
	const upToNextTag = html.slice(start, html.indexOf('>', end) + 1);
	for (const text of [upToNextTag, html.slice(start, end)]) {
		const around = blocks.filter(
			(block) => block.html.includes(text) && html.lastIndexOf(block.html, start) > start - block.html.length,
		);
		if (around.length > 0) return around.sort((a, b) => a.html.length - b.html.length)[0];
	}
	return undefined;
}

const CORE_SHORTCODE = /\[(gallery|caption|audio|video|playlist|embed)\b/;

/** Whether a post's author wrote a tag, or had WordPress make it. The theme's shortcodes and filters add others. */
function isAuthors({ html, contents }: Printed, { name, attributes, start }: Tag): boolean {
	return contents.some((content) => {
		const at = html.lastIndexOf(content.html, start);
		if (at < 0 || start >= at + content.html.length) return false;
		const isWritten = new RegExp(`<${name}[\\s/>]`, 'i').test(content.written);
		return isWritten || CORE_SHORTCODE.test(content.written) || /\bwp-block-/.test(attributes.class ?? '');
	});
}

function originInBlock(block: RenderedBlock, tag: Tag, text: string, shipped: ShippedText): Origin {
	const { name, written, source } = block;
	const own = shipped.blocks().get(name);
	if (own) {
		const beside = shipped.names(CODE).filter((file) => file.startsWith(own.replace(/block\.json$/, '')));
		return {
			isOwn: true,
			location: onlyLineWith([text, `<${tag.name}`, `("${tag.name}"`], beside, shipped) ?? { file: own },
		};
	}
	// WordPress makes the markup of its dynamic blocks, and the theme writes that of the others.
	const isOwn = source.kind !== 'content' && new RegExp(`<${tag.name}[\\s/>]`).test(written);
	return { isOwn, isForeign: !name.startsWith('core/'), location: shipped.block(name, written, source) };
}

/** The marks by which code that makes an element may name it. */
const marksOf = ({ attributes }: Described): string[] =>
	[attributes.id, attributes.class, ...(attributes.class ?? '').split(/\s+/)].flatMap((mark) =>
		mark ? quoted(mark) : [],
	);

export async function originOfElement(tab: Tab, selector: string, shipped: ShippedText): Promise<Origin> {
	const [[element, ...around], printed] = await Promise.all([tab.page.evaluate(describe, selector), recordOf(tab)]);
	if (!element) return { isOwn: true };
	const tag = tagOf(element, printed.tags);
	const made = !tag && onlyLineWith(marksOf(element), shipped.names(/\.m?js$/), shipped);
	if (made) return { isOwn: true, location: made };

	const nearest = tag ?? around.map((outer) => tagOf(outer, printed.tags)).find(Boolean);
	if (!nearest) return { isOwn: true };
	const { piece, literal } = printerAt(printed, nearest.start, shipped);
	if (piece?.isForeign) return { isOwn: false, isForeign: true };
	const block = blockWith(printed, nearest);
	const text = printed.html.slice(nearest.start, nearest.end);
	// A function or a filter may return markup that another line prints.
	const returned = text.includes('=') ? onlyLineWith([text], shipped.names(/\.(php|html|twig)$/), shipped) : undefined;
	const exact = block ? block.source.kind !== 'content' && returned : (literal ?? returned);
	if (exact) return { isOwn: true, location: exact };
	if (block) return originInBlock(block, nearest, text, shipped);
	const named = onlyLineWith(marksOf(element), shipped.names(/\.(php|twig)$/), shipped);
	if (named) return { isOwn: true, location: named };
	const location = piece?.file ? { file: piece.file, line: piece.line } : undefined;
	return { isOwn: !isAuthors(printed, nearest), location };
}

/** The line of the theme that has a line of an inline script. There is none for a script of WordPress or of a plugin. */
export async function originOfScript(
	tab: Tab,
	code: string,
	column: number,
	shipped: ShippedText,
): Promise<ShippedLocation | undefined> {
	const whole = code.trim();
	// PHP may have put values into the line, or have quoted it in its own way.
	const parts = [...code.matchAll(/[^'"\\]{12,}/g)].filter(
		({ index, 0: part }) => index < column && column <= index + part.length + 1,
	);
	const texts = [whole, code.slice(column - 1, column + 39), ...parts.map(([part]) => part.trim())].filter(
		({ length }) => length >= 8,
	);
	const printed = tab.visit.isAdmin ? undefined : await recordOf(tab);
	const offset = printed?.html.indexOf(code) ?? -1;
	const { piece, literal } = printed && offset >= 0 ? printerAt(printed, offset + column - 1, shipped) : {};
	if (piece?.isForeign) return undefined;
	return literal ?? onlyLineWith(texts, shipped.names(CODE), shipped);
}
