import { projectTask } from './task.ts';

export const dev = projectTask('dev', 'Build, serve with live reload, and watch.', () => undefined);
