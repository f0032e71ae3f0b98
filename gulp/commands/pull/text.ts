// Finds the text in blocks, and writes the PHP that prints it translated.
import { sourceTextDomain } from '../../config/header.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { placeholdersIn, withoutPlaceholders } from '../../i18n/gettext.ts';
import { phpString } from '../../parsers/php/literal.ts';
import { type Pull, replaceSiteAddresses } from './addresses.ts';
import { isBlock, serialize } from './blocks.ts';
import { type Block, type Item, MARK, type Markup, type PatternSource } from './site.ts';

const MARKS = new RegExp(`${MARK}(\\d+)x`, 'g');

/** Where text stands, which decides how it is escaped. */
type EscapeContext = 'html' | 'attribute' | 'json';

interface Text {
	context: EscapeContext;
	/** The block's name, and the attribute's. */
	owner: string;
	/** As it is written there. HTML may hold inline tags. */
	value: string;
	/** Whether it is something to translate. That is not so for HTML whose text is all inside its tags, such as a lone link. */
	hasWords: boolean;
}

/** Gives the PHP that is to print a text, or nothing to leave it. */
type Printer = (text: Text) => string | undefined;

/** The attributes in which core's blocks keep text for visitors. Their types do not tell these from other strings. */
const TEXT_ATTRIBUTES = /^(alt|buttonText|byline|content|description|label|moreText|prefix|suffix|text)$/;
const INLINE = /^(a|abbr|b|bd[io]|br|code|data|del|em|i|img|ins|kbd|mark|q|s|small|span|strong|su[bp]|time|u)$/;
const TAG = /(<\/?[a-z](?:"[^"]*"|'[^']*'|[^'">])*>)/i;

const hasWords = (text: string): boolean =>
	/\p{L}/u.test(withoutPlaceholders(text.replace(/&#?\w+;|^\s*https?:\S+\s*$/g, '')));

type Replacement = [start: number, end: number, code: string];

function replacementsIn(html: string, block: Block, print: Printer): Replacement[] {
	const { parseDocument, DomUtils, ElementType } = loadCommonJs('htmlparser2');
	const options = { withStartIndices: true, withEndIndices: true, decodeEntities: false };
	const { children } = parseDocument(html, options);
	type Nodes = typeof children;
	const found: Replacement[] = [];
	const readsText = block.hasText && !/^core\/(code|math)$/.test(block.name);
	const isInline = (node: Nodes[number]): boolean =>
		node.type === ElementType.Text ||
		(node.type === ElementType.Tag && INLINE.test(node.name) && node.children.every(isInline));

	function take(start: number, end: number, text: Omit<Text, 'value'>): boolean {
		const [, space = '', value = ''] = /^([ \t\r\n]*)(.*?)[ \t\r\n]*$/s.exec(html.slice(start, end)) ?? [];
		const code = value && print({ ...text, value });
		if (code) found.push([start + space.length, start + space.length + value.length, code]);
		return Boolean(code);
	}

	function descend(node: Nodes[number]): void {
		if (node.type !== ElementType.Tag || /^(svg|math)$/.test(node.name)) return;
		const { alt } = node.attribs;
		const at = node.name === 'img' && alt ? html.indexOf(` alt="${alt}"`, node.startIndex ?? 0) : -1;
		const text = { context: 'attribute', owner: block.name, hasWords: hasWords(alt ?? '') } as const;
		if (alt && at >= 0 && block.name !== 'core/html') take(at + 6, at + 6 + alt.length, text);
		visit(node.children);
	}

	function visit(nodes: Nodes): void {
		for (let from = 0; from < nodes.length;) {
			let to = from;
			while (nodes.slice(to, to + 1).some(isInline)) to++;
			const line = nodes.slice(from, Math.max(to, from + 1));
			const [start, end] = [line[0]?.startIndex ?? 0, (line.at(-1)?.endIndex ?? 0) + 1];
			const isLoose = line.some((node) => node.type === ElementType.Text && node.data.trim());
			const words = isLoose && hasWords(DomUtils.textContent(line));
			const isTaken =
				to > from && readsText && take(start, end, { context: 'html', owner: block.name, hasWords: words });
			if (!isTaken) line.forEach(descend);
			from += line.length;
		}
	}
	visit(children);
	return found;
}

/** The block with a mark in place of each text that `print` takes, whose PHP is added to `pieces`. Inner blocks stay. */
function markText(block: Block, print: Printer, pieces: string[]): Block {
	const markFor = (code: string): string => `${MARK}${pieces.push(code) - 1}x`;
	const attrs = Object.entries(block.attrs).map(([key, value]) => {
		const isText = TEXT_ATTRIBUTES.test(key) || (key === 'placeholder' && block.name === 'core/search');
		if (typeof value !== 'string') return [key, value] as const;
		const words = isText && block.name.startsWith('core/') && hasWords(value);
		const code = print({ context: 'json', owner: `${block.name} ${key}`, value, hasWords: words });
		return [key, code ? markFor(code) : value] as const;
	});
	const gap = `<!--${MARK}-->`;
	const inner = block.children.filter((child) => typeof child !== 'string');
	let html = block.children.map((child) => (typeof child === 'string' ? child : gap)).join('');
	for (const [start, end, code] of replacementsIn(html, block, print).reverse())
		html = html.slice(0, start) + markFor(code) + html.slice(end);
	const children = html.split(gap).flatMap((text, index): Markup => [text, ...inner.slice(index, index + 1)]);
	return { ...block, attrs: Object.fromEntries(attrs), children: children.filter(Boolean) };
}

/** Puts the PHP in. In JSON it prints the quotes too, unless its mark ends in "y". PHP swallows the line break after its closing tag. */
const withPieces = (markup: string, pieces: string[]): string =>
	markup
		.replace(new RegExp(`(?<=":)"(${MARK}\\d+x)"`, 'g'), '$1')
		.replace(new RegExp(`${MARK}(\\d+)[xy](\r?\n)?`, 'g'), (_, index: string, lineBreak: string = '') => {
			const code = pieces[Number(index)] ?? '';
			return code + lineBreak.repeat(code.endsWith('?>') ? 2 : 1);
		});

/** What the editor leaves the same when it rewrites a text. */
function keyOf({ context, owner, value }: Text): string {
	const { parseDocument, DomUtils } = loadCommonJs('htmlparser2');
	const pieces = value
		.split(TAG)
		.map((piece, index) => (index % 2 ? piece.replace(/\s*\/>$/, '>') : DomUtils.textContent(parseDocument(piece))));
	const text = JSON.stringify(pieces.map((piece) => piece.replace(/[ \t\r\n]+/g, ' ')));
	return [
		context,
		owner,
		context === 'json' ? text : text.replace(/^\[" | "]$/g, (edge) => edge.replace(' ', '')),
	].join();
}

/** Gives a text that one of these patterns prints the PHP that it has there, with its context and its note. */
function knownText(patterns: PatternSource[]): Printer {
	const known = new Map<string, string>();
	for (const { nodes, pieces } of patterns) {
		const learn: Printer = (text) => {
			const used = [...text.value.matchAll(MARKS)].map(([, index]) => pieces[Number(index)]);
			if (used.length === 0 || used.some((piece) => !piece?.outputs)) return undefined;
			const fill = (read: (piece?: PatternSource['pieces'][number]) => string | undefined): string => {
				const template = text.context === 'json' && !used[0]?.isJson ? JSON.stringify(text.value) : text.value;
				return template.replace(MARKS, (_, index: string) => read(pieces[Number(index)]) ?? '');
			};
			for (const language of used[0]?.outputs?.keys() ?? []) {
				const shown = fill((piece) => piece?.outputs?.[language]);
				const value = text.context === 'json' ? stringIn(shown) : shown;
				const key = value && keyOf({ ...text, value });
				if (key && !known.has(key))
					known.set(
						key,
						fill((piece) => piece?.code),
					);
			}
			return undefined;
		};
		const visit = (markup: Markup): void => {
			for (const block of markup.filter((node) => typeof node !== 'string')) {
				markText(block, learn, []);
				visit(block.children);
			}
		};
		visit(nodes);
	}
	return (text) => known.get(keyOf(text));
}

function stringIn(json: string): string | undefined {
	try {
		const value: unknown = JSON.parse(json);
		return typeof value === 'string' ? value : undefined;
	} catch {
		return undefined;
	}
}

function describeTag(tag: string, index: number): string {
	const [, slash, name = ''] = /^<(\/?)([a-z\d]+)/i.exec(tag) ?? [];
	return `${index + 1}: ${/^(br|img)$/i.test(name) ? '' : slash ? 'end of ' : 'start of '}<${name}>`;
}

/** WordPress's escaping leaves an entity alone, so the `&amp;` of text that reads as one has to stay. */
const decoded = (html: string, context: EscapeContext): string =>
	html
		.replace(/&quot;/g, (entity) => (context === 'attribute' ? '"' : entity))
		.replaceAll('&gt;', '>')
		.replace(/&amp;(?!#?\w+;)/g, '&');

/**
 * The PHP that prints a text translated. Inline tags become placeholders, so that no translation can change them.
 * `expression` writes a tag as PHP.
 */
function translated({ context, value }: Text, domain: string, expression: (tag: string) => string): string {
	const parts = context === 'html' ? value.split(TAG) : [value];
	const [words, tags] = [parts.filter((_, index) => index % 2 === 0), parts.filter((_, index) => index % 2 === 1)];
	// esc_html() writes a quote as an entity, which WordPress then does not curl as it did in the editor's copy.
	const hasQuotes = context === 'html' && /['"]/.test(words.join(''));
	const lookalikes = placeholdersIn(words.join(' ')).length;
	const isFormat = tags.length > 0 || lookalikes > 1;
	const message = words
		.map((word) => (context === 'json' ? word : decoded(hasQuotes ? word : word.replaceAll('&lt;', '<'), context)))
		.map((word, index) => (index > 0 ? `%${index}$s` : '') + (isFormat ? word.replaceAll('%', '%%') : word))
		.join('');

	let note = isFormat && message.includes('%%') ? '%% is a percent sign.' : '';
	if (tags.length > 0) note = `${tags.map(describeTag).join(', ')}. ${note}`.trim();
	if (!isFormat && lookalikes > 0) note = 'The percent sign is text, not a placeholder.';
	const given = `( ${phpString(message)}, ${phpString(domain)} )`;
	const escape = context === 'attribute' ? 'esc_attr' : 'esc_html';
	let code = hasQuotes ? `wp_kses_post( __${given} )` : `${context === 'json' ? '' : escape}__${given}`;
	if (isFormat) code = `sprintf( ${[code, ...tags.map(expression)].join(', ')} )`;
	if (context === 'json') code = `wp_json_encode( ${code}, JSON_HEX_TAG )`;
	const statement = code.startsWith(escape) ? `${escape}_e${given}` : `echo ${code}`;
	return `<?php ${note && `/* translators: ${note} */ `}${statement}; ?>`;
}

const addressCode = (file?: string): string =>
	`esc_url( ${file ? `get_theme_file_uri( ${phpString(file)} )` : 'home_url()'} )`;

export const hasAddress = (pull: Pull, text: string): boolean => replaceSiteAddresses(pull, text, () => '') !== text;

interface PhpWriter {
	/** Inner blocks aside. */
	hasText: (block: Block) => boolean;
	write: (nodes: Markup) => string;
}

/** The means to write an item's markup as PHP, which translates its text, and whose addresses follow the site. */
export function phpWriter(pull: Pull, item: Item): PhpWriter {
	const known = knownText(item.patterns ?? []);
	const domain = sourceTextDomain(pull.project);
	const expression = (tag: string): string => {
		const files: (string | undefined)[] = [];
		const texts = replaceSiteAddresses(pull, tag, (file) => (files.push(file), MARK)).split(MARK);
		return texts.flatMap((text, at) => [...(at > 0 ? [addressCode(files[at - 1])] : []), phpString(text)]).join(' . ');
	};
	const print: Printer = (text) => {
		// An address that is part of the words would go into the POT.
		const words = text.context === 'html' ? text.value.replace(/<[^>]*>/g, '') : text.value;
		return (
			known(text) ?? (text.hasWords && !hasAddress(pull, words) ? translated(text, domain, expression) : undefined)
		);
	};
	const mark = (nodes: Markup, pieces: string[]): Markup =>
		nodes.map((node) =>
			isBlock(node) ? markText({ ...node, children: mark(node.children, pieces) }, print, pieces) : node,
		);
	return {
		hasText(block) {
			const pieces: string[] = [];
			markText(block, print, pieces);
			return pieces.length > 0;
		},
		write(nodes) {
			const pieces: string[] = [];
			const add = (code: string): string => `${MARK}${pieces.push(`<?php echo ${code}; ?>`) - 1}y`;
			const text = serialize(mark(nodes, pieces)).replaceAll('<?', () => add("'<?'"));
			return withPieces(
				replaceSiteAddresses(pull, text, (file) => add(addressCode(file))),
				pieces,
			);
		},
	};
}
