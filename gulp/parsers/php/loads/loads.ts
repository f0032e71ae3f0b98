// Works out which of its files a theme's PHP loads, without running it: `loadsOf()` the `outlineOf()` each file.
import path from 'node:path';
import { GAP, INHERITED, OWN } from './builtins.ts';
import { definitionsOf, type Outlines } from './definitions.ts';
import { evaluator } from './evaluate.ts';
import type { LoadKind, Site } from './outline.ts';
import { reachOf } from './reach.ts';
import { rootedTerms } from './rooted.ts';
import { ANY_VERSION, given, type Place, type Value } from './values.ts';

/** A call, `require` or mention, with one name that reaches it. A helper that is given three names makes three. */
export interface Load extends Place {
	kind: Exclude<LoadKind, 'test' | 'write'>;
	/**
	 * Relative to the theme, with `*` for what cannot be known. Each may be asked for, as with a `$suffix`. Of those of a
	 * template WordPress takes the first that exists, and those of a block may be folders.
	 */
	paths: string[];
	/** The string that names the file, which may be an argument or an item of a list elsewhere. */
	namedAt: Place;
	/** A child theme may leave the file to its parent. */
	inherited: boolean;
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

const IN_THEME = new RegExp(`([${INHERITED}${OWN}])([^${INHERITED}${OWN}"'<>?#,()*{}%\\n]*)`, 'g');
const FILE = new RegExp(`^.*?[^/]\\.[a-z]\\w*(?=\\s|$)`, 'i');

function pathsIn(file: string, kind: LoadKind, { text }: Value): [path: string, inherited: boolean][] {
	// PHP looks for a bare path in WordPress's folder, and then beside the file.
	const isBare = /^(require|include)$/.test(kind) && /^(?!wp-)\w[\w ./-]*$/.test(text);
	const whole = isBare ? `${OWN}/${path.posix.dirname(file)}/${text}` : text;
	return [...whole.matchAll(IN_THEME)].flatMap(([, root, rest = '']) => {
		const name = kind === 'block' ? rest : FILE.exec(rest)?.[0];
		if (!name || !(name.startsWith('/') || !name.startsWith(GAP))) return [];
		const found = path.posix.normalize(`.${name}`).replace(new RegExp(`${GAP}+`, 'g'), '*');
		return [[found, root === INHERITED]];
	});
}

/** Of the strings in a path, the one that has the most of the start of the file's name. */
function originOf({ from }: Value, target: string): Place | undefined {
	const name = path.posix.basename(target);
	const share = ({ text }: { text: string }): number => {
		const end = text.slice(text.lastIndexOf('/') + 1);
		return text.includes(name) ? name.length : name.startsWith(end) ? end.length : 0;
	};
	const best = from.toSorted((a, b) => share(a) - share(b)).at(-1);
	return best && share(best) > 0 ? { file: best.file, line: best.line, column: best.column } : undefined;
}

export function loadsOf(outlines: Outlines): Loads {
	const definitions = definitionsOf(outlines);
	const evaluate = evaluator(outlines, definitions);
	const isRooted = rootedTerms(outlines, definitions);
	const hasFolder = ({ text }: Value, { kind }: Site): boolean =>
		text.includes(INHERITED) || text.includes(OWN) || /^(require|include)$/.test(kind);
	const found = [...outlines].flatMap(([file, { sites }]) =>
		sites.flatMap((site) => {
			if (!isRooted(file, site.value) && !/^(require|include)$/.test(site.kind)) return [];
			const values = evaluate(file, site.value).filter((value) => hasFolder(value, site));
			return (values.length > 0 ? given(evaluate(file, site.when), values) : []).flatMap((value) => {
				const paths = pathsIn(file, site.kind, value);
				const sets = site.kind === 'template' && paths.length > 0 ? [paths] : paths.map((one) => [one]);
				return sets.map((set) => ({
					file,
					site,
					value,
					paths: set.map(([name]) => name),
					inherited: set.some(([, is]) => is),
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
	const reach = reachOf(outlines, definitions, evaluate, found);

	const loads = new Map<string, Load>();
	const named = new Set<string>();
	// A mention counts only where nothing is known to load the file that it names.
	for (const one of found.toSorted((a, b) => Number(a.site.kind === 'path') - Number(b.site.kind === 'path'))) {
		const { file, site, value, paths, inherited } = one;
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
		const load = { kind, file, line, column, namedAt, inherited, optional, always: !optional && reach.isCertain(one) };
		const key = JSON.stringify([load, kind === 'template' && paths]);
		const earlier = loads.get(key)?.paths ?? [];
		loads.set(key, { ...load, paths: [...new Set([...earlier, ...paths])], atTop: !site.within });
	}
	const php = Object.fromEntries([...outlines.keys()].map((file) => [file, Math.min(reach.phpOf(file), ANY_VERSION)]));
	return { loads: [...loads.values()], always: [...reach.always], php };
}
