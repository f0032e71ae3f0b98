// The nodes of php-parser's tree, and the values of the literals among them.
import type * as Php from 'php-parser';
import type { Encapsed, Node, NowDoc, String as StringNode } from 'php-parser';

// What PHP makes of a string's source. php-parser's own `value` takes each `\xE2` for a character, where PHP means a
// byte of one, and loses a backslash in `\\"` and `\\'`. So values are worked out from the source, as bytes.

const ESCAPE = /\\(?:([nrtvef\\$"])|[xX]([\da-fA-F]{1,2})|([0-7]{1,3})|u\{([\da-fA-F]+)\})/g;
const CHARACTERS: Record<string, string> = { n: '\n', r: '\r', t: '\t', v: '\v', e: '\x1b', f: '\f' };
/** A quoted string of ASCII with no escape in it, as most are. */
const PLAIN = /^['"][ -[\]-~]+$/;

/** A character for each byte of the text's UTF-8. */
const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

function quotedBytes(raw: string): string {
	const body = asBytes(raw.replace(/^b?['"]/i, '').slice(0, -1));
	if (raw.endsWith("'")) return body.replace(/\\([\\'])/g, '$1');
	return body.replace(ESCAPE, (_, letter?: string, hex?: string, octal?: string, point?: string) => {
		if (letter) return CHARACTERS[letter] ?? letter;
		if (point) return asBytes(String.fromCodePoint(Math.min(parseInt(point, 16), 0x10ffff)));
		return String.fromCharCode((hex ? parseInt(hex, 16) : parseInt(octal ?? '', 8)) & 0xff);
	});
}

/**
 * Takes off the indentation of a heredoc's or nowdoc's closing label, and the line break before it. `pieces` is the
 * source up to that label, as cut by the variables in it.
 */
function dedent(pieces: string[]): string[] {
	const { length } = /(?<=^|[\r\n])[ \t]*$/.exec(pieces.at(-1) ?? '')?.[0] ?? '';
	return pieces.map((piece, index) => {
		const indentation = new RegExp(`(?<=${index === 0 ? '^|' : ''}[\\r\\n])[ \\t]{0,${length}}`, 'g');
		const text = piece.replace(indentation, '');
		return index === pieces.length - 1 ? text.replace(/(\r\n|\r|\n)$/, '') : text;
	});
}

function nowdocBytes({ raw }: NowDoc): string {
	const [, , body = ''] = /'(.+)'(?:\r\n|\r|\n)([^]*?(?<=[\r\n])[ \t]*)\1(?![\w\x80-\uffff])/.exec(raw) ?? [];
	return asBytes(dedent([body]).join(''));
}

/** The value of strings that are joined. One may end in the middle of a character that the next completes. */
function textOf(strings: (StringNode | NowDoc)[]): string {
	const [only] = strings;
	if (strings.length === 1 && only && PLAIN.test(only.raw)) return only.raw.slice(1, -1);
	const bytes = strings.map((node) => (node.kind === 'nowdoc' ? nowdocBytes(node as NowDoc) : quotedBytes(node.raw)));
	return Buffer.from(bytes.join(''), 'latin1').toString();
}

/** The parts of a heredoc or of a string with variables in it, with each stretch of text as a quoted string. */
function partsOfEncapsed({ type, value }: Encapsed): Node[] {
	const parts = value.map(({ expression }) => expression);
	let sources = parts.map((part) => (part.kind === 'string' ? (part as StringNode).raw : ''));
	// In a heredoc, the backslash of `\"` is text.
	if (type === 'heredoc') sources = dedent(sources).map((source) => source.replace(/(\\\\)|\\(?=")/g, '\\\\'));
	return parts.map((part, index) =>
		part.kind === 'string' ? ({ ...part, raw: `"${sources[index]}"` } as StringNode) : part,
	);
}

type Named = { name: Php.Identifier };

/** php-parser's nodes by their `kind`, with its declarations corrected where they differ from what it returns. */
interface Kinds {
	array: Php.Node & { items: Php.Node[] };
	arrowfunc: Php.ArrowFunc;
	assign: Php.Assign;
	assignref: Php.AssignRef;
	bin: Php.Bin;
	block: Php.Block;
	boolean: Php.Boolean;
	break: Php.Node & { level: Php.Number | null };
	call: Php.Node & { what: Php.Node; arguments: Php.Node[] };
	cast: Php.Cast;
	class: Omit<Php.Class, 'name'> & Partial<Named>;
	classconstant: Php.Node & { constants: (Php.Node & Named)[] };
	closure: Php.Closure;
	constant: Php.Node & Named & { value: Php.Node | null };
	continue: Kinds['break'];
	declare: Php.Declare;
	echo: Php.Echo;
	empty: Php.Node & { expression: Php.Node };
	encapsed: Php.Encapsed;
	entry: Php.Entry;
	enum: Php.Enum & Named;
	foreach: Php.Foreach;
	function: Php.Function & Named;
	identifier: Php.Identifier;
	if: Php.If;
	include: Php.Include;
	inline: Php.Inline;
	interface: Php.Interface & Named;
	isset: Php.Isset;
	magic: Php.Node & { value: string };
	match: Php.Match & { test: Php.Node };
	method: Php.Method & Named;
	name: Php.Name;
	namedargument: Php.namedargument;
	namespace: Php.Node & { name: string | string[]; children: Php.Node[] };
	new: Kinds['call'];
	nowdoc: Php.NowDoc;
	nullsafepropertylookup: Php.PropertyLookup;
	number: Php.Number;
	offsetlookup: Php.Node & { what: Php.Node; offset: Php.Node | false };
	parameter: Php.Parameter & Named;
	print: Php.Print;
	program: Php.Program;
	property: Php.Node & Named & { value: Php.Node | null };
	propertylookup: Php.PropertyLookup;
	propertystatement: Php.Node & { properties: Kinds['property'][] };
	retif: Php.RetIf;
	return: Php.Return;
	staticlookup: Php.StaticLookup;
	string: Php.String;
	switch: Php.Switch;
	trait: Php.Trait & Named;
	typereference: Php.TypeReference;
	unary: Php.Unary;
	usegroup: Php.UseGroup;
	variable: Php.Variable;
}

export type NodeOf<Kind extends keyof Kinds> = Kinds[Kind];

/** Whether a node is of one of up to five kinds. It is asked of every node many times, too often to make a list of them. */
export function is<Kind extends keyof Kinds>(
	node: Php.Node | null | undefined,
	a: Kind,
	b: Kind = a,
	c: Kind = a,
	d: Kind = a,
	e: Kind = a,
): node is Kinds[Kind] {
	const kind = node?.kind;
	return kind === a || kind === b || kind === c || kind === d || kind === e;
}

export const positionOf = ({ loc }: Php.Node): { line?: number; column?: number } =>
	loc ? { line: loc.start.line, column: loc.start.column + 1 } : {};

/** The operands of a concatenation or of a string with variables in it. Anything else is its own only part. */
export function partsOf(node: Php.Node): Php.Node[] {
	const parts: Php.Node[] = [];
	for (const pending = [node]; pending.length > 0;) {
		const next = pending.pop() as Php.Node;
		if (is(next, 'bin') && next.type === '.') pending.push(next.right, next.left);
		else if (is(next, 'encapsed') && next.type !== 'shell') parts.push(...partsOfEncapsed(next));
		else parts.push(next);
	}
	return parts;
}

/** The value of fixed text: quoted strings, heredocs and nowdocs, alone or joined by `.`. */
export function literalOf(node: Php.Node | null | undefined): string | undefined {
	const parts = node ? partsOf(node) : [undefined];
	return parts.every((part) => is(part, 'string', 'nowdoc')) ? textOf(parts) : undefined;
}

/** An argument of a call, given by its position or by its name. */
export function argumentOf(call: Kinds['call'], index: number, name?: string): Php.Node | undefined {
	const named = call.arguments.find((given) => is(given, 'namedargument') && given.name === name);
	if (is(named, 'namedargument')) return named.value;
	return call.arguments[index]?.kind === 'namedargument' ? undefined : call.arguments[index];
}

/** The values of an array literal by their keys, or nothing where a key or a spread cannot be known. */
export function entriesOf(node: Php.Node | null | undefined): Map<string, Php.Node> | undefined {
	if (!is(node, 'array')) return undefined;
	const entries = new Map<string, Php.Node>();
	for (const [index, item] of node.items.entries()) {
		if (!is(item, 'entry') || item.unpack) return undefined;
		const key = !item.key || item.key.kind === 'number' ? String(index) : literalOf(item.key);
		if (key === undefined) return undefined;
		entries.set(key, item.value);
	}
	return entries;
}
