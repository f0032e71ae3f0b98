import { setFlagsFromString } from 'node:v8';
import type { Root } from 'postcss';

const LARGE = 1_000_000;

/**
 * A sheet's tree takes thirty times its text, and V8 lets the heap grow to four times what is in use before it collects.
 * Told how many characters a sheet has, this has it collect sooner from the first large one on.
 */
export function spareMemory(characters: number): void {
	if (characters > LARGE) setFlagsFromString('--heap-growing-percent=10');
}

/** PostCSS keeps a proxy for each node that a plugin has visited, a third of the tree's size. It makes them again at need. */
export function dropProxies(root: Root): void {
	root.walk((node) => void ('proxyCache' in node && (node.proxyCache = undefined)));
}
