// The second process of a production build with many stylesheets. It builds one after another.
import { once } from 'node:events';
import { answerJobs } from '../../engine/child.ts';
import { OutputRecord } from '../../engine/record.ts';
import type { SheetRequest } from './plan.ts';
import { sharingSass } from './sass.ts';
import { buildSheet } from './styles.ts';

// The first sheet of a block comes only after its script, so the wait is used for loading.
void Promise.allSettled([import('postcss-preset-env'), import('autoprefixer'), import('gulp-postcss')]);
void sharingSass(() => once(process, 'disconnect'));

let record: OutputRecord | undefined;
answerJobs(({ project, job }: SheetRequest) =>
	buildSheet({ project, record: (record ??= new OutputRecord(project.paths)) }, job),
);
