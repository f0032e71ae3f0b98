import type { Node } from 'php-parser';
import { emptyScope, type Scope } from '../names.ts';
import { positionOf } from '../nodes.ts';
import { ALWAYS, type Context, type LoadKind, NOTHING, type Outline, type Ref, type Term, UNKNOWN } from './outline.ts';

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
