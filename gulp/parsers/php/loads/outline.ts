// What one PHP file says about paths, as JSON that can be cached. It holds nothing of any other file, nor its own name.

/** An index into the terms of the same outline. */
export type Ref = number;

/** The terms that every outline starts with: any value, no value at all, and the condition that always holds. */
export const [UNKNOWN, NOTHING, ALWAYS] = [0, 1, 2];

/** An expression, with its variables already replaced by what they hold at that point. */
export type Term =
	| [kind: 'text', text: string, line?: number, column?: number]
	| [kind: 'file']
	| [kind: 'either', ...alternatives: Ref[]]
	/** Tests with the same `id`, which is their code, come out the same way. */
	| [kind: 'if', id: string, test: Ref, yes: Ref, no: Ref]
	/** A value where a condition holds. */
	| [kind: 'when', condition: Ref, value: Ref]
	/** With a `base`, that list with these items put over it. */
	| [kind: 'list', items: [key: Ref, value: Ref][], base?: Ref]
	| [kind: 'item', list: Ref, key: Ref]
	| [kind: 'each', list: Ref, loop: number, part: 'key' | 'value']
	| [kind: 'constant', ...names: string[]]
	| [kind: 'parameter', routine: string, index: number]
	| [kind: 'member', owner: string, name: string]
	| [kind: 'call', index: number]
	/** An operator or a function of builtins.ts. Any other name gives an unknown value that depends on its operands. */
	| [kind: 'builtin', name: string, ...operands: Ref[]];

/** Where code stands: in a function or `class::method` or else at the top of the file, and on what condition it runs. */
export interface Context {
	within?: string;
	when: Ref;
}

export interface Call extends Context {
	/** What it may call, in lower case and the likeliest first. `::name` is a method of an unknown class. */
	names: string[];
	given: Ref[];
	named?: Record<string, Ref>;
}

/** A function or method. */
export interface Routine {
	parameters: [name: string, fallback: Ref][];
	returns: Ref;
}

/** `path` is any other mention of a file, `test` one such as `file_exists()`, and `write` makes the file. */
export type LoadKind =
	'require' | 'include' | 'template' | 'style' | 'script' | 'module' | 'block' | 'path' | 'test' | 'write';

export interface Site extends Context {
	kind: LoadKind;
	value: Ref;
	line: number;
	column: number;
}

export interface Outline {
	terms: Term[];
	/** By full name: `NAME`, and for what belongs to a class `class::NAME` and `class::$name`. */
	values: [name: string, value: Ref][];
	routines: [name: string, routine: Routine][];
	/** Each class with its parent and traits. */
	classes: [name: string, bases: string[]][];
	calls: Call[];
	sites: Site[];
}
