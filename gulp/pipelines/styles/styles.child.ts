// The second process of a production build with many or slow stylesheets. It builds one after another.
import { once } from 'node:events';
import { answerJobs } from '../../engine/child.ts';
import { OutputRecord } from '../../engine/record.ts';
import type { SheetRequest } from './plan.ts';
import { sharingSass } from './sass.ts';
import { loadPostcss } from './sheet.ts';
import { compileSheet } from './styles.ts';

// The first sheet of a block comes only after its script, so the wait is used for loading.
const whileIdle = setTimeout(loadPostcss, 150);
void sharingSass(() => once(process, 'disconnect'));

let record: OutputRecord | undefined;
answerJobs(({ project, job }: SheetRequest) => {
	clearTimeout(whileIdle);
	return compileSheet({ project, record: (record ??= new OutputRecord(project.paths)) }, job);
});
