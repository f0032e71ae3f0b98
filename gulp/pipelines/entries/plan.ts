import type { Pipeline } from '../../config/pipelines.ts';
import type { Job, JobResult } from '../../engine/job.ts';
import { type Namespace, runJobs } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';

/** The work that some pipelines of one type come to. */
export interface Plan<Data = unknown> extends Pick<Namespace, 'beforeWork'> {
	jobs: Job<Data>[];
	/** Ends the processes that the work has started. */
	close?: () => void;
}

/** A row of the table of types. */
export interface TypeOfPipeline<Data = unknown> {
	/** The task that builds it, which also names its part of the cache and of the record of outputs. */
	task: 'styles' | 'scripts' | 'images' | 'copy' | 'blocks';
	plan: (run: Run, pipelines: Pipeline[]) => Plan<Data> | Promise<Plan<Data>>;
	/** For a compiler: the names of its sources, of those that a browser could load as they are, and of its sealed outputs. */
	names?: { source: RegExp; usable: RegExp; signed: RegExp };
}

/** What some pipelines make, for a step that builds on that. It writes nothing, and after their task it all comes from the cache. */
export async function resultsOf<Data>(
	run: Run,
	type: TypeOfPipeline<Data>,
	pipelines: Pipeline[],
): Promise<JobResult<Data>[]> {
	if (pipelines.length === 0) return [];
	const { jobs, beforeWork, close } = await type.plan(run, pipelines);
	return runJobs(run, { name: type.task, measure: true, beforeWork }, jobs).finally(close);
}
