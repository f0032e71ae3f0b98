import type { Node } from 'php-parser';
import { calledFunction, qualified } from '../names.ts';
import { is, literalOf, type NodeOf, partsOf, positionOf } from '../nodes.ts';
import { childrenOf } from '../walk.ts';
import { BUILTINS, GAP } from './builtins.ts';
import { classOf, isPhpVersion, readCall } from './calls.ts';
import { NOTHING, type Ref, UNKNOWN } from './outline.ts';
import type { Reader } from './reader.ts';

/** Reads any node, and gives its value. */
export type Read = (node: Node | null | undefined) => Ref;

/** Of a longer text only the start, which may end a path, is kept. */
const LONGEST = 200;

export function textAt(reader: Reader, text: string, node: Node): Ref {
	const { line, column } = positionOf(node);
	return reader.add(['text', text.length > LONGEST ? text.slice(0, LONGEST) + GAP : text, line, column]);
}

/** The class and name of `$this->name`, `self::$name` or `Name::CONSTANT`. */
function memberOf(reader: Reader, node: Node): [owner: string, name: string] | undefined {
	if (!is(node, 'propertylookup', 'staticlookup')) return undefined;
	const [owner, offset]: [string | undefined, Node] = [classOf(reader, node.what), node.offset];
	const isConstant = is(node, 'staticlookup') && is(offset, 'identifier');
	const name = is(offset, is(node, 'staticlookup') && !isConstant ? 'variable' : 'identifier') && offset.name;
	return owner && typeof name === 'string' ? [owner, isConstant ? name : `$${name}`] : undefined;
}

export function assign(reader: Reader, read: Read, target: Node, value: Ref): void {
	const member = memberOf(reader, target);
	if (member) reader.outline.values.push([member.join('::'), value]);
	else if (is(target, 'variable') && typeof target.name === 'string') reader.flow.variables.set(target.name, value);
	else if (is(target, 'offsetlookup')) {
		const [list, key] = [read(target.what), read(target.offset || undefined)];
		const added: Ref = reader.add(['list', [[key, value]]]);
		const isFixed = literalOf(target.offset || undefined) !== undefined && is(target.what, 'variable');
		assign(reader, read, target.what, reader.add(isFixed ? ['list', [[key, value]], list] : ['either', list, added]));
	} else if (/^(list|array|entry|byref)$/.test(target.kind)) {
		for (const part of childrenOf(target)) assign(reader, read, part, reader.unknown([value]));
	}
}

function readOperator(reader: Reader, read: Read, node: NodeOf<'bin'>): Ref {
	const { type, left, right } = node;
	const first = read(left);
	const other = (): Ref => read(right);
	if (type === '??') return reader.branch(left, first, () => first, other);
	let second = UNKNOWN;
	const readSecond = (): Ref => (second = other());
	if (/^(&&|and)$/.test(type)) reader.branch(left, first, readSecond);
	else if (/^(\|\||or)$/.test(type)) reader.branch(left, first, () => UNKNOWN, readSecond);
	else readSecond();
	if ([left, right].some(isPhpVersion)) {
		const version = [left, right].find((side) => is(side, 'number'));
		return reader.add([
			'builtin',
			'(php)',
			is(version, 'number') ? reader.add(['text', String(version.value)]) : UNKNOWN,
		]);
	}
	if (type === '+') return reader.add(['either', first, second]);
	return BUILTINS.has(type) ? reader.add(['builtin', type, first, second]) : reader.unknown([first, second]);
}

/** A closure's body may run at any time. `given` is its first argument, where that is known. */
function readClosure(reader: Reader, read: Read, node: NodeOf<'closure' | 'arrowfunc'>, given = UNKNOWN): Ref {
	const outer = reader.flow;
	const when = reader.add(['if', `closure ${node.loc?.start.offset}`, UNKNOWN, outer.when, NOTHING]);
	const inner = (reader.flow = { ...outer, when, variables: new Map(outer.variables), returns: [] });
	node.arguments.forEach(({ name }, index) =>
		inner.variables.set((name as NodeOf<'identifier'>).name, index ? UNKNOWN : given),
	);
	const value = read(node.body);
	reader.flow = outer;
	return is(node, 'arrowfunc') ? value : reader.add(['either', ...inner.returns]);
}

function readCallOrMap(reader: Reader, read: Read, node: NodeOf<'call' | 'new'>): Ref {
	const [callback, list] = node.arguments;
	// Most of a theme's strings are translated ones, which would only swell the outline.
	if (/^(esc_(html|attr))?_(_|e|x|n|ex|nx)$/.test(calledFunction(reader.scope, node) ?? '')) return UNKNOWN;
	if (is(callback, 'closure', 'arrowfunc') && calledFunction(reader.scope, node) === 'array_map') {
		const each = reader.add(['each', read(list), node.loc?.start.offset ?? 0, 'value']);
		return reader.add(['list', [[UNKNOWN, readClosure(reader, read, callback, each)]]]);
	}
	if (!is(node.what, 'name')) read(node.what);
	return readCall(reader, node, node.arguments.map(read));
}

function readText(reader: Reader, read: Read, node: Node): Ref | undefined {
	if (!is(node, 'string', 'nowdoc', 'encapsed', 'bin')) return undefined;
	const parts = partsOf(node);
	if (parts.length === 1 && parts[0] === node && !is(node, 'string', 'nowdoc')) return undefined;
	const literal = literalOf(node);
	if (literal !== undefined) return textAt(reader, literal, node);
	const refs = parts.map(read);
	const value = reader.add(['builtin', '.', ...refs]);
	if (reader.unknown(refs) !== UNKNOWN) reader.site('path', value, node);
	return value;
}

/** The value of an expression, or nothing for a node that says nothing about paths by itself. */
export function readExpression(reader: Reader, read: Read, node: Node): Ref | undefined {
	const [text, member] = [readText(reader, read, node), memberOf(reader, node)];
	if (text !== undefined) return text;
	if (member) return reader.add(['member', ...member]);
	if (is(node, 'variable')) return typeof node.name === 'string' ? reader.flow.variables.get(node.name) : undefined;
	if (is(node, 'boolean')) return reader.add(['text', node.value ? '1' : '']);
	if (node.kind === 'nullkeyword') return reader.add(['text', '']);
	if (is(node, 'namedargument')) return read(node.value);
	if (is(node, 'bin')) return readOperator(reader, read, node);
	if (is(node, 'closure', 'arrowfunc')) return reader.unknown([readClosure(reader, read, node)]);
	if (is(node, 'call', 'new')) {
		const levels = calledFunction(reader.scope, node) === 'dirname' ? node.arguments[1] : undefined;
		if (!is(levels, 'number')) return readCallOrMap(reader, read, node);
		return readCall(reader, node, [read(node.arguments[0]), reader.add(['text', String(levels.value)])]);
	}
	if (is(node, 'offsetlookup')) return reader.add(['item', read(node.what), read(node.offset || undefined)]);
	if (is(node, 'unary') && node.type === '!') return reader.add(['builtin', '!', read(node.what)]);
	if (is(node, 'empty')) return reader.add(['builtin', '!', read(node.expression)]);
	if (is(node, 'cast') && node.type === 'array') return reader.add(['builtin', '(array)', read(node.expr)]);
	if (is(node, 'magic') && /^__(DIR|FILE)__$/i.test(node.value)) {
		const file = reader.add(['file']);
		return /FILE/i.test(node.value) ? file : reader.add(['builtin', 'dirname', file]);
	}
	if (is(node, 'name')) {
		const name = node.name.replace(/^\\/, '');
		return reader.add(
			name === 'DIRECTORY_SEPARATOR' ? ['text', '/'] : ['constant', qualified(reader.scope, name), name],
		);
	}
	if (is(node, 'array')) {
		const entries = node.items.map((item): [Ref, Ref] =>
			is(item, 'entry') && !item.unpack ? [read(item.key), read(item.value)] : [UNKNOWN, reader.unknown([read(item)])],
		);
		return reader.add(['list', entries]);
	}
	if (is(node, 'retif')) {
		const test = read(node.test);
		return reader.branch(
			node.test,
			test,
			() => (node.trueExpr ? read(node.trueExpr) : test),
			() => read(node.falseExpr),
		);
	}
	if (is(node, 'assign', 'assignref')) {
		const [operator, right] = [is(node, 'assign') ? node.operator : '=', read(node.right)];
		let value = right;
		if (operator === '.=') value = reader.add(['builtin', '.', read(node.left), right]);
		else if (operator !== '=') value = reader.add(['either', read(node.left), right]);
		assign(reader, read, node.left, value);
		return value;
	}
	if (!is(node, 'include')) return undefined;
	reader.site(node.require ? 'require' : 'include', read(node.target), node);
	return UNKNOWN;
}
