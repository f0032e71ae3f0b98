import { setFlagsFromString } from 'node:v8';

let isTuned = false;

/**
 * V8 optimises a function after a few milliseconds' use, on another core. Most of a compiler runs too briefly to repay
 * that: it took a quarter of a cold build's processor time, away from the sheets. So V8 is told to wait longer.
 * The flag had another name in Node 20's V8, and an unknown one would print an error.
 */
export function tuneEngine(): void {
	if (isTuned) return;
	isTuned = true;
	const isOld = process.versions.v8.startsWith('11.3.');
	setFlagsFromString(isOld ? '--interrupt-budget=1000000' : '--invocation-count-for-turbofan=40000');
}
