// Finds the paths in the theme that PHP spells out, such as `get_template_directory_uri() . '/logo.svg'`.
import path from 'node:path';
import type { Node } from 'php-parser';
import { calledFunction, type Scope } from '../../php/names.ts';
import { argumentOf, is, literalOf, partsOf, positionOf } from '../../php/nodes.ts';
import { childrenOf } from '../../php/walk.ts';
import type { FileReference } from '../facts.ts';
import { closest, type Visit } from './visit.ts';

type Target = Pick<FileReference, 'path' | 'inherited'>;

const THEME_FOLDER = /^get_(template|stylesheet)_directory(_uri)?$/;
const THEME_FILE = /^(get_(parent_)?theme_file_(uri|path)|add_editor_style)$/;
const WRAPPER = /^(esc_url|esc_url_raw|esc_attr|esc_html|untrailingslashit|trailingslashit)$/;
/** A file that is tested for, or written, need not be there. */
const EXPECTS_ABSENCE = /^(file_exists|is_file|is_readable|realpath|file_put_contents|fopen|unlink|touch)$/;

/** The folder in the theme that an expression stands for. */
export function folderOf(node: Node | undefined, scope: Scope, file: string): Target | undefined {
	const own = { path: `./${path.posix.dirname(file)}` };
	if (is(node, 'magic')) return node.value.toUpperCase() === '__DIR__' ? own : undefined;
	if (!is(node, 'call')) return undefined;
	const [name = '', [first, second]] = [calledFunction(scope, node), node.arguments];
	if (THEME_FOLDER.test(name) || (name.startsWith('get_') && THEME_FILE.test(name) && !first)) {
		return { path: '.', inherited: !name.includes('stylesheet') };
	}
	if (name === 'dirname') return !second && is(first, 'magic') && first.value === '__FILE__' ? own : undefined;
	const inner = WRAPPER.test(name) ? folderOf(first, scope, file) : undefined;
	return inner && name === 'trailingslashit' ? { ...inner, path: `${inner.path}/` } : inner;
}

/** The file that a text names after a folder. `isOpen` says that more follows, which may belong to the name. */
function fileIn(folder: Target | undefined, text: string, isOpen: boolean): Target | undefined {
	const [, name, rest] = /^([^"'<>?#,()*{}%\n]*?\.[a-z]\w*)(["'<>?#,)\s][^]*|$)/i.exec(text) ?? [];
	if (!folder || !name || (isOpen && !rest)) return undefined;
	return { ...folder, path: path.posix.normalize(folder.path + name) };
}

function filesInParts(parts: Node[], scope: Scope, file: string): [Node, Target | undefined][] {
	return parts.map((part, index) => {
		const folder = folderOf(part, scope, file);
		let [text, next] = ['', index + 1];
		for (let piece; folder && is((piece = parts[next]), 'string', 'inline'); next++) text += piece.value;
		return [part, fileIn(folder, text, next < parts.length)];
	});
}

function filesAt({ node, up, scope, calls = '' }: Visit, file: string): [Node, Target | undefined][] {
	if (is(node, 'call') && THEME_FILE.test(calls)) {
		const name = literalOf(argumentOf(node, 0, 'file')) ?? '';
		return /^(\w+:)?\/\//.test(name) ? [] : [[node, fileIn({ path: './', inherited: true }, name, false)]];
	}
	const isChain = (link: Node | undefined): boolean => is(link, 'bin') && link.type === '.';
	if (isChain(node)) return isChain(up?.node) ? [] : filesInParts(partsOf(node), scope, file);
	// `<?php echo get_template_directory_uri(); ?>/logo.svg`
	const last = is(node, 'echo') ? node.expressions.at(-1) : undefined;
	if (!last || !up || !folderOf(last, scope, file)) return [];
	const siblings = childrenOf(up.node).filter(({ kind }) => kind !== 'noop');
	const following = siblings.slice(siblings.indexOf(node) + 1).slice(0, 2);
	return is(following[0], 'inline') ? filesInParts([last, ...following], scope, file) : [];
}

export function fileReferences(file: string, visits: Visit[]): FileReference[] {
	const tests = visits.filter(({ calls }) => calls && EXPECTS_ABSENCE.test(calls));
	const nameOf = (node: Node | undefined): unknown => is(node, 'variable') && node.name;
	const testedVariables = tests.map(({ node }) => is(node, 'call') && nameOf(node.arguments[0])).filter(Boolean);
	const isTested = (around: Visit): boolean =>
		tests.includes(around) || (is(around.node, 'assign') && testedVariables.includes(nameOf(around.node.left)));
	const isConditional = ({ node }: Visit): boolean =>
		!['include', 'expressionstatement', 'namespace', 'program'].includes(node.kind);

	const optional = new Set<string>();
	const references: FileReference[] = [];
	for (const visit of visits) {
		for (const [node, target] of filesAt(visit, file)) {
			if (!target) continue;
			if (closest(visit, isTested)) optional.add(target.path);
			const required = is(visit.up?.node, 'include') && visit.up.node.require && !closest(visit, isConditional);
			references.push({ ...target, ...positionOf(node), required });
		}
	}
	return references.filter((reference) => !optional.has(reference.path));
}
