import { className, qualified } from '../../parsers/php/names.ts';
import { is, literalOf, positionOf } from '../../parsers/php/nodes.ts';
import type { ClassFacts, ClassUse } from '../facts.ts';
import { autoloadersIn } from './autoloaders.ts';
import { closest, type Visit } from './visit.ts';

const EXISTS = /^(class|interface|trait|enum)_exists$/;

/** A name in a place where PHP has to load the class. A type or `instanceof` loads nothing. */
function classUse({ node, up, scope }: Visit): ClassUse | undefined {
	const parent = up?.node;
	if (!is(node, 'name') || !parent || /^(self|static|parent)$/i.test(node.name)) return undefined;
	const isSubject = is(parent, 'new', 'staticlookup') && parent.what === node;
	if (!isSubject && !['class', 'interface', 'enum', 'traituse'].includes(parent.kind)) return undefined;
	const nameOnly = is(parent, 'staticlookup') && is(parent.offset, 'identifier') && parent.offset.name === 'class';
	return { name: className(scope, node), nameOnly, ...positionOf(node) };
}

/** The last part of the class that a call such as `class_exists()` asks about, however its name is put together. */
function testedClass(visit: Visit): string | undefined {
	const { node, scope } = visit;
	if (!is(node, 'string', 'name') || !closest(visit, ({ calls }) => EXISTS.test(calls ?? ''))) return undefined;
	return (is(node, 'name') ? className(scope, node) : node.value).split('\\').at(-1);
}

/** The classes that a file declares and needs, and the ways in which it loads others. */
export function classFacts(file: string, visits: Visit[]): ClassFacts {
	const declared: string[] = [];
	const used = new Map<string, ClassUse>();
	const loads = new Set<string>();
	const tested = new Set(visits.some(({ calls }) => calls && EXISTS.test(calls)) ? visits.map(testedClass) : []);
	for (const visit of visits) {
		const { node, scope, calls } = visit;
		if (is(node, 'class', 'interface', 'trait', 'enum') && node.name) declared.push(qualified(scope, node.name.name));
		if (is(node, 'string') && /\w\.php$/.test(node.value)) loads.add(node.value.replace(/^[./]+/, ''));
		if (is(node, 'include') && closest(visit, (around) => /^(for|foreach|while)$/.test(around.node.kind)))
			loads.add('*');
		if (is(node, 'call') && /^(get_template_part|locate_template)$/.test(calls ?? '')) {
			loads.add(`${literalOf(node.arguments[0])}.php`);
		}
		const use = classUse(visit);
		if (use && !tested.has(use.name.split('\\').at(-1)) && (used.get(use.name)?.nameOnly ?? true))
			used.set(use.name, use);
	}
	return { declared, used: [...used.values()], loads: [...loads], autoloaders: autoloadersIn(file, visits) };
}
