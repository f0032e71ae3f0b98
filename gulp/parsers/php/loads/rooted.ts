// Most of a theme's expressions can never hold its folder. Telling so is far cheaper than working out their values.
import { BUILTINS, INHERITED, OWN } from './builtins.ts';
import type { Definitions, Outlines } from './definitions.ts';
import type { Ref, Term } from './outline.ts';

/** Gives the test for whether a term may hold the theme's folder or address. */
export function rootedTerms(outlines: Outlines, definitions: Definitions): (file: string, ref: Ref) => boolean {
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
					(result !== undefined || term[1] === '(array)') &&
					(any(term) || [INHERITED, OWN].some((root) => result?.includes(root)))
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
