// A shipped file as the checks see it: its bytes, its text, and its PHP as a syntax tree.
import { readFileSync } from 'node:fs';
import type { Program } from 'php-parser';
import type { Bytes, CheckedFile, Finding, PhpSyntax, PhpVisit } from '../config/extension-types.ts';
import { diagnosticsOf } from '../disk/diagnostic.ts';
import { type DecodedText, decodeText } from '../disk/text.ts';
import { isThirdParty } from '../disk/third-party.ts';
import { perRun, type Run } from '../engine/run.ts';
import { calledFunction, emptyScope, type Scope, scopeAfter } from '../parsers/php/names.ts';
import { parsePhp } from '../parsers/php/parse.ts';
import { walkPhp } from '../parsers/php/walk.ts';
import type { ReleaseFile } from '../release/release-file.ts';

export interface Visit extends PhpVisit {
	readonly parent?: Visit;
	readonly scope: Scope;
}

/** Valid PHP that the parser cannot read has no syntax and no errors. */
interface ParsedPhp {
	syntax?: PhpSyntax & { visits: Visit[] };
	errors: Finding[];
}

/** What our own rules know of a file besides. */
export interface CoreFile extends CheckedFile {
	/** It is in a package that Composer has installed. The autoloader that Composer wrote is in none. */
	readonly isInstalled: boolean;
	decoded(): DecodedText;
	parsed(): ParsedPhp;
	php(): ParsedPhp['syntax'];
}

export interface OpenOptions {
	/** The folders that Composer has installed into. */
	packages: readonly string[];
	/** Whether the run keeps the syntax tree, because a user's `run` may ask for it again. */
	keepsTree: boolean;
	onUnreadablePhp: (source: string) => void;
}

const BOM = '\uFEFF';
const COMPOSER_LOADER = /(^|\/)composer\/autoload_\w+\.php$/;

export const isPhp = ({ path }: Pick<CheckedFile, 'path'>): boolean => /\.php$/i.test(path);

export const isOwnPhp = (file: CheckedFile): boolean => isPhp(file) && !file.isThirdParty;

/** Every node of a file, a parent before its children, so that the rules share one walk. */
export function visitsOf(tree: Program): Visit[] {
	const visits: Visit[] = [];
	const open: Visit[] = [];
	let scope = emptyScope();
	walkPhp(tree, (node, { length: depth }) => {
		scope = scopeAfter(scope, node);
		visits.push((open[depth] = { node, parent: open[depth - 1], scope, calls: calledFunction(scope, node) }));
	});
	return visits;
}

/** The nearest visit around one that passes a test. */
export function closest({ parent }: Visit, test: (around: Visit) => boolean): Visit | undefined {
	while (parent && !test(parent)) parent = parent.parent;
	return parent;
}

/** Spaces in place of everything but the line breaks, so that positions hold. */
const blank = (text: string): string => text.replace(/[^\r\n]+/g, (line) => ' '.repeat(line.length));

function withoutPhpComments({ text, tree }: PhpSyntax): string {
	const ranges = (tree.comments ?? []).flatMap(({ loc }) => (loc ? [[loc.start.offset, loc.end.offset] as const] : []));
	let [code, done] = ['', 0];
	for (const [start, end] of ranges.sort(([a], [b]) => a - b)) {
		if (start < done || end <= start) continue;
		code += text.slice(done, start) + blank(text.slice(start, end));
		done = end;
	}
	return (code + text.slice(done)).slice(text.startsWith(BOM) ? 1 : 0);
}

function withoutComments(file: CheckedFile): string {
	const [text, syntax] = [file.text(), file.php()];
	if (syntax) return withoutPhpComments(syntax);
	if (/\.twig$/i.test(file.path)) return text.replace(/\{#[^]*?#\}/g, blank);
	if (!/\.(css|m?js)$/i.test(file.path)) return text;
	return text.replace(/"(?:[^"\\\n]|\\.){0,2000}"|'(?:[^'\\\n]|\\.){0,2000}'|\/\*[^]*?(?:\*\/|$)/g, (token) =>
		token.startsWith('/') ? blank(token) : token,
	);
}

/** Trees take many times the memory of their code, so a run keeps those of only this many characters. */
const MOST_KEPT = 4 * 2 ** 20;

const keptTrees = perRun(() => ({ size: 0, trees: new Map<string, Program>() }));

function keep(run: Run, text: string, tree: Program): void {
	const kept = keptTrees(run);
	if (!kept.trees.has(text) && (kept.size += text.length) <= MOST_KEPT) kept.trees.set(text, tree);
}

function parse(run: Run, source: string, decoded: DecodedText, options: OpenOptions): ParsedPhp {
	if (/^utf-(16|32)/.test(decoded.encoding)) {
		const message = `This file is saved as ${decoded.encoding.toUpperCase()}, which PHP prints instead of running.`;
		return { errors: [{ message, hint: 'Save it as UTF-8.', line: 1 }] };
	}
	// To PHP, a byte-order mark is output like any other.
	const text = (decoded.bom ? BOM : '') + decoded.text;
	try {
		const tree = keptTrees(run).trees.get(text) ?? parsePhp(run.project, source, text);
		if (tree && options.keepsTree) keep(run, text, tree);
		if (!tree) options.onUnreadablePhp(source);
		return { syntax: tree && { text, tree, visits: visitsOf(tree) }, errors: [] };
	} catch (error) {
		return { errors: diagnosticsOf(error).map(({ message, line, column }) => ({ message, line, column })) };
	}
}

/** It reads nothing until it is asked. `remembers` keeps what was read for as long as the file itself is held. */
export function openFile(run: Run, file: ReleaseFile, options: OpenOptions, remembers = false): CoreFile {
	const { path, source, stored } = file;
	const lazy = <Value>(compute: () => Value): (() => Value) => {
		let value: Value | undefined;
		return remembers ? () => (value ??= compute()) : compute;
	};
	// Read afresh each time, so that a check that writes into the bytes changes nothing for anyone else.
	const bytes = (): Bytes => {
		run.reads.add(source);
		return readFileSync(stored);
	};
	const decoded = lazy(() => decodeText(bytes()));
	const parsed = lazy((): ParsedPhp => (isPhp(file) ? parse(run, source, decoded(), options) : { errors: [] }));
	const isLoader = COMPOSER_LOADER.test(path);
	const isInstalled = !isLoader && options.packages.some((folder) => path.startsWith(folder));
	const opened: CoreFile = Object.freeze({
		path,
		source,
		get size() {
			return file.size;
		},
		isBuilt: run.record.has(source),
		isInstalled,
		isThirdParty: isInstalled || isLoader || isThirdParty(path),
		bytes,
		decoded,
		parsed,
		text: () => decoded().text,
		code: lazy(() => withoutComments(opened)),
		php: () => parsed().syntax,
	});
	return opened;
}
