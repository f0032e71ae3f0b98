import { setFlagsFromString } from 'node:v8';

let heapGrowth = Infinity;

/** V8 lets the heap grow to four times what is in use before it collects. This lowers that, for good. */
export function limitHeapGrowth(percent: number): void {
	if (percent < heapGrowth) setFlagsFromString(`--heap-growing-percent=${(heapGrowth = percent)}`);
}

/** It has another name in Node 20's V8, and an unknown one would print an error. */
const WAIT = process.versions.v8.startsWith('11.3.')
	? { flag: '--interrupt-budget', short: 132_000, long: 1_000_000 }
	: { flag: '--invocation-count-for-turbofan', short: 3000, long: 40_000 };

/** Work that goes on for longer than this repays being optimised. */
const BRIEF_MS = 1500;

let isShared = false;

/**
 * For when two processes share the machine. V8 optimises a function after a few milliseconds' use, on another core, and
 * that takes a quarter of a cold build's processor time. So it waits longer at first, and then inlines less.
 */
export function shareMachine(): void {
	if (isShared) return;
	isShared = true;
	limitHeapGrowth(80);
	setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
	setFlagsFromString(`${WAIT.flag}=${WAIT.long}`);
	setTimeout(() => setFlagsFromString(`${WAIT.flag}=${WAIT.short}`), BRIEF_MS).unref();
}
