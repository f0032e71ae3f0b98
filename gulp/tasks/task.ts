// Where Gulp meets the rest: only here are the command line, the environment and the working directory read.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { loadProject, type Project } from '../config/project.ts';
import { diagnosticsOf, UserError } from '../disk/diagnostic.ts';
import { showDiagnostics } from '../disk/show-diagnostics.ts';
import { hasFailed, showReport, withoutRepeatedNotes } from '../engine/report.ts';
import { attempt, openRun, type Run, type Work } from '../engine/run.ts';
import { outsideDomain } from './outside-domain.ts';
import type { Task } from './types.ts';

/** Ends a task whose diagnostics are already shown. `showStack` keeps Gulp from printing a stack trace. */
export class TaskFailure extends Error {
	readonly showStack = false;

	override toString(): string {
		return 'Stopped by the problems above.';
	}
}

/** The project that this process was started on, read afresh. */
export const currentProject = (): Promise<Project> =>
	loadProject({ root: process.cwd(), args: process.argv.slice(2), env: process.env });

/** Shows a user's mistake, and returns the failure to throw in its place. */
export function shown(error: unknown): TaskFailure {
	if (!(error instanceof TaskFailure)) showDiagnostics(diagnosticsOf(error), process.cwd(), process.env);
	return new TaskFailure();
}

/** Tasks that overlap or follow each other at once share one run: one lock, one cache, one report. */
interface Session {
	run: Promise<Run>;
	working: Set<Promise<unknown>>;
	failure?: Promise<never>;
}

let session: Session | undefined;

async function startRun(): Promise<Run> {
	const run = await openRun(await currentProject());
	run.diagnostics.push(...run.project.diagnostics);
	return run;
}

function endRun(run: Run): void {
	const diagnostics = withoutRepeatedNotes(run);
	run.close();
	showReport({ ...run, diagnostics });
}

/** Gulp exits on the first failure, so that waits for the other tasks, whose errors are then shown too. */
async function fail(current: Session, error?: unknown): Promise<never> {
	await Promise.allSettled(current.working);
	// The session outlives its failure by a turn, so that under `gulp --continue` no later step makes a zip.
	void nextTurn().then(() => (session = undefined));
	await current.run.then(endRun, () => undefined);
	throw error ? shown(error) : new TaskFailure();
}

async function perform(work: Work): Promise<void> {
	const current = (session ??= { run: startRun(), working: new Set() });
	if (current.failure) return current.failure;
	const working = current.run.then((run) => attempt(run, work).then(() => run));
	current.working.add(working);
	let run: Run;
	try {
		run = await working;
	} catch (error) {
		return (current.failure ??= fail(current, error));
	}
	if (hasFailed(run)) return (current.failure ??= fail(current));
	current.working.delete(working);
	setImmediate(() => {
		if (session !== current || current.working.size > 0) return;
		session = undefined;
		endRun(run);
	});
}

/** Every task that is at work hears of a stray exception, and a user's is shown once. */
const heard = new WeakMap<Error, TaskFailure>();

function strayFailure(exception: Error): Error {
	if (exception instanceof UserError && !heard.has(exception)) heard.set(exception, shown(exception));
	return heard.get(exception) ?? exception;
}

/** A plugin that throws after its work is done does not end `watch`. */
const unlessUsers = (exception: Error): Error | undefined =>
	strayFailure(exception) === exception ? exception : undefined;

const works = new WeakMap<Task, Work>();

/** A task that works within the current run, and fails if that has an error. */
export function task(displayName: string, description: string, work: Work): Task {
	const made = Object.assign(() => outsideDomain(() => perform(work), strayFailure), { displayName, description });
	works.set(made, work);
	return made;
}

/** The work of such tasks, for `watch`, which does it in runs of its own. */
export const workOf = (tasks: Task[]): Work[] => tasks.flatMap((one) => works.get(one) ?? []);

/** A task that reads the project by itself, if at all. */
export function plainTask(displayName: string, description: string, work: () => unknown): Task {
	const start = async (): Promise<void> => {
		try {
			await work();
		} catch (error) {
			throw shown(error);
		}
	};
	return Object.assign(() => outsideDomain(start, unlessUsers), { displayName, description });
}

/** A task that takes no lock and prints no report, or that opens runs of its own. */
export const projectTask = (displayName: string, description: string, work: (project: Project) => unknown): Task =>
	plainTask(displayName, description, async () => work(await currentProject()));
