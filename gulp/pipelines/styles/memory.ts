// A sheet's tree takes thirty times its text. These keep that of a large sheet small, and change nothing that is built.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Container, Input, Node, Plugin, Position, Source } from 'postcss';
import { limitHeapGrowth } from '../../engine/engine.ts';
import { expectText } from '../../engine/out-of-memory.ts';

export const LARGE_SHEET = 1_000_000;
const MANY_RULES = 5000;

/** Told how many characters a sheet has, this has V8 collect sooner from the first large one on. */
export function spareMemory(characters: number): void {
	// What Sass makes has not been read from a file.
	expectText(characters);
	if (characters > LARGE_SHEET) limitHeapGrowth(10);
}

/** Printing and sealing copy a text several times over, faster than V8 sees the need to collect. */
export function collectAfter(characters: number): void {
	if (characters <= LARGE_SHEET) return;
	setFlagsFromString('--expose-gc');
	(runInNewContext('gc') as () => void)();
}

/** Where a node was written, in one object instead of three. */
class Place implements Source {
	readonly input: Input;
	readonly #line: number;
	readonly #column: number;
	readonly #offset: number;
	readonly #endLine: number;
	readonly #endColumn: number;
	readonly #endOffset: number;

	constructor(input: Input, start: Position, end: Position) {
		this.input = input;
		({ line: this.#line, column: this.#column, offset: this.#offset } = start);
		({ line: this.#endLine, column: this.#endColumn, offset: this.#endOffset } = end);
	}

	get start(): Position {
		return { line: this.#line, column: this.#column, offset: this.#offset };
	}

	get end(): Position {
		return { line: this.#endLine, column: this.#endColumn, offset: this.#endOffset };
	}
}

/** PostCSS keeps a proxy for each node that a plugin has visited, a third of the tree's size. It makes them again at need. */
const dropProxy = (node: Node): void => void ('proxyCache' in node && (node.proxyCache = undefined));

/** It works when all visits are over, so it goes after the project's plugins and before Autoprefixer. */
export const compact: Plugin = {
	postcssPlugin: 'themewright-compact',
	OnceExit(root) {
		if (root.nodes.length < MANY_RULES) return;
		// The parser gives each node its own copy of every name, value and indent.
		const known = new Map<string, string>();
		const shared = (text: string): string => known.get(text) ?? (known.set(text, text), text);
		root.walk((node) => {
			dropProxy(node);
			const { input, start, end } = node.source ?? {};
			if (input && start && end) node.source = new Place(input, start, end);
			if (node.type !== 'decl') return;
			node.assign({ prop: shared(node.prop), value: shared(node.value) });
			node.raws.before &&= shared(node.raws.before);
			node.raws.between &&= shared(node.raws.between);
		});
	},
};

/** Drops the proxies rule by rule, which suits only a plugin that does not tell nodes apart by their proxies. */
export const dropProxiesAtOnce: Plugin = {
	postcssPlugin: 'themewright-drop-proxies-at-once',
	RuleExit: (rule) => void (rule as unknown as { proxyOf: Container }).proxyOf.each(dropProxy),
};
