// The scripts that a script depends on. Where WordPress lacks one, it drops the script without a word.
import type { Node } from 'php-parser';
import { argumentOf, entriesOf, is, literalOf, positionOf } from '../../parsers/php/nodes.ts';
import type { FileFacts } from '../facts.ts';
import type { Visit } from './visit.ts';

export function handlesIn(file: string, visits: Visit[]): FileFacts['handles'] {
	const handles: Required<FileFacts>['handles'] = { needed: [], registered: [] };
	const need = (list: Node | undefined): void => {
		for (const node of entriesOf(list)?.values() ?? [])
			handles.needed.push({ name: literalOf(node) ?? '', ...positionOf(node) });
	};
	for (const { node, calls = '' } of visits) {
		if (is(node, 'return') && file.endsWith('.asset.php')) need(entriesOf(node.expr)?.get('dependencies'));
		if (!is(node, 'call') || !/^wp_(enqueue|register)_script$/.test(calls)) continue;
		if (argumentOf(node, 1, 'src')) handles.registered.push(literalOf(argumentOf(node, 0, 'handle')) ?? '');
		need(argumentOf(node, 2, 'deps'));
	}
	return handles.needed.length + handles.registered.length > 0 ? handles : undefined;
}
