// Calls the `run` of an extension's task.
import path from 'node:path';
import type { ExtensionTask, TaskContext } from '../config/extension-types.ts';
import { callExtension, type NamedTask } from '../config/extensions.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { isObject } from '../disk/json.ts';
import { createProgress } from '../engine/progress.ts';
import type { Run } from '../engine/run.ts';

export type Hook = 'before' | 'after';

/** The tasks of ours that an extension's task comes before, or after. */
export const hostsOf = ({ task }: NamedTask, hook: Hook): string[] => [task[hook] ?? []].flat();

/** The tasks that are at work in this process. Gulp may start one by its name while it also runs as a hook. */
const running = new Map<ExtensionTask, { done: Promise<void>; release: TaskContext['release'] }>();

export const runningTask = ({ task }: NamedTask): Promise<void> | undefined => running.get(task)?.done;

/** The `release` of the task that is at work. It may hold the project's lock, for which another bundle would wait. */
export const releaseOfRunningTask = (): TaskContext['release'] | undefined => [...running.values()].at(-1)?.release;

const SEVERITIES = ['error', 'warning', 'note'] as const;

/** What a task has reported. It may be written without types, so nothing is taken for granted. */
function diagnosticOf(given: unknown, root: string): Diagnostic {
	const { severity = 'warning', message, file, line, column, hint } = isObject(given) ? given : { message: given };
	const known = SEVERITIES.find((one) => one === severity);
	if (typeof message !== 'string' || !message) throw new TypeError('report() needs a "message".');
	if (!known) throw new TypeError(`report() takes the severities ${SEVERITIES.join(', ')}.`);
	return {
		severity: known,
		message,
		file: typeof file === 'string' ? path.resolve(root, file) : undefined,
		line: Number(line) || undefined,
		column: Number(column) || undefined,
		hint: typeof hint === 'string' ? hint : undefined,
	};
}

/** Adds what the task reports to `diagnostics`. If it throws, so does this, with a `UserError` that names it. */
export async function runExtensionTask(
	{ project, diagnostics }: Pick<Run, 'project' | 'diagnostics'>,
	{ name, task, extension }: NamedTask,
	{ release: bundle, trial }: Pick<TaskContext, 'release' | 'trial'>,
): Promise<void> {
	let asked: ReturnType<typeof bundle> | undefined;
	let isProd = project.flags.prod;
	const release: typeof bundle = (options) => {
		if (options?.prod && !isProd) [asked, isProd] = [undefined, true];
		return (asked ??= bundle(options));
	};
	const context: TaskContext = {
		project,
		flags: { ...project.flags, ...project.flags.ofExtensions },
		release,
		trial,
		progress: createProgress(project.env).start,
		report: (finding) => void diagnostics.push(diagnosticOf(finding, project.paths.root)),
	};
	const done = callExtension(project, extension, `its task "${name}"`, async () => {
		await ended(task.run(context));
		// A bundle that failed, or is still being written, counts even if the task has not waited for it.
		await asked;
	});
	running.set(task, { done, release });
	await done.finally(() => running.delete(task));
}

/** A task may return a stream, as one of Gulp's does. */
async function ended(result: unknown): Promise<void> {
	const value = await result;
	if (!isObject(value) || typeof value.pipe !== 'function') return;
	const stream = value as unknown as NodeJS.ReadableStream;
	const { finished } = await import('node:stream/promises');
	stream.resume?.();
	await finished(stream);
}
