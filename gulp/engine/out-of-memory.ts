// When its heap is full, V8 prints a native stack trace and aborts. With a debugger attached it pauses instead, and
// that is the one moment at which we can say what was being built.
import { createRequire } from 'node:module';
import { getHeapStatistics } from 'node:v8';
import type { Project } from '../config/project.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { relativePath, statOf } from '../disk/paths.ts';
import { showDiagnostics } from '../disk/show-diagnostics.ts';
import { textListeners } from '../disk/text.ts';

const MOST_NAMED = 10;
/** More than the tree of any language takes for one character of its text. */
const BYTES_PER_CHARACTER = 300;

const load = createRequire(import.meta.url);
const underWay = new Set<{ source: string }>();
/** Set in the process that does the units. One that only answers jobs is reported by its parent. */
let current: Project | undefined;
let isAttached = false;

// Taken now, because V8 raises it for the pause.
const HEAP_LIMIT = getHeapStatistics().heap_size_limit;

/** What is said when the work on a file has used up Node's memory. Any of the `others` may have done it instead. */
export function outOfMemory(others: string[] = []): Diagnostic {
	const more = 2 ** Math.ceil(Math.log2(HEAP_LIMIT / 2 ** 20));
	const beside = others.length > 0 ? `, beside ${others.slice(0, MOST_NAMED).join(', ')}` : '';
	return {
		severity: 'error',
		message: `Node ran out of memory while working on this file${beside}.`,
		hint: `Split the file or what it imports, or give Node more: NODE_OPTIONS=--max-old-space-size=${more}`,
	};
}

function reportAndExit(project: Project): never {
	const sizeOf = (file: string): number => statOf(file)?.size ?? 0;
	const sources = new Set([...underWay].map(({ source }) => source));
	const [largest, ...others] = [...sources].sort((a, b) => sizeOf(b) - sizeOf(a));
	const { root } = project.paths;
	const diagnostic = outOfMemory(others.map((file) => relativePath(root, file)));
	const about = largest ? { file: largest } : { message: 'Node ran out of memory.' };
	showDiagnostics([{ ...diagnostic, ...about }], root, project.env);
	process.exit(1);
}

/**
 * Told how much text is about to be parsed, this attaches the debugger if that could fill half the heap. It is not
 * attached sooner, because it slows the loading of code, nor from another thread, because that can crash V8.
 */
export function expectText(characters: number): void {
	if (isAttached || !current || !process.features.inspector) return;
	if (getHeapStatistics().used_heap_size + characters * BYTES_PER_CHARACTER < HEAP_LIMIT / 2) return;
	isAttached = true;
	const project = current;
	const session = new (load('node:inspector') as typeof import('node:inspector')).Session();
	session.connect();
	session.on('Debugger.paused', ({ params }) => params.reason === 'OOM' && reportAndExit(project));
	session.post('Debugger.enable');
	// A `debugger` statement in a plugin is none of our business.
	session.post('Debugger.setSkipAllPauses', { skip: true });
}

/** Does the work on a source. If memory runs out meanwhile, the process ends with an error that names the file. */
export async function withinMemory<Value>(
	project: Project,
	source: string,
	work: () => Value,
): Promise<Awaited<Value>> {
	current = project;
	textListeners.add(expectText);
	const one = { source };
	underWay.add(one);
	try {
		return await work();
	} finally {
		underWay.delete(one);
	}
}
