// Works out the values of a term, across the constants, classes and functions of all of a theme's files.
import { type Call, type Outline, type Ref, type Routine, type Term, UNKNOWN } from './outline.ts';
import {
	applyBuiltin,
	forks,
	GAP,
	gathered,
	given,
	MOST_VALUES,
	OWN,
	plain,
	truthOfValue,
	type Value,
	variesByItem,
} from './values.ts';

/** The outline of each PHP file, by its path in the theme. */
export type Outlines = ReadonlyMap<string, Outline>;

interface Callee extends Routine {
	name: string;
	file: string;
}

export interface Caller extends Call {
	file: string;
	id: string;
	callee?: Callee;
	/** The class of the object is not known, and only one class of the theme has such a method. */
	isGuess: boolean;
}

/** Which file defines each name of a theme, and which code calls each function. */
export interface Definitions {
	/** A member's name in its class, and then in those that the class inherits from. */
	lineage: (name: string) => string[];
	valuesOf: (...names: string[]) => [file: string, value: Ref][];
	callsIn: (file: string) => Caller[];
	callersOf: (routine: string) => Caller[];
	/** The calls that name a class, whichever defines the method. */
	callsTo: (owner: string) => Caller[];
}

function grouped<Key, Item>(entries: (readonly [Key, Item])[]): Map<Key, Item[]> {
	const groups = new Map<Key, Item[]>();
	for (const [key, item] of entries) {
		if (!groups.has(key)) groups.set(key, []);
		groups.get(key)?.push(item);
	}
	return groups;
}

export function definitionsOf(outlines: Outlines): Definitions {
	const all = [...outlines];
	const bases = new Map(all.flatMap(([, { classes }]) => classes));
	const values = grouped(
		all.flatMap(([file, one]) => one.values.map(([name, ref]) => [name, [file, ref] as [string, Ref]] as const)),
	);
	const callees = all.flatMap(([file, { routines }]) =>
		routines.map(([name, routine]) => ({ name, file, ...routine })),
	);
	const routines = grouped(
		callees.flatMap((callee) =>
			[...new Set([callee.name, callee.name.replace(/^.*(?=::)/, '')])].map((name) => [name, callee] as const),
		),
	);

	function lineage(name: string): string[] {
		const [owner = '', member] = name.split('::');
		const owners = new Set([owner]);
		for (const known of owners) for (const base of bases.get(known) ?? []) owners.add(base);
		return member ? [...owners].map((one) => `${one}::${member}`) : [name];
	}
	const first = <Item>(table: Map<string, Item[]>, names: string[]): Item[] =>
		table.get(names.flatMap(lineage).find((name) => table.has(name)) ?? '') ?? [];

	const calls = new Map(
		all.map(([file, outline]) => [
			file,
			outline.calls.map((call, index): Caller => {
				const found = first(routines, call.names);
				const isGuess = call.names.some((name) => name.startsWith('::'));
				const callee = found.length === 1 ? found[0] : undefined;
				return { file, id: `${file}#${index}`, callee, isGuess, ...call };
			}),
		]),
	);
	const callsBy = (keyOf: (call: Caller) => string | undefined): Map<string | undefined, Caller[]> =>
		grouped([...calls.values()].flat().map((call) => [keyOf(call), call]));
	const callers = callsBy(({ callee }) => callee?.name);
	const byClass = callsBy(({ names: [name = ''] }) => /^.+(?=::)/.exec(name)?.[0]);
	return {
		lineage,
		valuesOf: (...names) => first(values, names),
		callsIn: (file) => calls.get(file) ?? [],
		callersOf: (routine) => callers.get(routine) ?? [],
		callsTo: (owner) => byClass.get(owner) ?? [],
	};
}

/** One call of a function that is being followed. Outside any, a parameter has the values of all the calls. */
interface Frame {
	call?: Caller;
	outer?: Frame;
	depth: number;
	known: Map<string, Value[]>;
}

const [DEEPEST_CALL, DEEPEST_TERM, MOST_STEPS] = [4, 300, 5000];

const chosen = (fork: string, way: string, more?: Partial<Value>): Value => ({
	...plain(GAP),
	choices: { [fork]: way },
	...more,
});

/** Gives the function that works out the values of a term of some file. */
export function evaluator(outlines: Outlines, definitions: Definitions): (file: string, ref: Ref) => Value[] {
	const top: Frame = { depth: 0, known: new Map() };
	let [depth, steps] = [0, 0];

	function argument(call: Caller, index: number, frame: Frame): Value[] {
		const [name = '', fallback = UNKNOWN] = call.callee?.parameters[index] ?? [];
		const ref = call.given[index] ?? new Map(Object.entries(call.named ?? {})).get(name);
		return ref === undefined ? evaluate(call.callee?.file ?? '', fallback, top) : evaluate(call.file, ref, frame);
	}

	function parameter(routine: string, index: number, frame: Frame): Value[] {
		if (frame.call?.callee?.name === routine) return argument(frame.call, index, frame.outer ?? top);
		const byCall = definitions.callersOf(routine).map((call) => {
			const reached = given(
				[chosen(`(${routine}`, call.id, { isUnsure: call.isGuess })],
				evaluate(call.file, call.when, top),
			);
			return given(reached, argument(call, index, top));
		});
		// Where not all fit, one call with countless values must not crowd out the others.
		const values = byCall.sort((a, b) => a.length - b.length).flat();
		return values.length > 0 ? values : [plain(GAP)];
	}

	function result(call: Caller | undefined, frame: Frame): Value[] {
		if (!call) return [];
		const { callee, isGuess: isUnsure } = call;
		const inner = { call, outer: frame, depth: frame.depth + 1, known: new Map() };
		const values = callee && frame.depth < DEEPEST_CALL ? evaluate(callee.file, callee.returns, inner) : [];
		if (values.length > 0) return values.map((one) => (isUnsure && one.from.length > 0 ? { ...one, isUnsure } : one));
		return applyBuiltin(
			'?',
			call.given.map((ref) => evaluate(call.file, ref, frame)),
		);
	}

	function choose(id: string, tests: Value[], yes: Value[], no: Value[]): Value[] {
		const undecided = forks(tests.filter((test) => truthOfValue(test) === undefined));
		const side = (truth: boolean, values: Value[], other: Value[]): Value[] => {
			const guesses = undecided.map((test) => ({
				...test,
				choices: { ...test.choices, [`?${id}`]: String(truth) },
				isUnsure: test.isUnsure || variesByItem(test),
			}));
			const conditions = [...tests.filter((test) => truthOfValue(test) === truth), ...guesses];
			return given(
				conditions,
				values.filter((value) => !other.includes(value)),
			);
		};
		return [...yes.filter((value) => no.includes(value)), ...side(true, yes, no), ...side(false, no, yes)];
	}

	function item(list: Value, key: Value): Value[] {
		const found = key.text.includes(GAP) ? undefined : list.items?.findLast(([keys]) => keys()[0]?.text === key.text);
		return given(given([list], [key]), found?.[1]() ?? [plain(GAP)]);
	}

	function compute(file: string, term: Term, frame: Frame): Value[] {
		const of = (ref: Ref): Value[] => evaluate(file, ref, frame);
		switch (term[0]) {
			case 'text': {
				const [, text, line, column = 1] = term;
				return [{ ...plain(text), from: line ? [{ text, file, line, column }] : [] }];
			}
			case 'file':
				return [plain(`${OWN}/${file}`)];
			case 'either':
				return [...new Set((term.slice(1) as Ref[]).flatMap(of))];
			case 'if':
				return choose(term[1], of(term[2]), of(term[3]), of(term[4]));
			case 'when':
				return given(of(term[1]), of(term[2]));
			case 'list': {
				const items: Value['items'] = term[1].map(([key, value]) => [() => of(key), () => of(value)]);
				const isNew = ([key]: (typeof items)[number]): boolean => key()[0]?.text !== items[0]?.[0]()[0]?.text;
				if (term[2] === undefined) return [{ ...plain(GAP), items }];
				return of(term[2]).map((base) => ({
					...base,
					text: GAP,
					items: [...(base.items?.filter(isNew) ?? []), ...items],
				}));
			}
			case 'item':
				return gathered(of(term[1]), (list) => gathered(of(term[2]), (key) => item(list, key)));
			case 'each':
				return gathered(of(term[1]), (list, which) =>
					gathered(list.items ?? [undefined], (entry, index) => {
						const iteration = given([list], [chosen(`[${file}@${term[2]}`, `${which}.${index}`)]);
						return given(iteration, entry?.[term[3] === 'key' ? 0 : 1]() ?? [plain(GAP)]);
					}),
				);
			case 'constant':
			case 'member': {
				const [kind, ...names] = term;
				const found = definitions.valuesOf(...(kind === 'member' ? [names.join('::')] : names));
				return found.length > 0 ? found.flatMap(([home, ref]) => evaluate(home, ref, top)) : [plain(GAP)];
			}
			case 'parameter':
				return parameter(term[1], term[2], frame);
			case 'call':
				return result(definitions.callsIn(file)[term[1]], frame);
			case 'builtin':
				return applyBuiltin(term[1], (term.slice(2) as Ref[]).map(of));
		}
	}

	function evaluate(file: string, ref: Ref, frame: Frame): Value[] {
		const [key, term] = [`${ref} ${file}`, outlines.get(file)?.terms[ref]];
		const known = frame.known.get(key);
		if (known) return known;
		const unsure = [{ ...plain(GAP), isUnsure: true }];
		if (!term || depth > DEEPEST_TERM || ++steps > MOST_STEPS) return unsure;
		// This is what a term that depends on itself finds.
		frame.known.set(key, unsure);
		depth++;
		const values = compute(file, term, frame).slice(0, MOST_VALUES);
		depth--;
		steps += values.length;
		frame.known.set(key, values);
		return values;
	}

	return (file, ref) => {
		steps = 0;
		return evaluate(file, ref, top);
	};
}
