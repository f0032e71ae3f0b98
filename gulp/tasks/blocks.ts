import { buildBlocks } from '../pipelines/pipelines.ts';
import { task } from './task.ts';

export const blocks = task('blocks', 'Build each block from its block.json, and the manifest of all.', buildBlocks);
