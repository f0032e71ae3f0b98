import { stageRelease } from '../release/stage.ts';
import { task } from './task.ts';

export const stage = task('stage', 'Write the renamed theme to dist/<slug>/.', stageRelease);
