// What belongs to this process: its command line, and the run that its tasks share. Gulp gives a task no context, so
// that is kept here. No task's work reads it: each is handed its run.
import type { BundledRelease, TaskContext } from '../config/extension-types.ts';
import { loadProject, type Project } from '../config/project.ts';
import { diagnosticsOf, UserError } from '../disk/diagnostic.ts';
import { showDiagnostics } from '../disk/show-diagnostics.ts';
import { printable } from '../disk/terminal.ts';
import { hasFailed, showReport, withoutRepeatedNotes } from '../engine/report.ts';
import { attempt, openRun, type Run, type Work } from '../engine/run.ts';
import { releaseOf, trialIn } from './graph.ts';
import { startFolder } from './working-folder.ts';

/** Ends a task whose diagnostics are already shown. `showStack` keeps Gulp from printing a stack trace. */
export class TaskFailure extends UserError {
	readonly showStack = false;

	constructor() {
		super([]);
	}

	override toString(): string {
		return 'Stopped by the problems above.';
	}
}

/** Tasks that run side by side may all meet one error. */
const alreadyShown = new WeakSet<object>();

/** Shows a user's mistake, and returns the failure to throw in its place. Any other error is thrown on. */
export function shown(error: unknown): TaskFailure {
	const diagnostics = diagnosticsOf(error);
	if (!alreadyShown.has(error as object)) showDiagnostics(diagnostics, startFolder(), process.env);
	alreadyShown.add(error as object);
	return new TaskFailure();
}

/** Does work, and fails it on an exception from a timer or a callback. With `outlives`, a user's is only shown. */
export async function hearingExceptions(work: () => Promise<unknown>, outlives = false): Promise<void> {
	let onException: (error: Error) => void = () => undefined;
	const exception = new Promise<never>((_, reject) => {
		onException = (error) => (outlives && error instanceof UserError ? shown(error) : reject(error));
	});
	process.on('uncaughtException', onException);
	try {
		await Promise.race([work(), exception]);
	} catch (error) {
		throw shown(error);
	} finally {
		process.off('uncaughtException', onException);
	}
}

const load = (...more: string[]): Promise<Project> => {
	const args = process.argv.slice(2);
	// Of a flag that is given twice the last counts, and what follows a lone `--` is not ours.
	args.splice(args.includes('--') ? args.indexOf('--') : args.length, 0, ...more);
	return loadProject({ root: startFolder(), args, env: process.env });
};

let loading: Promise<Project> | undefined;

/** The project that this process was started on, read afresh. Tasks that start together get the same. */
export const currentProject = (): Promise<Project> => (loading ??= load().finally(() => (loading = undefined)));

/** Tasks that overlap share one run: one lock, one cache, one report. */
let shared: { run: Promise<Run>; working: Set<Promise<unknown>> } | undefined;

/** The last run that bundled, and when it ended. */
let lastBundle: { run: Run; time: number } | undefined;

function endRun(run: Run): void {
	const reports = [...run.projects, run].map((one) => ({ ...one, diagnostics: withoutRepeatedNotes(one) }));
	run.close();
	reports.forEach(showReport);
	const failed = reports
		.filter((one) => hasFailed({ ...one, isAlone: true }))
		.map(({ project }) => project.group?.slug);
	if (run.projects.length > 0 && failed.length > 0) console.log(`\nFailed: ${printable(failed.join(', '))}.`);
	if (run.bundled.release) lastBundle = { run, time: Date.now() };
}

async function startRun(project: Project): Promise<Run> {
	const run = await openRun(project);
	run.diagnostics.push(...project.diagnostics);
	return run;
}

/** Does work in the run that is open, or else in a new one, which the last task to finish closes and reports. */
export async function inRun(project: Project, work: Work): Promise<void> {
	const current = (shared ??= { run: startRun(project), working: new Set() });
	const working = current.run.then((run) => attempt(run, work));
	current.working.add(working);
	const [result] = await Promise.allSettled([working]);
	current.working.delete(working);
	const run = await current.run.catch((error: unknown) => {
		shared = undefined;
		throw error;
	});
	const isFailure = result.status === 'rejected' || hasFailed(run);
	// Gulp exits on the first failure, so that waits for the other tasks, whose errors are then shown too.
	while (isFailure && current.working.size > 0) await Promise.allSettled(current.working);
	if (shared === current && current.working.size === 0) {
		shared = undefined;
		endRun(run);
	}
	if (result.status === 'rejected') throw result.reason;
	if (isFailure) throw new TaskFailure();
}

/** The release that this process has bundled. It bundles if there is none, or if a file has changed since. */
export async function currentRelease({ prod = false } = {}): Promise<BundledRelease> {
	const { hasChangedSince } = await import('../release/bundled.ts');
	const last = prod && !lastBundle?.run.project.flags.prod ? undefined : lastBundle;
	if (last?.run.bundled.release && ![last.run, ...last.run.projects].some((run) => hasChangedSince(run, last.time)))
		return last.run.bundled.release;
	let release: BundledRelease | undefined;
	const project = await (prod ? load('--prod') : currentProject());
	await inRun(project, async (run) => (release = await releaseOf(run, { prod })));
	return release as BundledRelease;
}

/** A trial for a task that runs by itself. */
export const currentTrial: TaskContext['trial'] = async (others, work) => {
	let result;
	await inRun(await currentProject(), async (run) => (result = await trialIn(run)(others, work)));
	return result as Awaited<ReturnType<typeof work>>;
};
