import type { Project } from '../../project/project.ts';
import { answerJobs } from '../../run/child.ts';
import { OutputRecord } from '../../run/outputs/record.ts';
import type { SheetJob } from './sheet.ts';
import { buildSheet } from './styles.ts';

let record: OutputRecord | undefined;

answerJobs(([project, job]: [Project, SheetJob]) => {
	record ??= new OutputRecord(project.paths);
	return buildSheet({ project, record }, job);
});
