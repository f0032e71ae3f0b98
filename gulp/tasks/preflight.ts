import { checkReleaseSettings } from '../release/preflight.ts';
import { task } from './task.ts';

export const preflight = task(
	'preflight',
	'Refuse names and paths that cannot be released, before anything is written.',
	checkReleaseSettings,
);
