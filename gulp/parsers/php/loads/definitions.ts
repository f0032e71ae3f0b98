import type { Call, Outline, Ref, Routine } from './outline.ts';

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

	/** A member's name in its class, and then in those that the class inherits from. */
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
		valuesOf: (...names) => first(values, names),
		callsIn: (file) => calls.get(file) ?? [],
		callersOf: (routine) => callers.get(routine) ?? [],
		callsTo: (owner) => byClass.get(owner) ?? [],
	};
}
