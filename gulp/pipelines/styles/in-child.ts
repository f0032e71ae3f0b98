import { once } from 'node:events';
import type { Project } from '../../config/project.ts';
import type { WorkResult } from '../../engine/job.ts';
import { OutputRecord } from '../../engine/record.ts';
import { sharingSass } from './sass-process.ts';
import type { SheetJob } from './sheet.ts';
import { buildSheet } from './styles.ts';

/** Sets the second process up to compile sheets. */
export function sheetWork(): (job: [Project, SheetJob]) => Promise<WorkResult<undefined>> {
	// The first sheet of a block comes only after its script, so the wait is used for loading.
	void Promise.allSettled([import('postcss-preset-env'), import('autoprefixer'), import('gulp-postcss')]);
	void sharingSass(() => once(process, 'disconnect'));
	let record: OutputRecord | undefined;
	return ([project, job]) => buildSheet({ project, record: (record ??= new OutputRecord(project.paths)) }, job);
}
