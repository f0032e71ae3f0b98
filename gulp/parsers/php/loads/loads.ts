// Works out which of its files a theme's PHP loads, without running it: `loadsOf()` the `outlineOf()` each file.
import path from 'node:path';
import { type Definitions, definitionsOf, evaluator, type Outlines } from './evaluate.ts';
import type { Context, LoadKind, Ref, Site, Term } from './outline.ts';
import {
	ACTIVE,
	ANY_VERSION,
	BUILTINS,
	GAP,
	given,
	INHERITED,
	OWN,
	PLUGIN_URL,
	ROOTS,
	type SourcePosition,
	type Value,
} from './values.ts';

/** Gives the test for whether a term may hold the theme's folder. Few do, and this is far cheaper than their values. */
function rootedTerms(outlines: Outlines, definitions: Definitions): (file: string, ref: Ref) => boolean {
	const rooted = new Map([...outlines.keys()].map((file) => [file, new Set<Ref>()]));
	const has = (file: string, ref: Ref | undefined): boolean => rooted.get(file)?.has(ref ?? -1) ?? false;

	function isRooted(file: string, term: Term): boolean {
		const any = (refs: unknown[]): boolean => refs.some((ref) => has(file, ref as Ref));
		switch (term[0]) {
			case 'text':
			case 'file':
				return term[0] === 'file';
			case 'either':
				return any(term);
			case 'if':
				return any(term.slice(3));
			case 'when':
				return has(file, term[2]);
			case 'list':
				return any([...term[1].flat(), term[2]]);
			case 'item':
			case 'each':
				return has(file, term[1]);
			case 'constant':
				return definitions.valuesOf(...term.slice(1)).some((value) => has(...value));
			case 'member':
				return definitions.valuesOf(`${term[1]}::${term[2]}`).some((value) => has(...value));
			case 'parameter':
				return definitions
					.callersOf(term[1])
					.some(({ file: from, given, named = {} }) =>
						[given[term[2]], ...Object.values(named)].some((ref) => has(from, ref)),
					);
			case 'call': {
				const { callee } = definitions.callsIn(file)[term[1]] ?? {};
				return Boolean(callee && has(callee.file, callee.returns));
			}
			case 'builtin': {
				const result = BUILTINS.get(term[1])?.('a');
				return (
					(result !== undefined || term[1] === '(array)') && (any(term) || ROOTS.some((root) => result?.includes(root)))
				);
			}
		}
	}

	for (let isGrowing = true; isGrowing;) {
		isGrowing = false;
		for (const [file, { terms }] of outlines) {
			for (const [ref, term] of terms.entries()) {
				if (!has(file, ref) && isRooted(file, term)) isGrowing = Boolean(rooted.get(file)?.add(ref));
			}
		}
	}
	return has;
}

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

/** Which code runs on every request, and which only behind a test of PHP's version. */
function reachOf(
	outlines: Outlines,
	definitions: Definitions,
	evaluate: (file: string, ref: Ref) => Value[],
	found: Found[],
	entries: string[],
): Reach {
	const includes = found.filter(({ site }) => site.kind === 'require' || site.kind === 'include');
	const calls = [...outlines.keys()].flatMap(definitions.callsIn);
	const always = new Set(entries.filter((file) => outlines.has(file)));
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
	const phpOf = (file: string): number => (entries.includes(file) ? 0 : floorOf(file, () => waysTo(file)));
	// A way that leads round in a circle is no way in, until an earlier round has found another way into the circle.
	while (isFalling) {
		isFalling = false;
		visited.clear();
		for (const file of outlines.keys()) phpOf(file);
	}
	return { always, isCertain, phpOf };
}

/** A call, `require` or mention, with one name that reaches it. A helper that is given three names makes three. */
export interface Load extends SourcePosition {
	kind: Exclude<LoadKind, 'test' | 'write'>;
	/**
	 * Relative to the theme, with `*` for what cannot be known. Each may be asked for, as with a `$suffix`. Of those of a
	 * template WordPress takes the first that exists, and those of a block may be folders.
	 */
	paths: string[];
	/** The string that names the file, which may be an argument or an item of a list elsewhere. */
	namedAt: SourcePosition;
	/** A child theme may leave the file to its parent. */
	inherited: boolean;
	/** It starts at `get_stylesheet_directory()` or its address, which under a child theme is the child's. */
	ofActiveTheme: boolean;
	/** The code writes the file, tests whether it is there, or may pass over this very name. */
	optional: boolean;
	/** It happens on every request. */
	always: boolean;
	/** It stands outside any function, and so happens while its file loads, if at all. */
	atTop: boolean;
}

export interface Loads {
	loads: Load[];
	/** The PHP files that are loaded on every request. */
	always: string[];
	/** The version of PHP that is tested for on every way to each PHP file, or 0. */
	php: Record<string, number>;
}

const IN_THEME = new RegExp(`([${ROOTS.join('')}])([^${ROOTS.join('')}"'<>?#,()*{}%\\n]*)`, 'g');
const FILE = new RegExp(`^.*?[^/]\\.[a-z]\\w*(?=\\s|$)`, 'i');

function pathsIn(file: string, kind: LoadKind, { text }: Value): [path: string, root: string][] {
	// PHP looks for a bare path in WordPress's folder, and then beside the file.
	const isBare = /^(require|include)$/.test(kind) && /^(?!wp-)\w[\w ./-]*$/.test(text);
	const whole = isBare ? `${OWN}/${path.posix.dirname(file)}/${text}` : text;
	return [...whole.matchAll(IN_THEME)].flatMap(([, root = '', rest = '']) => {
		const name = kind === 'block' ? rest : FILE.exec(rest)?.[0];
		if (!name || !(name.startsWith('/') || !name.startsWith(GAP))) return [];
		const found = path.posix.normalize(`.${name}`).replace(new RegExp(`${GAP}+`, 'g'), '*');
		return [[found, root]];
	});
}

/** Of the strings in a path, the one that has the most of the start of the file's name. */
function originOf({ from }: Value, target: string): SourcePosition | undefined {
	const name = path.posix.basename(target);
	const share = ({ text }: { text: string }): number => {
		const end = text.slice(text.lastIndexOf('/') + 1);
		return text.includes(name) ? name.length : name.startsWith(end) ? end.length : 0;
	};
	const best = from.toSorted((a, b) => share(a) - share(b)).at(-1);
	return best && share(best) > 0 ? { file: best.file, line: best.line, column: best.column } : undefined;
}

/** `mainFile` is a plugin's. What a plugin takes from the theme's folder is none of its files. */
export function loadsOf(outlines: Outlines, mainFile?: string): Loads {
	const roots = mainFile ? [OWN, PLUGIN_URL] : [INHERITED, OWN, ACTIVE];
	const definitions = definitionsOf(outlines);
	const evaluate = evaluator(outlines, definitions);
	const isRooted = rootedTerms(outlines, definitions);
	const hasFolder = ({ text }: Value, { kind }: Site): boolean =>
		ROOTS.some((root) => text.includes(root)) || /^(require|include)$/.test(kind);
	const found = [...outlines].flatMap(([file, { sites }]) =>
		sites.flatMap((site) => {
			if (!isRooted(file, site.value) && !/^(require|include)$/.test(site.kind)) return [];
			const values = evaluate(file, site.value).filter((value) => hasFolder(value, site));
			return (values.length > 0 ? given(evaluate(file, site.when), values) : []).flatMap((value) => {
				const paths = pathsIn(file, site.kind, value).filter(([, root]) => roots.includes(root));
				const sets = site.kind === 'template' && paths.length > 0 ? [paths] : paths.map((one) => [one]);
				return sets.map((set) => ({
					file,
					site,
					value,
					paths: set.map(([name]) => name),
					inherited: set.some(([, root]) => root === INHERITED),
					ofActiveTheme: set.some(([, root]) => root === ACTIVE),
				}));
			});
		}),
	);
	const tested = new Set(
		found.flatMap(({ file, site, paths }) =>
			site.kind === 'test' ? paths.flatMap((name) => [name, `${file} ${name}`]) : [],
		),
	);
	const written = new Set(found.flatMap(({ site, paths }) => (site.kind === 'write' ? paths : [])));
	const reach = reachOf(outlines, definitions, evaluate, found, mainFile ? [mainFile] : ENTRY_FILES);

	const loads = new Map<string, Load>();
	const named = new Set<string>();
	// A mention counts only where nothing is known to load the file that it names.
	for (const one of found.toSorted((a, b) => Number(a.site.kind === 'path') - Number(b.site.kind === 'path'))) {
		const { file, site, value, paths, inherited, ofActiveTheme } = one;
		const { kind, line, column } = site;
		const target = paths.at(-1) ?? '';
		const namedAt = originOf(value, target) ?? { file, line, column };
		const name = JSON.stringify([namedAt, target]);
		if (kind === 'test' || kind === 'write' || (kind === 'path' && named.has(name))) continue;
		named.add(name);
		const isTested = [kind === 'path' ? target : `${file} ${target}`, `${namedAt.file} ${target}`].some((key) =>
			tested.has(key),
		);
		const optional = isTested || written.has(target) || Boolean(value.isUnsure);
		const load = {
			kind,
			file,
			line,
			column,
			namedAt,
			inherited,
			ofActiveTheme,
			optional,
			always: !optional && reach.isCertain(one),
		};
		const key = JSON.stringify([load, kind === 'template' && paths]);
		const earlier = loads.get(key)?.paths ?? [];
		loads.set(key, { ...load, paths: [...new Set([...earlier, ...paths])], atTop: !site.within });
	}
	const php = Object.fromEntries([...outlines.keys()].map((file) => [file, Math.min(reach.phpOf(file), ANY_VERSION)]));
	return { loads: [...loads.values()], always: [...reach.always], php };
}
