import { is } from '../../parsers/php/nodes.ts';
import type { FileFacts } from '../facts.ts';
import { closest, type Visit } from './visit.ts';

/** The first line of white space outside PHP's tags, in a file that prints nothing else as it loads. */
export function blankOutputIn(visits: Visit[]): FileFacts['blankOutput'] {
	const printing = visits.filter(
		(visit) =>
			is(visit.node, 'inline', 'echo', 'print') &&
			!closest(visit, ({ node }) => is(node, 'function', 'method', 'closure', 'arrowfunc')),
	);
	const isBlank = printing.every(({ node }) => is(node, 'inline') && node.value.trim() === '');
	const first = printing.find(
		({ node, up }) => is(node, 'inline') && node.value && is(up?.node, 'program', 'namespace'),
	);
	if (!isBlank || !first) return undefined;
	const statements = visits.filter(({ up }) => is(up?.node, 'program', 'namespace')).map(({ node }) => node.kind);
	const isClassFile =
		statements.includes('class') &&
		statements.every((kind) => /^(class|namespace|usegroup|declare|inline|noop)$/.test(kind));
	return { line: first.node.loc?.start.line ?? 1, isClassFile };
}
