import { once } from 'node:events';
import type { Project } from '../../project/project.ts';
import { answerJobs } from '../../run/child.ts';
import { OutputRecord } from '../../run/outputs/record.ts';
import { sharingSass } from './sass-process.ts';
import type { SheetJob } from './sheet.ts';
import { buildSheet } from './styles.ts';

let record: OutputRecord | undefined;

// The first sheet of a block comes only after its script, so the wait is used for loading.
void Promise.allSettled([import('postcss-preset-env'), import('autoprefixer'), import('gulp-postcss')]);
void sharingSass(() => once(process, 'disconnect'));

answerJobs(([project, job]: [Project, SheetJob]) => {
	record ??= new OutputRecord(project.paths);
	return buildSheet({ project, record }, job);
});
