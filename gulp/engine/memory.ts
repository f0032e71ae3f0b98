// When its heap is full, Node prints a native stack trace and aborts, and no code of ours runs any more. So the file that
// is to blame has to be named beforehand.
import { writeSync } from 'node:fs';
import { getHeapStatistics } from 'node:v8';
import type { Project } from '../config/project.ts';
import { formatDiagnostic } from '../disk/show-diagnostics.ts';

/**
 * The marks that each stand for a node of a language's tree, and about how much heap a build needs for one. Length
 * alone would mislead, since an inlined font is long and costs next to nothing.
 */
const TREES = {
	css: { marks: /[;{}]/g, bytesEach: 750 },
	javascript: { marks: /[;{[(,=]/g, bytesEach: 250 },
};

/** Of the heap's limit, what V8 sets aside for young objects, and what the compilers take once loaded. */
const RESERVED_BYTES = 88 * 2 ** 20;

const heapLimit = (): number => getHeapStatistics().heap_size_limit;

export function moreMemoryHint(): string {
	const more = 2 ** Math.ceil(Math.log2(heapLimit() / 2 ** 20) + 0.5);
	return `Split the file or what it imports, or give Node more: NODE_OPTIONS=--max-old-space-size=${more}`;
}

function countMarks(text: string, marks: RegExp): number {
	let count = 0;
	for (marks.lastIndex = 0; marks.test(text);) count++;
	return count;
}

/**
 * Gives a function to call with each text that is about to be parsed for a file. It warns once, when their trees
 * will not fit together. The warning is written at once, and is not part of the run's report.
 */
export function memoryGauge({ paths }: Project, file: string, language: keyof typeof TREES): (text: string) => void {
	const { marks, bytesEach } = TREES[language];
	const room = Math.max(heapLimit() - RESERVED_BYTES, heapLimit() / 10);
	let needed = 0;
	return (text) => {
		if (needed > room) return;
		needed += countMarks(text, marks) * bytesEach;
		if (needed <= room) return;
		const message = 'This file is so large, with what it imports, that Node may run out of memory.';
		const warning = formatDiagnostic({ severity: 'warning', file, message, hint: moreMemoryHint() }, paths.root);
		// console.error() may queue what it writes to a pipe, and an abort would lose that.
		writeSync(process.stderr.fd, `\n${warning}\n`);
	};
}
