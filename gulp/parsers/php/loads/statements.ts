// Reads a file's statements, from top to bottom, into its outline.
import type { Node, Program } from 'php-parser';
import { calledFunction, qualified, scopeAfter } from '../names.ts';
import { is, type NodeOf } from '../nodes.ts';
import { childrenOf } from '../walk.ts';
import { assign, classOf, type Read, readExpression, textAt } from './expressions.ts';
import { newFlow, NOTHING, type Outline, Reader, type Ref, UNKNOWN } from './outline.ts';
import { GAP } from './values.ts';

function readRoutine(reader: Reader, read: Read, node: NodeOf<'function' | 'method'>): void {
	const { outline, owner, flow: outer } = reader;
	const own = node.name.name;
	const name = (is(node, 'method') ? `${owner?.name}::${own}` : qualified(reader.scope, own)).toLowerCase();
	const inner = (reader.flow = newFlow(name));
	const parameters = (node.arguments as NodeOf<'parameter'>[]).map((parameter, index): [string, Ref] => {
		const given = reader.add(['parameter', name, index]);
		inner.variables.set(parameter.name.name, parameter.variadic ? reader.unknown([given]) : given);
		if (parameter.flags) outline.values.push([`${owner?.name}::$${parameter.name.name}`, given]);
		return [parameter.name.name, read(parameter.value)];
	});
	read(node.body);
	reader.flow = outer;
	outline.routines.push([name, { parameters, returns: reader.add(['either', ...inner.returns]) }]);
}

function readClass(reader: Reader, read: Read, node: NodeOf<'class' | 'trait' | 'enum' | 'interface'>): void {
	const outer = reader.owner;
	const name = qualified(reader.scope, node.name?.name ?? `class@${node.loc?.start.offset}`).toLowerCase();
	const parent = is(node, 'class') && node.extends ? classOf(reader, node.extends) : undefined;
	const body = node.body as Node[];
	const traits = body.flatMap((member) => (member.kind === 'traituse' ? childrenOf(member) : []));
	reader.outline.classes.push([
		name,
		[...traits.map((trait) => classOf(reader, trait)), parent].flatMap((base) => base ?? []),
	]);
	reader.owner = { name, parent };
	body.forEach(read);
	reader.owner = outer;
}

function readLoop(reader: Reader, read: Read, node: NodeOf<'foreach'>): void {
	const [list, { when, variables }] = [read(node.source), reader.flow];
	const before = new Map(variables);
	const each = (part: 'key' | 'value'): Ref => reader.add(['each', list, node.loc?.start.offset ?? 0, part]);
	if (node.key) assign(reader, read, node.key, each('key'));
	assign(reader, read, node.value, each('value'));
	// The body runs only where the list has an item.
	reader.flow.when = reader.add(['when', each('key'), when]);
	read(node.body);
	reader.flow.when = when;
	for (const [name, after] of reader.flow.variables) {
		const earlier = before.get(name) ?? UNKNOWN;
		if (earlier !== after) reader.flow.variables.set(name, reader.add(['either', after, reader.unknown([earlier])]));
	}
}

function readSequence(reader: Reader, read: Read, nodes: Node[]): void {
	const statements = nodes.filter(({ kind }) => kind !== 'noop');
	for (const [index, node] of statements.entries()) {
		const [next, more] = statements.slice(index + 1, index + 3);
		// `<?php echo get_template_directory_uri(); ?>/logo.svg`
		if (is(node, 'echo') && is(next, 'inline') && /^[\w/]/.test(next.value)) {
			const printed = node.expressions.map(read).at(-1) ?? UNKNOWN;
			reader.site(
				'path',
				reader.add(['builtin', '.', printed, textAt(reader, next.value + (more ? GAP : ''), next)]),
				node,
			);
		} else read(node);
	}
}

/** Reads what steers the flow of the code or declares something. The answer is false for any other node. */
function readStatement(reader: Reader, read: Read, node: Node): boolean {
	const { flow, outline, owner, scope } = reader;
	if (is(node, 'program', 'namespace', 'block')) readSequence(reader, read, node.children);
	else if (is(node, 'function', 'method')) readRoutine(reader, read, node);
	else if (is(node, 'class', 'trait', 'enum', 'interface')) readClass(reader, read, node);
	else if (is(node, 'foreach')) readLoop(reader, read, node);
	else if (is(node, 'if'))
		reader.branch(
			node.test,
			read(node.test),
			() => read(node.body),
			() => read(node.alternate),
		);
	else if (is(node, 'property')) outline.values.push([`${owner?.name}::$${node.name.name}`, read(node.value)]);
	else if (is(node, 'constant')) {
		outline.values.push([
			owner ? `${owner.name}::${node.name.name}` : qualified(scope, node.name.name),
			read(node.value),
		]);
	} else if (is(node, 'switch', 'match')) {
		const test = reader.unknown([read(node.test)]);
		for (const arm of is(node, 'switch') ? childrenOf(node.body) : node.arms) {
			const steps = childrenOf(arm).flatMap((part) => (is(part, 'block') ? part.children : part));
			reader.branch(arm, test, () => steps.filter((step) => !is(step, 'break')).forEach(read));
		}
	} else if (/^(while|do|for|try|catch)$/.test(node.kind)) {
		reader.branch(node, UNKNOWN, () => childrenOf(node).forEach(read));
	} else if (/^(global|static|unset|pre|post)$/.test(node.kind)) {
		for (const target of childrenOf(node)) if (is(target, 'variable')) assign(reader, read, target, UNKNOWN);
	} else if (/^(return|break|continue|exit|throw)$/.test(node.kind) || calledFunction(scope, node) === 'wp_die') {
		const [value = UNKNOWN] = childrenOf(node).map(read);
		if (is(node, 'return')) flow.returns.push(reader.add(['when', flow.when, value]));
		reader.flow.when = NOTHING;
	} else return false;
	return true;
}

/** What a file says about paths. `code` is the text that `tree` was parsed from. */
export function outlineOf(tree: Program, code: string): Outline {
	const reader = new Reader(code);
	const read: Read = (node) => {
		if (!node) return UNKNOWN;
		reader.scope = scopeAfter(reader.scope, node);
		if (readStatement(reader, read, node)) return UNKNOWN;
		const value = readExpression(reader, read, node);
		if (value !== undefined) return value;
		const parts = childrenOf(node).map(read);
		return /statement$|^echo$/.test(node.kind) ? UNKNOWN : reader.unknown(parts);
	};
	try {
		read(tree);
	} catch (error) {
		// Code nested deeper than the stack allows is generated data. What was read up to there still holds.
		if (!(error instanceof RangeError)) throw error;
	}
	return reader.outline;
}
