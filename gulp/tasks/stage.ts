import { task } from './task.ts';

export const stage = task('stage', 'Write the renamed theme to dist/<slug>/.', async (run) =>
	(await import('../release/stage.ts')).stageRelease(run),
);
