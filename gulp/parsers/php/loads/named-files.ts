// The files that one PHP file names, whatever its other files say. It errs towards more, where `loadsOf()` errs towards
// fewer: these decide what ships, and those what is reported as missing.
import type { Node } from 'php-parser';
import { is, literalOf, type NodeOf, positionOf } from '../nodes.ts';
import { parse } from '../parse.ts';
import { isComment, phpTokens } from '../tokens.ts';
import { walkPhp } from '../walk.ts';

export type NamedPath = [path: string, line: number];

interface PhpNames {
	/** The values of its strings, and each stretch of text between the variables in one. */
	strings: string[];
	/** The functions that it calls, in lower case and without their namespace. */
	functions: string[];
}

const NAME = String.raw`[\p{L}\d_ .@+/-]{0,300}[./][\p{L}\d_.@+-]{1,300}`;
const VARIABLE = String.raw`(?:\}|\$\w+(?:->\w+)*|%s)(?=/)`;

/** A file's name at the end of a string's source, after any variable. */
const PATH = new RegExp(`^['"](?:.*${VARIABLE})?(${NAME})['"]$`, 'u');
const LIKE_PATH = new RegExp(`(?:['"]|${VARIABLE})(${NAME})(?=['"])`, 'gu');

const OUTSIDE_THEME =
	/\b(ABSPATH|WPINC|WP_(CONTENT|PLUGIN|LANG)_DIR|WPMU_PLUGIN_DIR|get_home_path|\w*upload\w*|basedir)\b/;
const READS = /^(file_get_contents|file|fopen|readfile|get_contents)$/;
/** These only look for a file, write it or delete it, or else take a sentence. */
const DOES_NOT_READ =
	/^(file_exists|is_(file|readable|writable|dir)|(file_)?put_contents|error_log|unlink|touch|_[_enx]|esc_\w+_[_ex])$/;

const shortName = (name: string): string => name.slice(name.lastIndexOf('\\') + 1).toLowerCase();

/** The name of the function or method that a call is to. */
function calleeOf({ what }: NodeOf<'call' | 'new'>): string {
	const name: Node = is(what, 'propertylookup', 'nullsafepropertylookup', 'staticlookup') ? what.offset : what;
	return is(name, 'name', 'identifier') ? shortName(name.name) : '';
}

function leadsOutside(folder: Node): boolean {
	const words: unknown[] = [];
	walkPhp(folder, (node) => {
		if (is(node, 'name', 'identifier', 'variable')) words.push(node.name);
		else if (is(node, 'offsetlookup') && literalOf(node.offset || undefined) === 'basedir') words.push('basedir');
	});
	return words.some((word) => typeof word === 'string' && OUTSIDE_THEME.test(word));
}

/** A string is used if it is joined to something, included, assigned or given to a call, and not just one of a list. */
function isUsed(string: Node, ancestors: readonly Node[]): boolean {
	let node = string;
	for (const parent of ancestors.toReversed()) {
		if (is(parent, 'bin') && parent.right === node && parent.type !== '??')
			return parent.type === '.' && !leadsOutside(parent.left);
		if (is(parent, 'entry')) return Boolean(parent.key) && parent.value === node;
		if (is(parent, 'call', 'new')) return parent.arguments[0] === node || calleeOf(parent) === 'define';
		if (parent.kind === 'matcharm') return 'body' in parent && parent.body === node;
		if (!is(parent, 'bin', 'retif', 'namedargument')) return !/^(offsetlookup|case|echo)$/.test(parent.kind);
		node = parent;
	}
	return false;
}

function isRead(string: Node, ancestors: readonly Node[]): boolean {
	if (!isUsed(string, ancestors)) return false;
	for (const parent of ancestors.toReversed()) {
		const callee = is(parent, 'call') ? calleeOf(parent) : '';
		if (is(parent, 'block', 'include') || READS.test(callee)) break;
		if (DOES_NOT_READ.test(callee)) return false;
	}
	return true;
}

/**
 * All that `namedPaths()` can find, and more, at a small part of the cost. Composer's packages hold thousands of files,
 * so one is worth parsing only if a name among these matters.
 */
export const possiblePaths = (code: string): string[] => [
	...new Set(Array.from(code.matchAll(LIKE_PATH), ([, name = '']) => name)),
];

/** php-parser rejects some valid PHP, and what that reads must ship too. So there any name outside a comment counts. */
function pathsInTokens(code: string): NamedPath[] {
	const tokens = phpTokens(code).map((token) => (isComment(token) ? token.text.replace(/.+/g, '') : token.text));
	const lines = (tokens.join('') || code).split('\n');
	return lines.flatMap((line, index) => possiblePaths(line).map((name): NamedPath => [name, index + 1]));
}

/** The source of a string with variables in it, from the last of them. php-parser's `raw` runs on past its quote. */
function endOf({ value }: NodeOf<'encapsed'>): string {
	const last = value.at(-1)?.expression;
	return is(last, 'string') ? `"%s${last.raw}"` : '';
}

/** The paths that some PHP seems to read, as it spells them. */
export function namedPaths(code: string): NamedPath[] {
	const tree = parse(code);
	if (tree instanceof Error) return pathsInTokens(code);
	const found: NamedPath[] = [];
	walkPhp(tree, (node, ancestors) => {
		if (!is(node, 'string', 'encapsed') || ancestors.at(-1)?.kind === 'encapsedpart') return;
		const raw = is(node, 'string') ? node.raw : endOf(node);
		const name = raw.length < 300 ? PATH.exec(raw)?.[1] : undefined;
		if (name && isRead(node, ancestors)) found.push([name, positionOf(node).line ?? 1]);
	});
	return found;
}

function namesInTokens(code: string): PhpNames {
	const tokens = phpTokens(code).filter((token) => token.type !== 'T_WHITESPACE' && !isComment(token));
	return {
		strings: tokens.flatMap(({ type, text }) => (/ENCAPSED/.test(type) ? text.replace(/^['"]|['"]$/g, '') : [])),
		functions: tokens.flatMap(({ text }, index) => (tokens[index + 1]?.text === '(' ? shortName(text) : [])),
	};
}

/** What some PHP says outside its comments and markup. Code that does not parse is read from its tokens. */
export function namesInPhp(code: string): PhpNames {
	const tree = parse(code);
	if (tree instanceof Error) return namesInTokens(code);
	const names: PhpNames = { strings: [], functions: [] };
	walkPhp(tree, (node, ancestors) => {
		if (is(node, 'string') && ancestors.at(-1)?.kind === 'encapsedpart') names.strings.push(node.value);
		else if (is(node, 'string', 'nowdoc')) names.strings.push(literalOf(node) ?? '');
		else if (is(node, 'call') && is(node.what, 'name')) names.functions.push(calleeOf(node));
	});
	return names;
}

/** Whether some PHP has a text, such as a path or a function's name, in a string or in the name of a function that it calls. */
export function mentions(code: string, text: string): boolean {
	if (!code.includes(text)) return false;
	const { strings, functions } = namesInPhp(code);
	return [...strings, ...functions].some((name) => name.includes(text));
}
