import type { AnyNode, CallExpression } from 'acorn';
import { positionAt } from '../disk/diagnostic.ts';
import { SCRIPT_FUNCTIONS } from '../i18n/gettext.ts';
import { parseJavaScript, visitNodes } from '../parsers/javascript.ts';
import type { ThemeInfo } from './facts.ts';
import type { Finding } from './rules.ts';
import { domainFault } from './text-domain.ts';

/** The name in `__()`, `wp.i18n.__()` and webpack's `(0, i18n.__)()`. */
function calleeName(callee: AnyNode | undefined): string | undefined {
	if (callee?.type === 'SequenceExpression') return calleeName(callee.expressions.at(-1));
	if (callee?.type === 'MemberExpression') return callee.computed ? undefined : calleeName(callee.property);
	return callee?.type === 'Identifier' ? callee.name : undefined;
}

const stringOf = (node: AnyNode | undefined): string | undefined =>
	node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;

function callsIn(code: string): CallExpression[] {
	const calls: CallExpression[] = [];
	// A source in another dialect, such as JSX, has no tree. It ships beside its built file, which has the same calls.
	const tree = parseJavaScript(code, { ecmaVersion: 'latest', allowImportExportEverywhere: true });
	if (tree) visitNodes(tree, (node) => void (node.type === 'CallExpression' && calls.push(node)));
	return calls;
}

export function checkScriptDomains(file: string, code: string, traits: ThemeInfo): Finding[] {
	if (!/\bi18n\b/.test(code)) return [];
	return callsIn(code).flatMap(({ callee, arguments: given, start }): Finding[] => {
		const name = calleeName(callee) ?? '';
		const [index, quote] = [SCRIPT_FUNCTIONS.get(name)?.indexOf('domain'), stringOf(given[0])];
		if (index === undefined || !quote || given.some(({ type }) => type === 'SpreadElement')) return [];
		if (given[index] && stringOf(given[index]) === undefined) return [];
		const message = domainFault(`${name}()`, stringOf(given[index]), file, traits);
		return message ? [{ rule: 'text-domain', message, quote, ...positionAt(code, start) }] : [];
	});
}
