// Reads a call: as a load, as a function whose result we can work out, or as one that may be the theme's own.
import type { Node } from 'php-parser';
import { calledFunction, className, qualified } from '../names.ts';
import { argumentOf, is, literalOf, type NodeOf } from '../nodes.ts';
import { BUILTINS } from './builtins.ts';
import { type LoadKind, type Ref, UNKNOWN } from './outline.ts';
import type { Reader } from './reader.ts';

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
export function readCall(reader: Reader, node: NodeOf<'call' | 'new'>, given: Ref[]): Ref {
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

export function isPhpVersion(node: Node): boolean {
	const name = is(node, 'call') ? node.what : node;
	return is(name, 'name') && /^\\?(PHP_(MAJOR_)?VERSION(_ID)?|phpversion)$/.test(name.name);
}
