// The values that an expression may have. Each remembers the choices that led to it, so that no path is put together
// from the folder of one call and the file name of another.
import { BUILTINS, GAP, truthOf } from './builtins.ts';

export interface Place {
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
	from: (Place & { text: string })[];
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
