// The values that an expression may have. Each remembers the choices that led to it, so that no path is put together
// from the folder of one call and the file name of another.
import path from 'node:path';
import { THEME_HEADER_FILE } from '../../../config/header.ts';

/** Stands in a text for a stretch that cannot be known. */
export const GAP = '\uE000';

/**
 * Each stands for the theme's folder or its address: with its parent's behind it, alone, or only for as long as no child
 * theme is active.
 */
export const [INHERITED, OWN, ACTIVE] = ['\uE001', '\uE002', '\uE003'];
/** A plugin's own address. A theme that asks for it gets none that works. */
export const PLUGIN_URL = '\uE004';
export const ROOTS = [INHERITED, OWN, ACTIVE, PLUGIN_URL];

type Builtin = (...operands: string[]) => string;

const isKnown = (text: string): boolean => !/[\uE000-\uE004]/.test(text);
const bool = (value: boolean | undefined): string => (value === undefined ? GAP : value ? '1' : '');

const truthOf = (text: string): boolean | undefined =>
	text.includes(GAP) && !text.replaceAll(GAP, '') ? undefined : text !== '' && text !== '0';

const not = (text = GAP): string => bool(truthOf(text) === undefined ? undefined : !truthOf(text));
const and = (a = GAP, b = GAP): string =>
	truthOf(a) === false || truthOf(b) === false ? '' : bool(truthOf(a) && truthOf(b));
const equal = (a = GAP, b = GAP): string => bool(isKnown(a + b) ? a === b : undefined);
const unslashed = (text = GAP): string => text.replace(/[/\\]+$/, '');
const inTheme = (file = ''): string => (file ? `${INHERITED}/${file.replace(/^\/+/, '')}` : INHERITED);

function dirname(text = GAP, levels = '1'): string {
	if (text.includes(GAP) || !/^[1-9]$/.test(levels)) return GAP;
	const folder = path.posix.dirname(text);
	// Above the theme there is nothing that we know.
	if (folder === '.' && !isKnown(text)) return GAP;
	return levels === '1' ? folder : dirname(folder, String(Number(levels) - 1));
}

function pluginsUrl(file = '', beside = GAP): string {
	const folder = dirname(beside);
	return folder.startsWith(OWN) ? folder.replace(OWN, PLUGIN_URL) + (file && `/${file.replace(/^\/+/, '')}`) : GAP;
}

function sprintf(format = GAP, ...values: string[]): string {
	let next = 0;
	return format.replace(/%(?:(\d+)\$)?([^a-z%]*[a-z%])/gi, (_, number: string | undefined, type: string) => {
		if (type === '%') return '%';
		const value = values[number ? Number(number) - 1 : next++];
		return type === 's' ? (value ?? GAP) : GAP;
	});
}

const trimmed =
	(start: boolean, end: boolean): Builtin =>
	(text = GAP, signs = ' \t\r\n') => {
		let [from, to] = [0, text.length];
		while (start && from < to && signs.includes(text.charAt(from))) from++;
		while (end && from < to && signs.includes(text.charAt(to - 1))) to--;
		return isKnown(signs) ? text.slice(from, to) : GAP;
	};

/** A template's two names, of which WordPress takes the first that exists. */
const template = (slug = GAP, name = ''): string =>
	[...(name ? [`${slug}-${name}`] : []), slug].map((file) => inTheme(`${file}.php`)).join(' ');

const several = (names: string, builtin: Builtin): [string, Builtin][] =>
	names.split(' ').map((name) => [name, builtin]);

/** What PHP's operators and the path functions of PHP and WordPress make of text that is only partly known. */
export const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
	...several('.', (...parts) => parts.join('')),
	...several('! empty', not),
	...several('&& and', and),
	...several('|| or', (a, b) => not(and(not(a), not(b)))),
	...several('== ===', equal),
	...several('!= !==', (a, b) => not(equal(a, b))),
	...several('defined', (name) => (name === 'ABSPATH' || name === 'WPINC' ? '1' : GAP)),
	...several('get_template_directory get_template_directory_uri', () => INHERITED),
	...several('get_stylesheet_directory get_stylesheet_directory_uri', () => ACTIVE),
	...several('get_stylesheet_uri', () => `${OWN}/${THEME_HEADER_FILE}`),
	...several('get_theme_file_uri get_theme_file_path get_parent_theme_file_uri get_parent_theme_file_path', inTheme),
	...several('esc_url esc_url_raw esc_attr esc_html wp_normalize_path set_url_scheme', (text = GAP) => text),
	...several('trailingslashit', (text) => `${unslashed(text)}/`),
	...several('untrailingslashit', unslashed),
	...several('plugin_dir_path', (file) => `${dirname(file)}/`),
	...several('plugin_dir_url', (file) => `${pluginsUrl('', file)}/`),
	...several('plugins_url', pluginsUrl),
	...several('path_join', (folder, file = GAP) => (isKnown(file) ? `${unslashed(folder)}/${file}` : GAP)),
	...several('dirname', dirname),
	...several('sprintf', sprintf),
	...several('(extension)', (file = GAP) => /\.(\w+)$/.exec(file)?.[1] ?? GAP),
	...several('strtolower', (text = GAP) => text.toLowerCase()),
	...several('trim', trimmed(true, true)),
	...several('ltrim', trimmed(true, false)),
	...several('rtrim', trimmed(false, true)),
	...several('str_replace', (from = GAP, to = GAP, text = GAP) =>
		from && isKnown(from) ? text.split(from).join(to) : GAP,
	),
	...several('(template)', template),
	...several('(in-theme)', (file = GAP) => (/^(\w+:)?\/\/|^[\uE000-\uE004]/.test(file) ? file : inTheme(file))),
]);

export interface SourcePosition {
	/** Relative to the theme. */
	file: string;
	line: number;
	column: number;
}

export interface Value {
	/** With a `GAP` for what is not known. A list is all gap. */
	text: string;
	items?: [key: () => Value[], value: () => Value[]][];
	/** The way taken at each fork: `?` and a test that could not be decided, `(` and a function, or `[` and a loop. */
	choices: Record<string, string>;
	/** The strings that it was made of. */
	from: (SourcePosition & { text: string })[];
	/** A test that we cannot decide may rule out this very item or argument. */
	isUnsure?: boolean;
	/** The version of PHP that a test on the way asks about, as in PHP_VERSION_ID. */
	php?: number;
}

/** More alternatives than this are dropped, which bounds the work on any input. */
export const MOST_VALUES = 100;
const MOST_FORKS = 16;

/** `flatMap()`, up to that many values. */
export function gathered<Item>(items: Item[], valuesOf: (item: Item, index: number) => Value[]): Value[] {
	const values: Value[] = [];
	for (const [index, item] of items.entries()) if (values.push(...valuesOf(item, index)) >= MOST_VALUES) break;
	return values;
}

/** Later than every version of PHP. */
export const ANY_VERSION = 99999;

export const plain = (text: string): Value => ({ text, choices: {}, from: [] });

export const variesByItem = ({ choices }: Value): boolean => Object.keys(choices).some((fork) => !fork.startsWith('?'));

export const truthOfValue = ({ items, text }: Value): boolean | undefined => (items ? items.length > 0 : truthOf(text));

/** Each of `values` on each of `conditions` that it does not contradict. */
export function given(conditions: Value[], values: Value[], merge = (_: Value, value: Value) => value): Value[] {
	const results: Value[] = [];
	for (const condition of conditions) {
		const forks = Object.entries(condition.choices);
		for (const value of values) {
			if (forks.some(([fork, way]) => (value.choices[fork] ?? way) !== way)) continue;
			const choices = { ...condition.choices, ...value.choices };
			if (Object.keys(choices).length > MOST_FORKS) return [...results, { ...plain(GAP), isUnsure: true }];
			const [isUnsure, php] = [condition.isUnsure || value.isUnsure, Math.max(condition.php ?? 0, value.php ?? 0)];
			if (results.push({ ...merge(condition, value), choices, isUnsure, php }) === MOST_VALUES) return results;
		}
	}
	return results;
}

/** One of each set of values that differ only in the strings that they came from, or in tests that decide nothing. */
export function forks(values: Value[]): Value[] {
	const bare = values.map((value) => {
		const choices = Object.fromEntries(Object.entries(value.choices).filter(([fork]) => !fork.startsWith('?')));
		return { ...plain(GAP), choices, isUnsure: value.isUnsure, php: value.php };
	});
	return [...new Map(bare.map((value) => [JSON.stringify(value), value])).values()];
}

/** `7.4`, `70400` or `7`, as in PHP_VERSION_ID. */
export function versionId(version: string): number | undefined {
	const [, major, minor = '0'] = /^(\d)(?:\.(\d+)|$)/.exec(version) ?? [];
	return major ? Number(major) * 10000 + Number(minor) * 100 : /^\d{5}$/.test(version) ? Number(version) : undefined;
}

export function applyBuiltin(name: string, operands: Value[][]): Value[] {
	const [first = []] = operands;
	if (name === '(array)') {
		const wrap = (value: Value): Value => ({ ...value, text: GAP, items: [[() => [plain(GAP)], () => [value]]] });
		return first.map((value) => (value.items || value.text === GAP ? value : wrap(value)));
	}
	if (name === '(php)') {
		const versions = operands.flat().flatMap(({ text }) => versionId(text) ?? []);
		// A test for a version that we cannot tell is taken to be the right one.
		return [{ ...plain(GAP), php: versions.length > 0 ? Math.max(...versions) : ANY_VERSION }];
	}
	if (/^is_(array|string)$/.test(name)) {
		const answer = ({ items, text }: Value): string =>
			!items && text === GAP ? GAP : !items === (name === 'is_string') ? '1' : '';
		return first.map((value) => ({ ...value, items: undefined, text: answer(value) }));
	}
	const builtin = BUILTINS.get(name);
	if (!builtin) return operands.reduce((all, next) => forks(given(all, forks(next))), [plain(GAP)]);
	type Row = Value & { texts?: string[] };
	const append = ({ texts = [], from }: Row, next: Value): Row => ({
		...plain(GAP),
		texts: [...texts, next.text],
		from: [...from, ...next.from].slice(-20),
	});
	const rows: Row[] = operands.reduce((all, next) => given(all, next, append), [plain(GAP)]);
	return rows.map(({ texts = [], ...row }) => {
		const text = builtin(...texts);
		return { ...row, text: text.length > 2000 ? GAP : text };
	});
}
