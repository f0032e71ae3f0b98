import { setFlagsFromString } from 'node:v8';

const LARGE = 1_000_000;

/**
 * A sheet's tree takes thirty times its text, and V8 lets the heap grow to four times what is in use before it collects.
 * Told how many characters a sheet has, this has it collect sooner from the first large one on.
 */
export function spareMemory(characters: number): void {
	if (characters > LARGE) setFlagsFromString('--heap-growing-percent=15');
}
