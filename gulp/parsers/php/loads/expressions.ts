// Reads expressions into an outline. A call is a load, a function whose result we can work out, or one of the theme's own.
import type { Node } from 'php-parser';
import { calledFunction, className, qualified } from '../names.ts';
import { argumentOf, is, literalOf, type NodeOf, partsOf, positionOf } from '../nodes.ts';
import { childrenOf } from '../walk.ts';
import { type LoadKind, NOTHING, type Reader, type Ref, UNKNOWN } from './outline.ts';
import { BUILTINS, GAP } from './values.ts';

/** A file that is tested for, or written, need not be there. */
const EXPECTS_ABSENCE =
	/^(file_exists|is_(file|dir|readable|writable)|realpath|file_put_contents|fopen|unlink|touch|::(exists|put_contents))$/;
const ENQUEUE = /^wp_(?:enqueue|register)_(?:script_)?(style|script|module)$/;
const EVERY_REQUEST = /^(after_setup_theme|init|widgets_init|wp_loaded)$/;

/** The full name of a class, in lower case. */
export function classOf(reader: Reader, node: Node): string | undefined {
	if (node.kind === 'parentreference') return reader.owner?.parent;
	if (/^(self|static)reference$/.test(node.kind)) return reader.owner?.name;
	if (is(node, 'magic') && node.value.toUpperCase() === '__CLASS__') return reader.owner?.name;
	if (is(node, 'variable') && node.name === 'this') return reader.owner?.name;
	if (is(node, 'new')) return classOf(reader, node.what);
	if (!is(node, 'name')) return undefined;
	return /^(self|static)$/i.test(node.name) ? reader.owner?.name : className(reader.scope, node).toLowerCase();
}

function namesOf(reader: Reader, node: NodeOf<'call' | 'new'>): string[] {
	const { what } = node;
	if (is(node, 'new')) return [classOf(reader, what) ?? []].flat().map((name) => `${name}::__construct`);
	if (is(what, 'propertylookup', 'nullsafepropertylookup', 'staticlookup')) {
		const method: Node = what.offset;
		return is(method, 'identifier') ? [`${classOf(reader, what.what) ?? ''}::${method.name.toLowerCase()}`] : [];
	}
	const name = calledFunction(reader.scope, node);
	if (!name) return [];
	const isBare = is(what, 'name') && what.resolution === 'uqn' && !name.includes('\\');
	return [...new Set([isBare ? qualified(reader.scope, name).toLowerCase() : name, name])];
}

function callbackOf(reader: Reader, node: Node | undefined): string | undefined {
	if (!is(node, 'array')) return literalOf(node)?.replace(/^\\/, '').toLowerCase();
	const [owner, method] = node.items.map((item) => (is(item, 'entry') ? item.value : item));
	return owner && `${classOf(reader, owner) ?? ''}::${literalOf(method)?.toLowerCase()}`;
}

/** Notes the file that one of WordPress's functions loads. */
function noteLoad(reader: Reader, node: NodeOf<'call'>, name: string, argument: (at: number, as: string) => Ref): void {
	const builtin = (...call: [string, ...Ref[]]): Ref => reader.add(['builtin', ...call]);
	const text = (value: string): Ref => reader.add(['text', value]);
	const optional = (at: number): Ref => (argumentOf(node, at, 'name') ? argument(at, 'name') : text(''));
	const [, enqueued] = ENQUEUE.exec(name) ?? [];
	if (enqueued) reader.site(enqueued as LoadKind, argument(1, 'src'), node);
	if (name === 'wp_enqueue_block_style')
		reader.site('style', reader.add(['item', argument(1, 'args'), text('src')]), node);
	if (/^register_block_type(_from_metadata)?$/.test(name)) reader.site('block', argument(0, 'block_type'), node);
	if (name === 'get_template_part')
		reader.site('template', builtin('(template)', argument(0, 'slug'), optional(1)), node);
	if (name !== 'add_editor_style') return;
	const sheets = node.arguments.length > 0 ? argument(0, 'stylesheet') : UNKNOWN;
	const each = reader.add(['each', builtin('(array)', sheets), node.loc?.start.offset ?? 0, 'value']);
	reader.site('style', builtin('(in-theme)', each), node);
}

/** `given` has the value of each of the node's arguments. */
function readCall(reader: Reader, node: NodeOf<'call' | 'new'>, given: Ref[]): Ref {
	const { outline, flow } = reader;
	const names = namesOf(reader, node);
	const name = names.at(-1) ?? '';
	const [first = UNKNOWN, second = UNKNOWN] = given;
	const call = (called: string[], values: Ref[], named?: Record<string, Ref>): Ref => {
		const index = outline.calls.push({ names: called, given: values, named, within: flow.within, when: flow.when });
		return reader.add(['call', index - 1]);
	};
	if (is(node, 'call')) {
		noteLoad(reader, node, name, (at, as) => {
			const found = argumentOf(node, at, as);
			const index = node.arguments.findIndex(
				(one) => one === found || (is(one, 'namedargument') && one.value === found),
			);
			return given[index] ?? UNKNOWN;
		});
	}
	if (EXPECTS_ABSENCE.test(name)) {
		reader.site(/put_contents|touch/.test(name) ? 'write' : 'test', first, node);
		return UNKNOWN;
	}
	const [literal, hooked] = [literalOf(node.arguments[0]), callbackOf(reader, node.arguments[1])];
	if (name === 'define' && literal) outline.values.push([literal, second]);
	if (name === 'add_action' && hooked && EVERY_REQUEST.test(literal ?? '')) call([hooked], []);
	if (name === 'call_user_func') return call([callbackOf(reader, node.arguments[0]) ?? ''], given.slice(1));
	if (name === 'apply_filters') return reader.add(['either', second, UNKNOWN]);
	if (/^(array_merge|wp_parse_args)$/.test(name)) return reader.add(['either', ...given]);
	if (/^array_(filter|unique|values)$/.test(name)) return first;
	if (name === 'pathinfo') {
		const [part, extension] = [node.arguments[1], reader.add(['builtin', '(extension)', first])];
		if (!part) return reader.add(['list', [[reader.add(['text', 'extension']), extension]], UNKNOWN]);
		if (is(part, 'name') && part.name.endsWith('PATHINFO_EXTENSION')) return extension;
	}
	if (name === 'is_php_version_compatible') return reader.add(['builtin', '(php)', first]);
	if (name === 'version_compare' && node.arguments.some(isPhpVersion))
		return reader.add(['builtin', '(php)', ...given]);
	if (BUILTINS.has(name) || /^is_(array|string)$/.test(name)) {
		const value = reader.add(['builtin', name, ...given]);
		if (/theme_file|sprintf/.test(name)) reader.site('path', value, node);
		return value;
	}
	if (names.length === 0 || node.arguments.some(({ kind }) => kind.startsWith('variadic')))
		return reader.unknown(given);
	const named = node.arguments.flatMap((one, at) =>
		is(one, 'namedargument') ? [[one.name, given[at] ?? UNKNOWN] as const] : [],
	);
	return call(
		names,
		given.slice(0, given.length - named.length),
		named.length > 0 ? Object.fromEntries(named) : undefined,
	);
}

function isPhpVersion(node: Node): boolean {
	const name = is(node, 'call') ? node.what : node;
	return is(name, 'name') && /^\\?(PHP_(MAJOR_)?VERSION(_ID)?|phpversion)$/.test(name.name);
}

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
