import type { Project } from '../../project/project.ts';
import { answerJobs } from '../../run/child.ts';
import { OutputRecord } from '../../run/outputs/record.ts';
import { compileSheet, type SheetJob } from './compile-sheet.ts';

let record: OutputRecord | undefined;

answerJobs(([project, job]: [Project, SheetJob]) => {
	record ??= new OutputRecord(project.paths);
	return compileSheet({ project, record }, job);
});
