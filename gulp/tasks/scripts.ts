import { buildScripts } from '../pipelines/pipelines.ts';
import { task } from './task.ts';

export const scripts = task(
	'scripts',
	'Bundle JavaScript and TypeScript, with an .asset.php for each entry.',
	buildScripts,
);
