// Which code runs on every request, and which only behind a test of PHP's version.
import type { Definitions, Outlines } from './definitions.ts';
import type { Context, Ref, Site } from './outline.ts';
import type { Value } from './values.ts';

/** One value of a site, with the paths in it. */
interface Found {
	file: string;
	site: Site;
	value: Value;
	paths: string[];
}

export interface Reach {
	always: Set<string>;
	isCertain: (found: Found) => boolean;
	phpOf: (file: string) => number;
}

/** WordPress loads the first on every request, and a page can hardly do without the others. */
const ENTRY_FILES = ['functions.php', 'index.php', 'header.php', 'footer.php'];

export function reachOf(
	outlines: Outlines,
	definitions: Definitions,
	evaluate: (file: string, ref: Ref) => Value[],
	found: Found[],
): Reach {
	const includes = found.filter(({ site }) => site.kind === 'require' || site.kind === 'include');
	const calls = [...outlines.keys()].flatMap(definitions.callsIn);
	const always = new Set(ENTRY_FILES.filter((file) => outlines.has(file)));
	const [routines, made] = [new Set<string>(), new Set<string>()];

	const runs = (file: string, { within }: Context): boolean => (within ? routines.has(within) : always.has(file));
	const holds = ({ choices, isUnsure }: Value): boolean =>
		!isUnsure &&
		Object.entries(choices).every(([fork, way]) => fork.startsWith('[') || (fork.startsWith('(') && made.has(way)));
	const isCertain = ({ file, site, value }: Found): boolean => runs(file, site) && holds(value);
	for (let size = -1; size < (size = always.size + made.size);) {
		for (const { paths } of includes.filter(isCertain))
			for (const file of paths) if (outlines.has(file)) always.add(file);
		for (const call of calls) {
			if (!call.callee || call.isGuess || !runs(call.file, call) || !evaluate(call.file, call.when).some(holds))
				continue;
			made.add(call.id);
			routines.add(call.callee.name);
		}
	}

	/** The ways into a file: its includes, or for one that an autoloader finds, the calls to its classes. */
	function waysTo(file: string): [from: string, context: Context, php: number][] {
		const direct = includes.filter(({ paths }) => paths.includes(file));
		if (direct.length > 0) return direct.map(({ file: from, site, value }) => [from, site, value.php ?? 0]);
		const classes = outlines.get(file)?.classes.map(([name]) => `${name}::`) ?? [];
		return waysOf(
			calls.filter((call) => call.file !== file && classes.some((name) => call.names[0]?.startsWith(name))),
		);
	}
	const waysOf = (callers: typeof calls): ReturnType<typeof waysTo> =>
		callers.map((call) => [call.file, call, Math.min(...evaluate(call.file, call.when).map(({ php = 0 }) => php))]);

	const floors = new Map<string, number>();
	function floorOf(key: string, ways: () => ReturnType<typeof waysTo>): number {
		if (floors.has(key)) return floors.get(key) ?? 0;
		// A way that leads round in a circle is no way in.
		floors.set(key, Infinity);
		const each = ways().map(([from, { within }, php]) =>
			Math.max(php, phpOf(from), within ? floorOf(`${within}()`, () => waysOf(definitions.callersOf(within))) : 0),
		);
		floors.set(key, each.length > 0 ? Math.min(...each) : 0);
		return floors.get(key) ?? 0;
	}
	const phpOf = (file: string): number => (ENTRY_FILES.includes(file) ? 0 : floorOf(file, () => waysTo(file)));
	return { always, isCertain, phpOf };
}
