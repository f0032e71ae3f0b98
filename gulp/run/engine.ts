import { setFlagsFromString } from 'node:v8';

let heapGrowth = Infinity;

/** V8 lets the heap grow to four times what is in use before it collects. This lowers that, for good. */
export function limitHeapGrowth(percent: number): void {
	if (percent < heapGrowth) setFlagsFromString(`--heap-growing-percent=${(heapGrowth = percent)}`);
}

/**
 * For when two processes share the machine. V8 optimises functions on another core, which takes a quarter of a cold
 * build's processor time. Much of that goes into inlining, which a compiler runs too briefly to repay.
 */
export function shareMachine(): void {
	setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
	limitHeapGrowth(80);
}
