import { answerJobs } from '../engine/child.ts';
import type { JobKind, Message } from '../engine/second-process.ts';
import { sheetWork } from '../pipelines/styles/in-child.ts';

const WORK: Record<JobKind, () => (job: never) => object> = { sheet: sheetWork };

let answer: ((job: never) => object) | undefined;

answerJobs(async ([kind, job]: Message): Promise<object> => {
	if (!job || !answer) answer = WORK[kind]();
	return job ? await Promise.resolve(answer(job as never)) : {};
});
