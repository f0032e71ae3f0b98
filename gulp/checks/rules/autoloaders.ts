// Reads from an autoloader's own code where it looks, since that code is what runs on the site.
import path from 'node:path';
import type { Node } from 'php-parser';
import { entriesOf, is, literalOf, partsOf } from '../../parsers/php/nodes.ts';
import { closest, type Visit } from '../checked-file.ts';

/** Where an autoloader looks for classes. Paths are inside the zip. */
export interface Autoloader {
	/** A namespace with its closing backslash, and the folder that it maps to by PSR-4. */
	prefixes: [prefix: string, folder: string][];
	classMap?: Record<string, string>;
	/** Loaded at once. */
	files?: string[];
	/** It also finds classes in a way that we cannot follow. */
	opaque?: boolean;
	/** Composer was told to look in its class map and nowhere else. */
	mapOnly?: boolean;
	/** It is registered only where Composer's is missing. */
	fallback?: boolean;
}

const OPAQUE: Autoloader = { prefixes: [], opaque: true };

/** All that a plain PSR-4 autoloader calls. One that does more, such as changing case, has a scheme of its own. */
const PLAIN_CALLS =
	/^(str(pos|len|tr|ncmp|_replace|_starts_with)|substr|(ex|im)plode|file_exists|is_(file|readable)|get_(template|stylesheet)_directory)$/;

/** The folder in the theme that a node stands for. */
function folderOf({ node, calls = '' }: Visit, file: string): string | undefined {
	if (is(node, 'magic') && node.value.toUpperCase() === '__DIR__') return path.posix.dirname(file);
	if (!is(node, 'call')) return undefined;
	const [first, second] = node.arguments;
	if (calls === 'dirname' && !second && is(first, 'magic') && first.value === '__FILE__')
		return path.posix.dirname(file);
	return !first && /^get_((template|stylesheet)_directory|(parent_)?theme_file_path)$/.test(calls) ? '.' : undefined;
}

function psr4Of(file: string, body: Visit[]): Autoloader {
	const prefixes = new Set<string>();
	const bases = new Set<string>();
	const folders = new Set<string>();
	for (const visit of body) {
		const { node, parent, scope, calls = '' } = visit;
		const base = folderOf(visit, file);
		if (base) bases.add(base);
		else if (is(node, 'magic') && node.value === '__NAMESPACE__') prefixes.add(scope.namespace);
		else if (is(node, 'string') && /^[A-Za-z_][\w\\]*$/.test(node.value)) prefixes.add(node.value.replace(/\\$/, ''));
		else if (is(node, 'string') && /^(\/\w+)+\/?$/.test(node.value)) folders.add(node.value);
		else if (is(node, 'string') && !/^(\\|\/|\.php|)$/.test(node.value)) return OPAQUE;
		else if (is(node, 'call') && !PLAIN_CALLS.test(calls)) return OPAQUE;
		else if (is(node, 'name') && !is(parent?.node, 'call') && node.name !== 'DIRECTORY_SEPARATOR') return OPAQUE;
		else if (/lookup$|^global$/.test(node.kind) || (is(node, 'closure') && node.uses.length > 0)) return OPAQUE;
	}
	const [[prefix], [base], [folder = '']] = [[...prefixes], [...bases], [...folders]];
	if (!prefix || !base || prefixes.size > 1 || bases.size > 1 || folders.size > 1) return OPAQUE;
	return { prefixes: [[`${prefix}\\`, path.posix.join(base, folder)]] };
}

function registered(file: string, call: Visit, visits: Visit[]): Autoloader {
	const given = is(call.node, 'call') ? call.node.arguments[0] : undefined;
	const name = given && literalOf(partsOf(given).at(-1))?.split('\\').at(-1);
	const callback = is(given, 'closure')
		? given
		: visits.find(({ node }) => is(node, 'function') && node.name.name === name)?.node;
	const within = (outer: Node | undefined): Visit[] =>
		visits.filter((visit) => visit.node === outer || closest(visit, ({ node }) => node === outer));
	// WP Rig: `if ( file_exists( '…/vendor/autoload.php' ) ) { … } else { spl_autoload_register( … ); }`
	const choice = closest(call, ({ node, parent }) => is(parent?.node, 'if') && parent.node.alternate === node)?.parent
		?.node;
	const fallback =
		is(choice, 'if') &&
		within(choice.test).some(({ node }) => is(node, 'string') && node.value.endsWith('autoload.php'));
	return { ...psr4Of(file, within(callback)), fallback };
}

/** Composer's tables, from the file that its loader reads them from. */
function composerOf(file: string, visits: Visit[]): Autoloader {
	const table = (name: string): [string, Node][] => {
		const property = visits.find(({ node }) => is(node, 'property') && node.name.name === name)?.node;
		return [...(entriesOf(is(property, 'property') ? property.value : undefined) ?? [])];
	};
	const pathOf = (node: Node): string =>
		path.posix.normalize(
			partsOf(node)
				.map((part) => literalOf(part) ?? path.posix.dirname(file))
				.join(''),
		);
	// It turns down a class at once unless some prefix is listed under the class's first letter.
	const letters = table('prefixLengthsPsr4').map(([letter]) => letter);
	const prefixes = table('prefixDirsPsr4')
		.filter(([prefix]) => letters.includes(prefix.charAt(0)))
		.flatMap(([prefix, folders]) =>
			[...(entriesOf(folders)?.values() ?? [])].map((folder) => [prefix, folder] as const),
		);
	return {
		prefixes: prefixes.map(([prefix, folder]) => [prefix, pathOf(folder)]),
		classMap: Object.fromEntries(table('classMap').map(([name, target]) => [name, pathOf(target)])),
		files: table('files').map(([, target]) => pathOf(target)),
		opaque: ['fallbackDirsPsr4', 'prefixesPsr0', 'fallbackDirsPsr0'].some((name) => table(name).length > 0),
	};
}

export function autoloadersIn(file: string, visits: Visit[]): Autoloader[] {
	if (file.endsWith('/composer/autoload_static.php')) return [composerOf(file, visits)];
	if (/\/composer\/autoload_\w+\.php$/.test(file)) {
		const mapOnly = visits.some(({ node }) => is(node, 'identifier') && node.name === 'setClassMapAuthoritative');
		return mapOnly ? [{ prefixes: [], mapOnly }] : [];
	}
	return visits.filter(({ calls }) => calls === 'spl_autoload_register').map((call) => registered(file, call, visits));
}
