// What one PHP file says about paths, as JSON that can be cached. It holds nothing of any other file, nor its own name.
import type { Node } from 'php-parser';
import { emptyScope, type Scope } from '../names.ts';
import { positionOf } from '../nodes.ts';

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

/** What holds at one point of the code. Where nothing runs, as after a `return`, `when` is `NOTHING`. */
interface Flow extends Context {
	variables: Map<string, Ref>;
	returns: Ref[];
}

/** What one side of a test comes to. */
type Side = Pick<Flow, 'when' | 'variables'> & { value: Ref; mayEnd: boolean };

export const newFlow = (within?: string): Flow => ({ within, when: ALWAYS, variables: new Map(), returns: [] });

/** A test of the version that ends a file early lets the rest run on every site that the theme is meant for. */
const VERSION_TEST = /version_compare|PHP_VERSION|is_(php|wp)_version_compatible/;

/** The state of reading one file from top to bottom, and the outline so far. */
export class Reader {
	readonly outline: Outline = { terms: [], values: [], routines: [], classes: [], calls: [], sites: [] };
	scope: Scope = emptyScope();
	/** The class being read, and its parent. */
	owner?: { name: string; parent?: string };
	flow = newFlow();
	readonly #code: string;
	readonly #refs = new Map<string, Ref>();

	constructor(code: string) {
		this.#code = code;
		for (const term of [['builtin', '?'], ['either'], ['text', '']] satisfies Term[]) this.add(term);
	}

	add(term: Term): Ref {
		const key = JSON.stringify(term);
		if (!this.#refs.has(key)) this.#refs.set(key, this.outline.terms.push(term) - 1);
		return this.#refs.get(key) as Ref;
	}

	/** A value that is not known, but may vary with these. */
	unknown(operands: Ref[]): Ref {
		const varying = operands.filter((ref) => ref !== UNKNOWN && this.outline.terms[ref]?.[0] !== 'text');
		return this.add(['builtin', '?', ...new Set(varying)]);
	}

	site(kind: LoadKind, value: Ref, node: Node): void {
		const [{ within, when }, { line = 1, column = 1 }] = [this.flow, positionOf(node)];
		if (value !== UNKNOWN) this.outline.sites.push({ kind, value, line, column, within, when });
	}

	/** Reads both sides of a test, joins what they leave in the variables, and gives the value of whichever runs. */
	branch(node: Node, test: Ref, yes: () => Ref | void, no: () => Ref | void = () => UNKNOWN): Ref {
		const { start, end } = node.loc ?? {};
		const code = this.#code.slice(start?.offset, end?.offset).replace(/\s+/g, '');
		const id = code.length > 100 ? `${code.slice(0, 40)}@${start?.offset}` : code;
		const choice = (a = UNKNOWN, b = UNKNOWN): Ref => (a === b ? a : this.add(['if', id, test, a, b]));
		const before = this.flow;
		const side = (read: typeof yes, when: Ref): Side => {
			this.flow = { within: before.within, when, variables: new Map(before.variables), returns: before.returns };
			const value = read() ?? UNKNOWN;
			return { when: this.flow.when, variables: this.flow.variables, value, mayEnd: this.flow.when !== when };
		};
		const [a, b] = [side(yes, choice(before.when, NOTHING)), side(no, choice(NOTHING, before.when))];
		this.flow = before;
		if (a.when === NOTHING || b.when === NOTHING) {
			const { when, variables, mayEnd } = a.when === NOTHING ? b : a;
			const passed = this.add(['when', this.add(['builtin', '(passed)', test]), before.when]);
			Object.assign(before, { variables, when: !mayEnd && VERSION_TEST.test(code) ? passed : when });
		} else {
			for (const name of new Set([...a.variables.keys(), ...b.variables.keys()])) {
				before.variables.set(name, choice(a.variables.get(name), b.variables.get(name)));
			}
			if (a.mayEnd || b.mayEnd) {
				before.when = this.add(['if', `${id} ends`, this.unknown([a.when, b.when]), NOTHING, before.when]);
			}
		}
		return choice(a.value, b.value);
	}
}
