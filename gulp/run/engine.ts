import { setFlagsFromString } from 'node:v8';

/** It has another name in Node 20's V8, and an unknown one would print an error. */
const WAIT = process.versions.v8.startsWith('11.3.')
	? { flag: '--interrupt-budget', short: 132_000, long: 1_000_000 }
	: { flag: '--invocation-count-for-turbofan', short: 3000, long: 40_000 };

/**
 * V8 optimises a function after a few milliseconds' use, on another core. Most of a compiler runs too briefly to repay
 * that, and it takes a quarter of a cold build's processor time. So while the other core has work, V8 waits longer.
 */
export function shareCores(isShared: boolean): void {
	setFlagsFromString(`${WAIT.flag}=${isShared ? WAIT.long : WAIT.short}`);
	// There are two heaps now.
	limitHeapGrowth(80);
}

let heapGrowth = Infinity;

/** V8 lets the heap grow to four times what is in use before it collects. This lowers that, for good. */
export function limitHeapGrowth(percent: number): void {
	if (percent < heapGrowth) setFlagsFromString(`--heap-growing-percent=${(heapGrowth = percent)}`);
}
