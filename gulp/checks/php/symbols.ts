import { qualified } from '../../parsers/php/names.ts';
import { is, literalOf, partsOf, positionOf } from '../../parsers/php/nodes.ts';
import type { Symbols } from '../facts.ts';
import type { Position } from '../rules.ts';
import { closest, type Visit } from './visit.ts';

const TAKES_CALLBACK = /^(add_(action|filter|shortcode)|call_user_func(_array)?|array_(map|filter))$/;

/** The functions that a node may call, in lower case. */
function calledAt({ node, scope, calls }: Visit): string[] {
	if (!calls || !is(node, 'call')) return [];
	const callback = TAKES_CALLBACK.test(calls) ? node.arguments[/^add_|filter$/.test(calls) ? 1 : 0] : undefined;
	const parts = (callback ? partsOf(callback) : []).map((part) =>
		is(part, 'magic') ? scope.namespace : literalOf(part),
	);
	const names = [calls, qualified(scope, calls), parts.includes(undefined) ? '' : parts.join('').replace(/^\\/, '')];
	return names.filter(Boolean).map((name) => name.toLowerCase());
}

/** The functions and classes that a file declares, and the functions that it counts on. */
export function symbolsIn(visits: Visit[]): Symbols {
	const declared: Symbols['declared'] = [];
	const called = new Map<string, Position>();
	const tested = new Set<string | undefined>();
	const short = (name: string): string | undefined => name.toLowerCase().split('\\').at(-1);
	let mayHaveEnded = false;
	for (const visit of visits) {
		const { node, scope, up } = visit;
		if (is(node, 'return') && !closest(visit, (around) => is(around.node, 'function', 'method', 'closure')))
			mayHaveEnded = true;
		if (is(node, 'function', 'class', 'interface', 'trait', 'enum') && node.name) {
			const kind = is(node, 'function') ? 'function' : 'class';
			// PHP declares a file's functions as it compiles it, and a class only when its line runs.
			const isCertain = is(up?.node, 'program', 'namespace') && (kind === 'function' || !mayHaveEnded);
			declared.push({ kind, name: qualified(scope, node.name.name), isCertain, ...positionOf(node) });
		}
		const isTest = ({ calls }: Visit): boolean => calls === 'function_exists' || calls === 'is_callable';
		if (is(node, 'string') && /^[\w\\]+$/.test(node.value) && closest(visit, isTest)) tested.add(short(node.value));
		for (const name of calledAt(visit)) if (!called.has(name)) called.set(name, positionOf(node));
	}
	return { declared, called: [...called].filter(([name]) => !tested.has(short(name))) };
}
