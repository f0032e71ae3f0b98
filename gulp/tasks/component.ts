import { projectTask } from './task.ts';

export const component = projectTask(
	'component',
	'Scaffold a PHP component and register it: --name Archive_Content.',
	() => undefined,
);
