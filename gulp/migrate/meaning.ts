// Compares a built file with the old build's by what it means: a sheet's selectors and declarations, and a script's
// strings and dependencies. What two toolchains may rightly do differently, such as prefixes and spelling, is left aside.
import { posix } from 'node:path';
import type { AnyNode } from 'acorn';
import type { Container, Document } from 'postcss';
import { counted } from '../disk/terminal.ts';
import { isLaterScript, RESEMBLES, shareOf } from '../engine/resemblance.ts';
import { parseJavaScript, visitNodes } from '../parsers/javascript.ts';

export interface Comparison {
	/** The share of the old file that is in the new one, and of the new file that was in the old one. */
	kept: number;
	known: number;
	/** Whether the new file can be a later version of the old one. */
	resembles: boolean;
	/** None if the two match. */
	differences: string[];
}

const PREFIXED = /(^|[^\w-])-(webkit|moz|ms|o|khtml|js)-/i;

const clipped = (text: string): string => text.replace(/^(.{60}).{2,}$/s, '$1…');

function listed(items: string[], noun: string, fate: string): string[] {
	const [first] = items;
	return first === undefined
		? []
		: [`${counted(items.length, noun)} ${fate} (${first}${items.length > 1 ? ', …' : ''})`];
}

const without = (these: Iterable<string>, others: { has: (item: string) => boolean }): string[] =>
	[...these].filter((item) => !others.has(item));

const mean = (...shares: number[]): number => shares.reduce((sum, share) => sum + share) / shares.length;

const plainSelector = (text: string): string =>
	text
		.replace(/\/\*[^]*?\*\/|["']/g, '')
		.replace(/\s*([>+~,=:])\s+|\s+([>+~,)])/g, '$1$2')
		.replace(/\s+/g, ' ')
		.replace(/\( /g, '(')
		.replace(/\*?::?(before|after|first-l\w+)|\*(?=[:.[#])/g, (_, name?: string) => (name ? `:${name}` : ''))
		.replace(/\(even\)/g, '(2n)')
		.replace(/\(odd\)/g, '(2n+1)')
		.replace(
			/:nth-(last-)?(child|of-type)\(1\)/g,
			(_, last?: string, what?: string) => `:${last ? 'last' : 'first'}-${what}`,
		)
		.replace(/^(from|to)$/, (word) => (word === 'to' ? '100%' : '0%'))
		.trim();

const plainQuery = (text: string): string =>
	text.replace(
		/\(\s*(width|height)\s*([<>])=/g,
		(_, size: string, sign: string) => `(${sign === '<' ? 'max' : 'min'}-${size}:`,
	);

const UNITS: Record<string, [factor: number, base: string]> = {
	ms: [0.001, 's'],
	pt: [4 / 3, 'px'],
	pc: [16, 'px'],
	in: [96, 'px'],
	turn: [360, 'deg'],
};
const SIDES = /^(margin|padding|inset|border-(width|color|style|radius))$/;
const ANY_ORDER = /^(border(-(top|right|bottom|left|(block|inline)(-start|-end)?))?|outline|flex-flow|list-style)$/;
const SAME: Record<string, string> = {
	'font-weight:normal': '400',
	'font-weight:bold': '700',
	'background:00': 'none',
	'background:#00000000': 'none',
};

/** Returns the function that gives a value one spelling, whichever compiler or minifier wrote it. */
async function valueSpeller(file: string): Promise<(property: string, value: string) => string> {
	const [{ colord, extend }, names] = await Promise.all([import('colord'), import('colord/plugins/names')]);
	extend([names.default]);
	const color = (text: string): string => {
		const found = /^(#|rgb|hsl|[a-z]+$)/.test(text) && colord(text);
		return found && found.isValid() ? found.alpha(Math.round(found.alpha() * 50) / 50).toHex() : text;
	};
	const number = (digits: string, unit: string): string => {
		const [factor, base] = UNITS[unit] ?? [1, unit];
		return Number(digits) === 0 ? '0' : Number((Number(digits) * factor).toPrecision(3)) + base;
	};
	return (property, value) => {
		const words = value
			.toLowerCase()
			.replace(/url\(\s*["']?data:[^]*\)/, 'url(data)')
			.replace(/\\([\da-f]{1,5}) ?/g, (_, code: string) => String.fromCodePoint(parseInt(code, 16)))
			.replace(/\/\*[^]*?\*\/|["']/g, '')
			.replace(/(?<=url\()(?!\w+:|[/#])[^)]+/g, (address) => posix.join(file, '..', address.trim()))
			.replace(/(?:rgb|hsl)a?\([^()]*\)|#\w+|(?<![\w./-])[a-z]+(?![\w.(/-])/g, color)
			.replace(/(?<![\w#.-])(-?\d*\.?\d+)([a-z%]*)/g, (_, digits: string, unit: string) => number(digits, unit))
			.replace(/\s*,\s*|(\()\s+|\s+(\))/g, (sign) => sign.trim())
			.trim()
			.split(/\s+/);
		if (ANY_ORDER.test(property))
			return words
				.filter((word) => word !== 'currentcolor')
				.sort()
				.join('')
				.replace(/^none$/, '0');
		const [top, right = top, bottom = top, left = right] = words;
		const text = (SIDES.test(property) && !value.includes('(') ? [top, right, bottom, left] : words).join('');
		return SAME[`${property}:${text}`] ?? text;
	};
}

type Declarations = Map<string, { value: string; written: string }>;

/** The value that wins for each property of each selector, where a selector includes the at-rules around it. */
async function declarationsIn(file: string, css: string): Promise<Declarations> {
	const [{ default: postcss }, spell] = await Promise.all([import('postcss'), valueSpeller(file)]);
	const selectorsOf = (node: Container | Document | undefined): string[] => {
		if (!node?.parent) return [''];
		const own =
			node instanceof postcss.Rule
				? node.selectors.map(plainSelector)
				: [node instanceof postcss.AtRule ? `@${node.name} ${spell('', plainQuery(node.params))}` : ''];
		return selectorsOf(node.parent).flatMap((outer) => own.map((one) => `${outer} ${one}`.trim()));
	};
	const found: Declarations = new Map();
	try {
		postcss.parse(css, { map: false }).walkDecls(({ parent, prop, value, important, raws }) => {
			// As in *zoom, which is for Internet Explorer.
			if (/[*_]$/.test(raws.before ?? '')) return;
			if (PREFIXED.test(` ${prop}`) || (PREFIXED.test(value) && !prop.startsWith('--') && !value.includes(','))) return;
			for (const selector of selectorsOf(parent).filter((one) => !PREFIXED.test(one)))
				found.set(`${selector} { ${prop.toLowerCase()}`, {
					value: spell(prop, value) + (important ? '!important' : ''),
					written: value.replace(/\s+/g, ' '),
				});
		});
	} catch {
		// A sheet that does not parse has nothing in common with one that does.
	}
	return found;
}

async function compareSheets(file: string, old: string, built: string): Promise<Comparison> {
	const [before, after] = [await declarationsIn(file, old), await declarationsIn(file, built)];
	const levels = (sheet: Declarations): [Set<string>, Set<string>, Set<string>] => [
		new Set([...sheet.keys()].map((key) => key.replace(/ \{ [^{]*$/, ''))),
		new Set(sheet.keys()),
		new Set([...sheet].map(([key, { value }]) => `${key}: ${value}`)),
	];
	const written = (sheet: Declarations, key: string): string => clipped(sheet.get(key)?.written ?? '(not set)');
	const [a, b] = [levels(before), levels(after)];
	const [gone, added] = [without(a[0], b[0]), without(b[0], a[0])];
	const changed = [...new Set([...before.keys(), ...after.keys()])].filter((key) => {
		const selector = key.replace(/ \{ [^{]*$/, '');
		return a[0].has(selector) && b[0].has(selector) && before.get(key)?.value !== after.get(key)?.value;
	});
	const kept = mean(...a.map((level, index) => shareOf(level, b[index] ?? level)));
	return {
		kept,
		resembles: kept >= RESEMBLES,
		known: mean(...b.map((level, index) => shareOf(level, a[index] ?? level))),
		differences: [
			...listed(gone.map(clipped), 'selector', 'gone'),
			...listed(added.map(clipped), 'selector', 'new'),
			...listed(
				changed.map((key) => `${clipped(key)}: ${written(before, key)} → ${written(after, key)} }`),
				'declaration',
				'changed',
			),
		],
	};
}

/** What bundlers and Babel put into any script. */
const RUNTIME =
	/^(use|strict|__esModule|__proto__|__webpack\w*|default|Module|undefined|object|function|string|number|boolean|symbol|Object|Map|Set|Arguments|prototype|constructor|value|iterator|asyncIterator|toPrimitive|toStringTag|next|throw|return|normal|end|break|continue|root|wp|React\w*|jQuery)$/;

/** The words in a script's strings, which a minifier may have joined, and the properties that it uses. */
function wordsIn(code: string): Record<'strings' | 'properties', Set<string>> {
	const [strings, properties] = [new Set<string>(), new Set<string>()];
	const add = (text: string): void =>
		text.match(/[a-z_]\w{2,}/gi)?.forEach((word) => RUNTIME.test(word) || strings.add(word));
	const visit = (node: AnyNode): boolean => {
		if (node.type === 'Literal' && typeof node.value === 'string') add(node.value);
		if (node.type === 'TemplateElement') add(node.value.cooked ?? '');
		const key = node.type === 'MemberExpression' ? node.property : node.type === 'Property' ? node.key : undefined;
		if (key?.type === 'Identifier' && key.name.length > 2 && !RUNTIME.test(key.name)) properties.add(key.name);
		// Babel's helpers bring messages of their own.
		return (
			node.type !== 'ThrowStatement' && !(node.type === 'ExpressionStatement' && node.expression.type === 'Literal')
		);
	};
	const tree = parseJavaScript(code, { ecmaVersion: 'latest' });
	if (tree) visitNodes(tree, visit);
	return { strings, properties };
}

/** The script handles in the text of an .asset.php. Which of them provides JSX depends on the tool's age. */
export const dependenciesIn = (php: string): string[] =>
	(/dependencies['"]\s*=>\s*(?:array\s*\(|\[)([^)\]]*)/.exec(php)?.[1]?.match(/[\w@/.-]+/g) ?? []).filter(
		(handle) => !/^(react(-jsx-runtime)?|wp-(element|polyfill))$/.test(handle),
	);

function compareScripts(old: string, built: string, handles?: [old: string[], now: string[]]): Comparison {
	const [a, b] = [wordsIn(old), wordsIn(built)];
	// One tool writes a["b"] where another writes a.b.
	const [before, after] = [a, b].map((one) => new Set([...one.strings, ...one.properties])) as [
		Set<string>,
		Set<string>,
	];
	const [needed = [], needs = []] = handles ?? [];
	return {
		kept: shareOf(before, after),
		resembles: isLaterScript(before, after),
		known: shareOf(after, before),
		differences: [
			...listed(without(a.strings, after), 'word', 'gone from its strings'),
			...listed(without(b.strings, before), 'word', 'new in its strings'),
			...listed(without(needed, new Set(needs)), 'script handle', 'no longer needed'),
			...listed(without(needs, new Set(needed)), 'script handle', 'needed now'),
		],
	};
}

export const compareByMeaning = async (
	file: string,
	old: string,
	built: string,
	handles?: [old: string[], now: string[]],
): Promise<Comparison> =>
	file.endsWith('.css') ? compareSheets(file, old, built) : compareScripts(old, built, handles);
