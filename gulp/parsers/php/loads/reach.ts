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

/** An include or a call, and the conditions on which it runs. */
type Way = [from: string, context: Context, conditions: () => Value[]];

interface Reach {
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
	function waysTo(file: string): Way[] {
		const direct = includes.filter(({ paths }) => paths.includes(file));
		if (direct.length > 0) return direct.map(({ file: from, site, value }) => [from, site, () => [value]]);
		const toClasses = outlines.get(file)?.classes.flatMap(([name]) => definitions.callsTo(name)) ?? [];
		return waysOf(toClasses.filter((call) => call.file !== file));
	}
	const waysOf = (callers: typeof calls): Way[] =>
		callers.map((call) => [call.file, call, () => evaluate(call.file, call.when)]);

	const [floors, visited] = [new Map<string, number>(), new Set<string>()];
	let isFalling = true;
	function floorOf(key: string, waysIn: () => Way[]): number {
		const known = floors.get(key) ?? Infinity;
		if (known === 0 || visited.has(key)) return known;
		visited.add(key);
		const ways = waysIn();
		let floor = ways.length > 0 ? known : 0;
		for (const [from, { within }, conditions] of ways) {
			const ofRoutine = within ? floorOf(`${within}()`, () => waysOf(definitions.callersOf(within))) : 0;
			const before = Math.max(phpOf(from), ofRoutine);
			// The conditions of all the calls in a bundled library take seconds to work out, and few can lower a floor.
			if (before < floor) floor = Math.min(floor, ...conditions().map(({ php = 0 }) => Math.max(php, before)));
			if (floor === 0) break;
		}
		isFalling ||= floor < known;
		floors.set(key, floor);
		return floor;
	}
	const phpOf = (file: string): number => (ENTRY_FILES.includes(file) ? 0 : floorOf(file, () => waysTo(file)));
	// A way that leads round in a circle is no way in, until an earlier round has found another way into the circle.
	while (isFalling) {
		isFalling = false;
		visited.clear();
		for (const file of outlines.keys()) phpOf(file);
	}
	return { always, isCertain, phpOf };
}
