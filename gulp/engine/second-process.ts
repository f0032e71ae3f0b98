// Work for the other core. One process does the sheets and then the PHP, since a new one costs time and memory.
import { availableParallelism } from 'node:os';
import { Child } from './child.ts';
import { shareMachine } from './engine.ts';
import { perRun, type Run } from './run.ts';

/** The kinds of job that `tasks/second.child.ts` answers. */
export type JobKind = 'sheet';

/** One with no job comes first, and sets the process up afresh. */
export type Message = [kind: JobKind, job?: object];

export interface SecondProcess<Job, Reply> {
	ask: (job: Job) => Promise<Reply>;
	/** Leaves it idle, for later work of the run. */
	release: () => void;
}

export const hasSecondCore = (): boolean => availableParallelism() > 1;

const idleOf = perRun((): Child<Message, object>[] => []);

export function endIdleProcesses(run: Run): void {
	for (const child of idleOf(run).splice(0)) child.close();
}

/** An idle process of the run, or else a new one. */
export function secondProcess<Job extends object, Reply>(run: Run, kind: JobKind): SecondProcess<Job, Reply> {
	const child = idleOf(run).pop() ?? new Child('gulp/tasks/second.child.ts');
	run.onClose.push(() => child.close());
	shareMachine();
	// If it dies of this, it dies again of the first job, which reports that.
	child.ask([kind]).catch(() => undefined);
	return {
		ask: (job) => child.ask([kind, job]) as Promise<Reply>,
		release: () => void idleOf(run).push(child),
	};
}
